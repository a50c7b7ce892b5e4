import { messageOf, UsageError } from "../common/errors.js";
import type { ModelError } from "../model/errors.js";
import { WebhookError } from "../reports/webhook.js";
import { FAILURE } from "./failures.js";

/** What earlier attempts of an activity met. It travels in the heartbeat, so it survives a change of worker. */
export interface Tally {
  /** Attempts that reported an error. The others were lost with their worker. */
  failures: number;
  /** Failures that were this task's own, not the endpoint's. */
  strikes: number;
  /** Attempts by a worker that cannot see the workspace. */
  blind: number;
  /** Time spent on failed attempts and between them. Time with no worker does not count. */
  waitedMs: number;
  /** Whether the endpoint is known to have answered during this audit. */
  hasAnswered: boolean;
  /** The rounds of look-ups so far, for the web UI. */
  round?: number;
}

export interface Verdict {
  type: (typeof FAILURE)[keyof typeof FAILURE];
  message: string;
  /** Absent: give up. */
  retryInMs?: number;
}

export interface Endpoint {
  /** Someone waits for the result. */
  isAttended: boolean;
  /** Asks the model a tiny question. */
  isUp(): Promise<boolean>;
}

const MINUTE = 60_000;
const OUTAGE_LIMIT_MS = 120 * MINUTE;
/** An endpoint that has never answered is more likely mistyped than down. */
const FIRST_ANSWER_LIMIT_MS = MINUTE;
const MAX_PAGE_STRIKES = 5;
const MAX_STEP_STRIKES = 3;
const MAX_DELAY_MS = 25_000;
const MAX_WEBHOOK_DELAY_MS = 5 * MINUTE;

const backoff = (failures: number, cap: number): number => Math.min(1000 * 2 ** (failures - 1), cap);

export function judgeStepError(error: unknown, tally: Tally): Verdict {
  const message = messageOf(error);
  if (error instanceof UsageError) return { type: FAILURE.usage, message };
  tally.strikes++;
  const retryInMs = tally.strikes < MAX_STEP_STRIKES ? backoff(tally.strikes, MAX_DELAY_MS) : undefined;
  return { type: FAILURE.step, message, retryInMs };
}

/** The workflow sets the number of attempts. */
export function judgeWebhookError(error: unknown, tally: Tally): Verdict {
  if (!(error instanceof WebhookError)) return judgeStepError(error, tally);
  const { message, retryable, retryAfterMs = 0 } = error;
  const retryInMs = Math.min(
    Math.max(retryAfterMs, backoff(tally.failures, MAX_WEBHOOK_DELAY_MS)),
    MAX_WEBHOOK_DELAY_MS,
  );
  return { type: FAILURE.step, message, retryInMs: retryable ? retryInMs : undefined };
}

/** An outage is waited out. A page that fails while the endpoint answers other questions is given up soon. */
export async function judgeModelError(error: ModelError, tally: Tally, endpoint: Endpoint): Promise<Verdict> {
  const { kind, message, retryAfterMs = 0 } = error;
  if (error.stopsRun) return { type: FAILURE.modelUnusable, message };
  if (!error.retryable) return { type: FAILURE.model, message };

  const isToldToWait = kind === "rate_limit" || retryAfterMs > 0;
  const isFirstSlip = tally.failures === 1 && tally.waitedMs < FIRST_ANSWER_LIMIT_MS;
  const isPagesFault = kind === "malformed" || (!isToldToWait && !isFirstSlip && (await endpoint.isUp()));
  if (isPagesFault || isToldToWait) tally.hasAnswered = true;
  if (isPagesFault) {
    tally.strikes++;
    if (tally.strikes < MAX_PAGE_STRIKES)
      return { type: FAILURE.model, message, retryInMs: backoff(tally.strikes, 4000) };
    return { type: FAILURE.model, message: `${message} Gave up after ${tally.failures} tries.` };
  }

  if (endpoint.isAttended && !tally.hasAnswered && tally.waitedMs >= FIRST_ANSWER_LIMIT_MS) {
    const remedy = "It has not answered once, so the audit stopped waiting. --no-llm runs without a model.";
    return { type: FAILURE.modelUnusable, message: `${message} ${remedy}` };
  }
  const retryInMs = Math.max(retryAfterMs, backoff(tally.failures, MAX_DELAY_MS));
  if (tally.waitedMs + retryInMs <= OUTAGE_LIMIT_MS) return { type: FAILURE.model, message, retryInMs };
  const why =
    retryAfterMs > MAX_DELAY_MS
      ? `It asks for a wait of ${Math.ceil(retryAfterMs / MINUTE)} minutes, and an audit waits two hours at most.`
      : "Gave up after two hours.";
  return { type: FAILURE.modelUnusable, message: `${message} ${why}` };
}
