import path from "node:path";
import { AuditError } from "../common/errors.js";
import { digest } from "../common/hash.js";
import { BudgetSpent } from "../model/budget.js";
import { Conversation } from "../model/conversation.js";
import { ModelError } from "../model/errors.js";
import { modelSettings } from "../model/settings.js";
import { tokensOf } from "../model/usage.js";
import type { Usage } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import { jobFolder, jobsFolder, readOrder, readPart, writePart } from "./folder.js";
import type { Asking, Ending, Group, Job, JobKind, JobSteps, Outcome } from "./kind.js";

export interface Stage {
  /** Those that have something to ask. */
  groups: string[];
  isLast: boolean;
}

export interface SubjectResult {
  /** For the progress display. */
  result: string;
  tokens: number;
  /** Rounds of look-ups. */
  rounds: number;
}

type Recorded = Ending<unknown> & { usage?: Usage };

/** The steps of any job. Each stores what it did, so a repeat does nothing twice. */
export class OpenJob {
  readonly job: Job;
  readonly #steps: JobSteps<unknown, unknown, unknown>;
  readonly #stages: Group<unknown>[][] = [];

  constructor(workspace: Workspace, id: string, kind: JobKind) {
    const { request, hasModel, auditId } = readOrder(workspace, id);
    this.job = { id, workspace, request, folder: jobFolder(workspace, id), hasModel, auditId };
    this.#steps = kind.open(this.job);
  }

  async plan(stage: number, signal?: AbortSignal): Promise<Stage> {
    if (!this.#planned()[stage])
      writePart(this.job.folder, `stage-${stage}`, await this.#steps.plan(stage, this.#outcomes(), signal));
    const groups = this.job.hasModel ? (this.#planned()[stage] ?? []) : [];
    return {
      groups: groups.filter(({ subjects }) => subjects.length > 0).map(({ id }) => id),
      isLast: stage + 1 >= this.#steps.stages,
    };
  }

  subjectsOf(group: string): string[] {
    return this.#subjects().flatMap((one) => (one.group === group ? one.id : []));
  }

  /** Throws `ModelError`; a repeat pays only for what is unanswered. */
  async ask(id: string, signal?: AbortSignal, onRound?: (round: number) => void): Promise<SubjectResult> {
    const planned = this.#subjects().find((one) => one.id === id);
    if (!planned) throw new AuditError(`The plan in ${this.job.folder} lacks ${id}. Run the command again.`);
    const conversation = this.#conversation(id, signal);
    let rounds = 0;
    const setting: Asking["setting"] = (name, codebase, shown) => ({
      ...{ conversation, codebase, shown },
      transcript: path.join(this.job.folder, `${partOf(id)}.${digest(name, 8)}.rounds.json`),
      onRound: () => {
        rounds++;
        onRound?.(rounds);
      },
    });
    const record = (ending: Ending<unknown>, result: string): SubjectResult => {
      writePart(this.job.folder, partOf(id), { ...ending, usage: conversation.usage });
      return { result, tokens: tokensOf(conversation.usage), rounds };
    };
    try {
      const answer = await this.#steps.ask(planned.subject, { signal, setting });
      return record({ state: "answered", answer }, this.#steps.describe(answer));
    } catch (error) {
      if (error instanceof BudgetSpent) return record({ state: "deferred" }, "deferred");
      if (error instanceof ModelError) record({ state: "failed", error: error.message }, "failed");
      throw error;
    }
  }

  /** Records subjects whose retries ran out. */
  fail(ids: string[], error: string): void {
    for (const id of ids) {
      const last = readPart<Recorded>(this.job.folder, partOf(id));
      if (last?.state !== "answered")
        writePart(this.job.folder, partOf(id), { state: "failed", error, usage: last?.usage });
    }
  }

  async finish(signal?: AbortSignal): Promise<{ failed: number }> {
    const outcomes = this.#outcomes();
    if (readPart(this.job.folder, "result") === undefined)
      writePart(this.job.folder, "result", await this.#steps.finish(outcomes, signal));
    return { failed: outcomes.filter(({ state }) => state === "failed").length };
  }

  #planned(): Group<unknown>[][] {
    for (;;) {
      const next = readPart<Group<unknown>[]>(this.job.folder, `stage-${this.#stages.length}`);
      if (!next) return this.#stages;
      this.#stages.push(next);
    }
  }

  #subjects(): { group: string; id: string; subject: unknown }[] {
    return this.#planned()
      .flat()
      .flatMap(({ id: group, subjects }) => subjects.map((one) => ({ group, ...one })));
  }

  #outcomes(): Outcome<unknown, unknown>[] {
    const unrecorded: Recorded = this.job.hasModel
      ? { state: "failed", error: "Its group was stopped before it was asked about." }
      : { state: "not_asked" };
    return this.#subjects().map((one) => ({
      ...one,
      ...(readPart<Recorded>(this.job.folder, partOf(one.id)) ?? unrecorded),
    }));
  }

  #conversation(subject: string, signal?: AbortSignal): Conversation {
    const { id, workspace, auditId } = this.job;
    const settings = modelSettings(workspace);
    if (!settings)
      throw new ModelError("auth", "This process has no model configured. Set OPENAI_API_KEY or OPENAI_BASE_URL.");
    // A job that stands alone is its own audit, with a budget in its own folder.
    const payer = auditId ? workspace : { ...workspace, paths: { ...workspace.paths, audits: jobsFolder(workspace) } };
    return new Conversation({
      workspace: payer,
      settings,
      auditId: auditId ?? id,
      subject: `${id}/${subject}`,
      signal,
    });
  }
}

/** What a finished job's kind returned. */
export function resultOfJob<Result>(workspace: Workspace, jobId: string): Result {
  return readPart(jobFolder(workspace, jobId), "result") as Result;
}

function partOf(subjectId: string): string {
  return `subjects/${digest(subjectId)}`;
}
