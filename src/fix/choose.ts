import fs from "node:fs";
import { cached } from "../common/collections.js";
import { UsageError } from "../common/errors.js";
import type { Entry } from "../findings/entry.js";
import { type Finding, findingSchema } from "../findings/finding.js";
import { readEntries } from "../findings/ledger.js";
import { isNote, ranked } from "../findings/rank.js";
import { isActive } from "../findings/status.js";
import { findEntry } from "../findings/triage.js";
import { hasJob, jobsFolder } from "../jobs/folder.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Base, baseOf, requireNewBranch, tipOf } from "./branch.js";
import {
  type FixRequest,
  isAboutCode,
  type Mended,
  type Progress,
  readProgress,
  type Task,
  withStatus,
} from "./task.js";

export interface Choice {
  request: FixRequest;
  /** The findings that it leaves alone, each with its reason. */
  passed: Task[];
}

export type Wishes = Pick<FixRequest, "branch" | "verify" | "dryRun">;

/** What to work on: the findings that `ids` name, or else the open ones about docs. */
export async function choose(workspace: Workspace, ids: string[], wishes: Wishes): Promise<Choice> {
  const { repos } = workspace;
  const bases = new Map<string, Promise<Base | UsageError>>();
  const baseFor = (name: string): Promise<Base | UsageError> =>
    cached(bases, name, async () => {
      const root = repos.get(name)?.root;
      if (root === undefined) return new UsageError(`The config no longer has the repository "${name}".`);
      return baseOf(root).catch((error: UsageError) => error);
    });
  const waiting = waitingTasks(workspace);
  const findings: Finding[] = [];
  const passed: Task[] = [];
  const checkouts = new Map<string, Base>();
  const refusals: UsageError[] = [];
  for (const entry of ranked(ids.length > 0 ? named(workspace, ids) : readEntries(workspace).filter(isWanted))) {
    const finding = findingSchema.parse(entry);
    const base = await baseFor(entry.repo);
    const held = waiting.find(({ task }) => task.finding.id === entry.id)?.task;
    const pass = (reason: string): number => passed.push({ finding, status: "skipped", tries: 0, reason });
    if (base instanceof UsageError) {
      refusals.push(base);
      pass(base.message);
    } else if (held) passed.push(held);
    else if (ids.length === 0 && entry.fix_branch && (await tipOf(base.checkout, entry.fix_branch)))
      pass(`A fix is already on the branch ${entry.fix_branch}.`);
    else {
      findings.push(finding);
      checkouts.set(base.checkout, base);
    }
  }
  if (refusals[0] && refusals.length === passed.length && findings.length === 0) throw refusals[0];

  const request: FixRequest = { findings, repos: [], ...wishes };
  for (const each of repos.values()) {
    const base = await baseFor(each.name);
    const commit = base instanceof UsageError ? undefined : checkouts.get(base.checkout)?.commit;
    if (commit) request.repos.push({ ...each, base: { ...(base as Base), commit } });
  }
  return { request, passed };
}

/** Refuses a name for the branch before any work is done for it, unless an interrupted run has just made that branch. */
export async function checkBranchName(workspace: Workspace, { repos, branch }: FixRequest): Promise<void> {
  if (branch === undefined) return;
  const unfinished = runsOf(workspace).filter(isHalfPublished);
  const tips = unfinished.flatMap(({ branches }) => branches.map(({ tip }) => tip));
  for (const { base } of repos)
    if (!tips.includes((await tipOf(base.checkout, branch)) ?? "")) await requireNewBranch(base.checkout, branch);
}

/** The edits that wait for approval, with the run of each. */
export function waitingTasks(workspace: Workspace): { jobId: string; task: Mended }[] {
  return runsOf(workspace)
    .filter((run) => !isHalfPublished(run))
    .flatMap(({ jobId, tasks }) => withStatus(tasks, "waiting").map((task) => ({ jobId, task })));
}

/** It was interrupted between its commits and the ledger's note of them, so the same command resumes it. */
function isHalfPublished({ tasks }: Progress): boolean {
  return tasks.some(({ commit, branch }) => commit && !branch);
}

function runsOf(workspace: Workspace): (Progress & { jobId: string })[] {
  const jobs = fs.existsSync(jobsFolder(workspace)) ? fs.readdirSync(jobsFolder(workspace)) : [];
  return jobs
    .filter((jobId) => jobId.endsWith("-fix") && hasJob(workspace, jobId))
    .map((jobId) => ({ jobId, ...readProgress(workspace, jobId) }));
}

/** A note is not worth a model's time, unless it is named. */
function isWanted(entry: Entry): boolean {
  return isActive(entry) && !isAboutCode(entry) && (!isNote(entry) || entry.replacement !== undefined);
}

function named(workspace: Workspace, ids: string[]): Entry[] {
  const entries = ids.map((id) => findEntry(workspace, id));
  const closed = entries.find((entry) => !isActive(entry));
  if (closed)
    throw new UsageError(
      `${closed.id} is ${closed.status}. To fix it anyway, run "docs-audit findings reopen ${closed.id}" first.`,
    );
  return [...new Map(entries.map((entry) => [entry.id, entry])).values()];
}
