import { groupBy } from "../common/collections.js";
import { shared } from "../common/sharing.js";
import type { Finding } from "../findings/finding.js";
import { readPart, writePart } from "../jobs/folder.js";
import type { Job } from "../jobs/kind.js";
import { type Batch, nextBatch } from "./batch.js";
import type { Copies } from "./copies.js";
import type { Proposal } from "./drafts.js";
import { type Edit, Objection } from "./edits.js";
import type { Subject } from "./opening.js";
import { compareAudits, reaudit } from "./reaudit.js";
import { type FixRequest, type Mended, readProgress, type Task, withStatus, writeProgress } from "./task.js";
import { TestsFailed, verify } from "./verify.js";

export const MAX_ROUNDS = 5;
const CLEAN_PASSES = 2;
const MAX_TRIES = 3;

type Planned = Pick<Batch, "proposals"> & { tasks: Task[] };

/** The steps of the loop. Each starts from what is stored and ends in one write, so a repeat doubles no edit. */
export class FixLoop {
  readonly #audits = new Map<string, Promise<Finding[]>>();

  constructor(
    private readonly job: Job<FixRequest>,
    private readonly copies: Copies,
  ) {}

  /** Chooses a round's batch, and makes the edits that rules know. Returns the rest, for the model. */
  async plan(round: number, signal?: AbortSignal): Promise<Subject[]> {
    const { workspace, id, folder, hasModel } = this.job;
    const { tasks, cleanPasses } = readProgress(workspace, id);
    if (cleanPasses >= CLEAN_PASSES) return [];
    const kept = withStatus(tasks, "kept");
    const found = await this.#audit(kept, signal);
    await this.copies.hold(kept);
    const { proposals, subjects } = await nextBatch(this.copies, tasks, found, hasModel);
    writePart(folder, `round-${round}`, { proposals, tasks } satisfies Planned);
    return subjects;
  }

  /** Applies a round's edits, audits again, and undoes those that fail. */
  async settle(round: number, drafted: Proposal[], signal?: AbortSignal): Promise<void> {
    const { workspace, id, folder } = this.job;
    const progress = readProgress(workspace, id);
    const planned = readPart<Planned>(folder, `round-${round}`);
    if (!planned || progress.rounds >= round) return;
    const { tasks, proposals } = planned;
    const earlier = withStatus(tasks, "kept");
    const fresh = this.#take(tasks, [...proposals, ...drafted]);
    // A pass with nothing new looks afresh at all that was kept.
    const isRecheck = fresh.length === 0 && !tasks.some(isDue);
    if (isRecheck) this.#audits.delete(keyOf(earlier));
    const kept = await (isRecheck ? this.#sift([], earlier, false, signal) : this.#sift(earlier, fresh, true, signal));
    const isClean = kept.length === earlier.length + fresh.length && !tasks.some(isDue);
    writeProgress(workspace, id, {
      ...progress,
      rounds: round,
      cleanPasses: isClean ? progress.cleanPasses + 1 : 0,
      tasks: [...kept, ...tasks.filter(({ status }) => status !== "kept")],
    });
  }

  /** Records the proposals, and returns the tasks that now have an edit to be tested. */
  #take(tasks: Task[], proposals: Proposal[]): Mended[] {
    const byId = groupBy(proposals, ({ id }) => id);
    return tasks.flatMap((task) => {
      const [proposal] = byId.get(task.finding.id) ?? [];
      if (!proposal) return [];
      task.tries++;
      if ("status" in proposal) Object.assign(task, { status: proposal.status, reason: proposal.reason });
      else if ("objection" in proposal) undo(task, new Objection(proposal.objection), proposal.edits);
      else if (proposal.mend.changesBehaviour && this.job.request.verify === undefined)
        Object.assign(task, {
          status: "skipped",
          reason: "Its edit can change behaviour, so it needs --verify COMMAND.",
        });
      else
        return Object.assign(task, {
          status: "kept" as const,
          mend: proposal.mend,
          reason: undefined,
          output: undefined,
        });
      return [];
    });
  }

  /** `good`, and those of `doubtful` that pass with them. All are tried at once, and halved when they fail. */
  async #sift(good: Mended[], doubtful: Mended[], runsTests: boolean, signal?: AbortSignal): Promise<Mended[]> {
    const [first, second] = doubtful;
    if (!first) return good;
    const all = [...good, ...doubtful];
    try {
      compareAudits(await this.#audit([], signal), await this.#audit(all, signal), all);
      const tested = doubtful.filter(({ mend }) => runsTests && mend.changesBehaviour);
      for (const repo of new Set(tested.map(({ finding }) => finding.repo))) {
        await this.copies.hold(all);
        await verify(this.job.request.verify as string, this.copies.repo(repo).root, signal);
      }
      return all;
    } catch (error) {
      if (!(error instanceof Objection)) throw error;
      if (!second) {
        undo(first, error, first.mend.edits);
        return good;
      }
    }
    const half = Math.ceil(doubtful.length / 2);
    const more = await this.#sift(good, doubtful.slice(0, half), runsTests, signal);
    return this.#sift(more, doubtful.slice(half), runsTests, signal);
  }

  #audit(tasks: Mended[], signal?: AbortSignal): Promise<Finding[]> {
    return shared(this.#audits, keyOf(tasks), async () => {
      await this.copies.hold(tasks);
      return reaudit(this.copies, this.job.request, signal);
    });
  }
}

function isDue({ status }: Task): boolean {
  return status === "due";
}

function keyOf(tasks: Mended[]): string {
  return JSON.stringify(tasks.map(({ mend }) => mend.edits));
}

function undo(task: Task, objection: Objection, edits: Edit[]): void {
  task.status = task.tries < MAX_TRIES ? "due" : "undone";
  task.reason = objection.message;
  task.output = objection instanceof TestsFailed ? objection.output : undefined;
  task.undone = edits;
  task.mend = undefined;
}
