import { groupBy } from "../common/collections.js";
import { oneLine, plural } from "../common/text.js";
import { isPagePath } from "../docs/pages.js";
import { readEntries } from "../findings/ledger.js";
import { setFixBranch } from "../findings/triage.js";
import { Privacy } from "../reports/privacy.js";
import type { Workspace } from "../workspace/workspace.js";
import { extendBranch, leaveBranch, type Worktree } from "./branch.js";
import { Copies } from "./copies.js";
import { type Edit, Objection } from "./edits.js";
import { shownOf } from "./report.js";
import {
  type Branch,
  type FixRequest,
  fileOf,
  isAboutCode,
  type Mended,
  type Progress,
  readProgress,
  requestOf,
  withStatus,
  writeProgress,
} from "./task.js";

const ABOUT_SECURITY = /security|vulnerabilit|threat.?model|hardening/i;
const TITLE = /^(?:[#=] |title:).*/m;
const MAX_SUBJECT = 72;

export interface Decision {
  id: string;
  isApproved: boolean;
}

/** Commits the kept edits, but for those that need approval. */
export async function publish(workspace: Workspace, jobId: string): Promise<void> {
  const run = openRun(workspace, jobId);
  const { tasks } = run.progress;
  await run.copies.hold([]);
  for (const task of withStatus(tasks, "kept"))
    if (!run.request.dryRun && needsApproval(task, run.copies)) task.status = "waiting";
  for (const task of tasks.filter(({ status }) => status === "due"))
    if (task.tries > 0) task.status = "undone";
    else Object.assign(task, { status: "skipped", reason: "The rounds ran out before its turn. Run it again." });
  await commitKept(run);
}

/** Commits the edits that a person approved, and drops those rejected. Returns the ids that still wait. */
export function decide(workspace: Workspace, jobId: string, decisions: Decision[]): Promise<string[]> {
  const run = openRun(workspace, jobId);
  for (const task of withStatus(run.progress.tasks, "waiting")) {
    const decision = decisions.find(({ id }) => id === task.finding.id);
    if (decision?.isApproved) task.status = "kept";
    else if (decision) Object.assign(task, { status: "declined", reason: "Its edit was rejected." });
  }
  return commitKept(run);
}

/** Gives up on the edits of a run whose workflow is gone, so that they can be made again. */
export function lapse(workspace: Workspace, jobId: string): void {
  const progress = readProgress(workspace, jobId);
  for (const task of withStatus(progress.tasks, "waiting"))
    Object.assign(task, { status: "undone", reason: "It was not approved in time." });
  writeProgress(workspace, jobId, progress);
}

interface Run {
  jobId: string;
  request: FixRequest;
  copies: Copies;
  progress: Progress;
}

function openRun(workspace: Workspace, jobId: string): Run {
  const request = requestOf(workspace, jobId);
  return { jobId, request, copies: new Copies(workspace, request), progress: readProgress(workspace, jobId) };
}

function needsApproval({ finding, mend }: Mended, copies: Copies): boolean {
  const isSecurityPage = ({ path }: Edit): boolean =>
    isPagePath(path) && ABOUT_SECURITY.test(`${path} ${TITLE.exec(copies.read(finding.repo, path))?.[0]}`);
  return finding.domain === "security" || mend.edits.some(isSecurityPage);
}

/** The commits are stored before a branch points at them, so a repeat finds its own branch and makes no second. */
async function commitKept({ jobId, request, copies, progress }: Run): Promise<string[]> {
  const workspace = copies.original;
  const byTree = groupBy(withStatus(progress.tasks, "kept"), ({ finding }) => copies.treeOf(finding.repo));
  for (const [tree, tasks] of byTree) await commitTo(branchOf(progress, tree), tree, tasks, copies);
  writeProgress(workspace, jobId, progress);

  for (const branch of request.dryRun ? [] : progress.branches) {
    const { checkout, base, tip, left } = branch;
    if (tip === base) continue;
    if (left?.tip !== tip) {
      const isExtended = left && (await extendBranch(checkout, left.name, left.tip, tip));
      const wanted = request.branch ?? `docs-audit/fix-${jobId.slice(0, 8)}`;
      branch.left = { tip, name: isExtended ? left.name : await leaveBranch(checkout, wanted, tip) };
    }
    const fixed = progress.tasks.filter(
      (task) => task.status === "fixed" && !task.branch && copies.treeOf(task.finding.repo).base.checkout === checkout,
    );
    const known = new Set(readEntries(workspace).map(({ id }) => id));
    const ids = fixed.flatMap(({ finding: { id } }) => (known.has(id) ? id : []));
    await setFixBranch(workspace, ids, branch.left?.name);
    for (const task of fixed) task.branch = branch.left?.name;
    writeProgress(workspace, jobId, progress);
  }
  return withStatus(progress.tasks, "waiting").map(({ finding }) => finding.id);
}

function branchOf({ branches }: Progress, { base: { checkout, commit } }: Worktree): Branch {
  if (!branches.some((one) => one.checkout === checkout)) branches.push({ checkout, base: commit, tip: commit });
  return branches.find((one) => one.checkout === checkout) as Branch;
}

/** One commit for each page, and one for each fault in the code. */
async function commitTo(branch: Branch, tree: Worktree, tasks: Mended[], copies: Copies): Promise<void> {
  const groups = groupBy(tasks, ({ finding }) => (isAboutCode(finding) ? finding.id : fileOf(finding)));
  for (const group of groups.values()) {
    await tree.reset(branch.tip);
    try {
      for (const task of group) copies.apply(task);
      branch.tip = await tree.commit(messageOf(copies.original, group));
      for (const task of group) Object.assign(task, { status: "fixed", commit: branch.tip });
    } catch (error) {
      if (!(error instanceof Objection)) throw error;
      const reason = "Its edit rests on another one, which is not on the branch.";
      for (const task of group) Object.assign(task, { status: "undone", reason });
    }
  }
}

/** A commit is published, so it says no more of a private repository than a report does, and describes no hole. */
function messageOf(workspace: Workspace, tasks: Mended[]): string {
  const privacy = new Privacy(workspace);
  const closings = tasks.map(({ finding, mend }) => {
    const shown = shownOf(privacy, finding);
    const isSecret = finding.domain === "security" || !!shown.withheld?.length;
    const rest = mend.leftOut && !isSecret ? ` Left out: ${mend.leftOut.names.join(", ")}. ${mend.leftOut.reason}` : "";
    const words = finding.domain === "security" ? "" : `: ${shown.message}${rest}`;
    const line = oneLine(`${mend.leftOut ? "Closes part of" : "Closes"} ${finding.id} (${finding.rule})${words}`);
    return { line, summary: isSecret ? "" : oneLine(mend.summary) };
  });
  const [{ finding }] = tasks as [Mended];
  const own = closings.length === 1 ? closings[0]?.summary : "";
  const general = `Fix ${plural(tasks.length, "finding")} in ${oneLine(finding.path)}`;
  const wrapped = closings.map(({ line }) => line.replace(/(.{1,72})(?: |$)/g, "$1\n").trim());
  return [own && own.length <= MAX_SUBJECT ? own : general, ...wrapped].join("\n\n");
}
