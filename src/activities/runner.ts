import { log } from "@temporalio/activity";
import { ModelError } from "../model/errors.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Attempt, attempt } from "./attempt.js";
import { FAILURE } from "./failures.js";
import type { ModelWatch } from "./model-watch.js";
import { WorkspaceNotVisible } from "./open-work.js";
import { judgeStepError, type Tally, type Verdict } from "./retries.js";

/** Enough for a worker that does see the workspace to get a turn. */
const MAX_BLIND_ATTEMPTS = 12;

/** What activities are built from. */
export class Runner {
  constructor(
    private readonly initial: Workspace,
    /** The workspace as it is now. */
    readonly workspace: () => Workspace,
  ) {}

  /** One attempt of an activity that asks no model. */
  step<Result>(work: Attempt<Result>["work"], judge: Attempt<Result>["judge"] = judgeStepError): Promise<Result> {
    return attempt({
      work,
      judge: (error, tally) => (error instanceof WorkspaceNotVisible ? handOn(error, tally) : judge(error, tally)),
      scrub: (text) => withoutSecrets(text, this.initial),
    });
  }

  /** One attempt of an activity on the model's queue. Its heartbeat shows the rounds of look-ups. */
  modelStep<Result extends { tokens: number }>(
    watch: () => ModelWatch,
    isAttended: boolean,
    work: (signal: AbortSignal, onRound: (round: number) => void) => Promise<Result>,
  ): Promise<Result> {
    return this.step(
      (signal, tally) => watch().ask(() => work(signal, (round) => Object.assign(tally, { round }))),
      (error, tally) =>
        error instanceof ModelError ? watch().judge(error, tally, isAttended) : judgeStepError(error, tally),
    );
  }
}

function handOn({ message }: WorkspaceNotVisible, tally: Tally): Verdict {
  log.error(message);
  tally.blind++;
  return { type: FAILURE.workspaceNotVisible, message, retryInMs: tally.blind < MAX_BLIND_ATTEMPTS ? 200 : undefined };
}

function withoutSecrets(text: string, { env, config }: Workspace): string {
  return Object.entries(env)
    .filter(([name]) => /KEY|TOKEN|SECRET|PASSWORD/i.test(name) || name === config.notify?.url_env)
    .reduce((rest, [name, value]) => (value && value.length >= 8 ? rest.replaceAll(value, `[${name}]`) : rest), text);
}
