import { CancellationScope, isCancellation, setCurrentDetails, upsertMemo, workflowInfo } from "@temporalio/workflow";
import { FAILURE, reasonOf } from "../activities/failures.js";
import type { Activities } from "../activities/index.js";
import { type AreaProgress, modelQueueOf, SUBJECT_PREFIX } from "./contract.js";
import { drain, steps } from "./steps.js";

const MIN_GROUPS_AT_ONCE = 16;
/** Temporal allows 20 kB of details. */
const MAX_DETAIL_LINES = 40;
/** Keeps a history short enough to replay in a moment, and far from Temporal's limit of 51,200 events. */
const SUBJECTS_PER_RUN = 500;
const RECENT_SUBJECTS = 16;

/** What one child passes on to those that start after it. */
export interface Shared {
  /** Why the model is not worth asking. */
  modelUnusable?: string;
}

export interface Groups {
  names: string[];
  /** A worker's bound on model calls. */
  concurrency: number;
  /** Ends the first line of the web UI's details. */
  remark: string;
  /** Runs a group's child, and says how it ended. `window` is how many subjects it should have under way. */
  run(name: string, given: Shared & { window: number }): Promise<Shared & { state: string }>;
}

/** A failed group stops no other. Returns why each one failed that did not end well. */
export async function runGroups(groups: Groups, shared: Shared = {}): Promise<Map<string, string>> {
  const { names, concurrency, remark, run } = groups;
  const states = new Map<string, string>();
  const errors = new Map(names.map((name) => [name, "The audit was cancelled."]));
  let ended = 0;
  const show = (name: string, state: string): void => {
    states.set(name, state);
    const lines = [...states].slice(-MAX_DETAIL_LINES).map(([other, text]) => `- \`${other}\`: ${text}`);
    setCurrentDetails([`${ended} of ${names.length} done, ${remark}`, "", ...lines].join("\n"));
  };
  const runOne = async (name: string): Promise<void> => {
    show(name, "running");
    let state = "cancelled";
    try {
      // Twice a worker's bound: the next subject is always queued, and a second worker finds work.
      const result = await run(name, { window: 2 * concurrency, modelUnusable: shared.modelUnusable });
      shared.modelUnusable ??= result.modelUnusable;
      state = result.state;
      errors.delete(name);
    } catch (error) {
      if (!isCancellation(error)) {
        errors.set(name, reasonOf(error).message);
        state = "failed";
      }
    }
    ended++;
    show(name, state);
  };
  const scope = CancellationScope.current();
  await drain([...names], Math.max(MIN_GROUPS_AT_ONCE, concurrency), () => !scope.consideredCancelled, runOne);
  return errors;
}

export interface Subjects extends Shared {
  noun: string;
  ids: string[];
  /** How many to have under way. */
  window: number;
  /** From the run that this one continues. */
  progress?: AreaProgress;
  ask(id: string, model: Activities): Promise<{ result: string; rounds?: number; isFailed?: boolean }>;
  fail(ids: string[], message: string, step: Activities): Promise<void>;
  continueWith(left: string[], progress: AreaProgress): Promise<never>;
}

/** Asks about each subject in an activity of its own, on the model's queue. A failed subject stops no other. */
export async function askAll(subjects: Subjects): Promise<Shared & { progress: AreaProgress }> {
  const { noun, window } = subjects;
  let { modelUnusable } = subjects;
  const progress = subjects.progress ?? { total: subjects.ids.length, done: 0, failed: 0, recent: [] };
  showProgress(progress, noun);

  const record = (page: string, result: string): void => {
    progress.done++;
    progress.recent = [...progress.recent, { page, result }].slice(-RECENT_SUBJECTS);
  };
  const fail = async (ids: string[], message: string): Promise<void> => {
    await subjects.fail(ids, message, steps(`Record ${count(ids.length, `failed ${noun}`)}`));
    progress.failed += ids.length;
    for (const id of ids) record(id, "failed");
  };
  const ask = async (id: string): Promise<void> => {
    const options = { taskQueue: modelQueueOf(workflowInfo().taskQueue), activityId: SUBJECT_PREFIX + id };
    try {
      const { result, rounds, isFailed } = await subjects.ask(id, steps(id, options));
      if (isFailed) progress.failed++;
      record(id, rounds ? `${result} after ${count(rounds, "round")} of look-ups` : result);
    } catch (error) {
      if (isCancellation(error)) throw error;
      const { type, message } = reasonOf(error);
      if (type === FAILURE.modelUnusable) modelUnusable ??= message;
      await fail([id], message);
    }
    showProgress(progress, noun);
  };

  const now = subjects.ids.slice(0, SUBJECTS_PER_RUN);
  await drain(now, window, () => modelUnusable === undefined, ask);
  const left = [...now, ...subjects.ids.slice(SUBJECTS_PER_RUN)];
  if (left.length > 0) {
    if (modelUnusable !== undefined) await fail(left, modelUnusable);
    else if (!CancellationScope.current().consideredCancelled) await subjects.continueWith(left, progress);
  }
  return { progress, modelUnusable };
}

export function showProgress(progress: AreaProgress, noun: string): void {
  const { total, done, failed, recent, newFindings } = progress;
  upsertMemo({ progress });
  const facts = [
    total > 0 && `${done} of ${count(total, noun)} done`,
    failed > 0 && `${failed} failed`,
    newFindings !== undefined && `published with ${count(newFindings, "new finding")}`,
  ];
  const lines = recent.map(({ page, result }) => `- \`${page}\`: ${result}`);
  setCurrentDetails([facts.filter(Boolean).join(", "), "", ...lines].join("\n"));
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
