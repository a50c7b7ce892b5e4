import { scopeOf } from "../checks/scope.js";
import type { JobStart } from "../client/job.js";
import type { Session } from "../client/session.js";
import type { Watcher } from "../client.js";
import { groupBy } from "../common/collections.js";
import { UsageError } from "../common/errors.js";
import { printable } from "../common/text.js";
import { findEntry } from "../findings/triage.js";
import { checkBranchName, choose, waitingTasks } from "../fix/choose.js";
import { Copies } from "../fix/copies.js";
import { fixKind } from "../fix/kind.js";
import { type FixReport, printoutOf, reportOf } from "../fix/report.js";
import type { FixRequest } from "../fix/task.js";
import { type Order, readOrder } from "../jobs/folder.js";
import { siteOf } from "../jobs/workspace.js";
import { modelSettings } from "../model/settings.js";
import { isLocked, withLock } from "../workspace/lock.js";
import { loadWorkspace, type Workspace } from "../workspace/workspace.js";
import type { FixFlags } from "./fix.js";
import { runWorkflow } from "./job.js";
import { EXIT, log, print } from "./output.js";
import { printFindings } from "./printout.js";
import { warnOf } from "./workspace.js";

export async function runFix(ids: string[], flags: FixFlags): Promise<void> {
  if (flags.verify?.trim() === "")
    throw new UsageError('--verify is empty. Give your tests, such as "npm ci && npm test".');
  const workspace = await workspaceWithFindings(flags.config);
  warnOf(workspace);
  // The second run then finds the first one's branch in the ledger, and mends nothing twice.
  if (isLocked(workspace, "fix")) log("Waiting for another run of fix to end.");
  const report = await withLock(workspace, "fix", () =>
    flags.approve || flags.reject ? decide(workspace, ids, flags.approve === true) : mend(workspace, ids, flags),
  );
  if (report) await show(report, flags);
}

/** A workspace may lie beside its repositories, so it need not watch the current folder. */
async function workspaceWithFindings(config: string | undefined): Promise<Workspace> {
  const { root, folder } = scopeOf([]);
  const { workspace, isCached, configFile } = await siteOf(root, folder, config);
  const own = isCached && configFile !== undefined ? loadWorkspace(configFile) : workspace;
  return own.repos.size > 0 ? own : workspace;
}

async function mend(workspace: Workspace, ids: string[], flags: FixFlags): Promise<FixReport | undefined> {
  const hasModel = flags.llm && modelSettings(workspace) !== undefined;
  const { branch, verify, dryRun = false } = flags;
  const { request, passed } = await choose(workspace, ids, { branch, verify, dryRun });
  const facts = { hasModel, dryRun };
  if (request.findings.length === 0) return reportOf(workspace, [], passed, facts);
  await checkBranchName(workspace, request);
  const jobId = await work(workspace, { kind: fixKind.name, request, hasModel }, async (...given) =>
    (await import("../client/fix.js")).startFix(...given),
  );
  return jobId === undefined ? undefined : reportOf(workspace, [jobId], passed, facts);
}

async function decide(workspace: Workspace, prefixes: string[], isApproved: boolean): Promise<FixReport | undefined> {
  if (prefixes.length === 0)
    throw new UsageError('Name the ids that you decide on. "docs-audit fix" shows what waits.');
  const waiting = waitingTasks(workspace);
  const chosen = prefixes.map((prefix) => {
    const { id } = findEntry(workspace, prefix);
    const found = waiting.find(({ task }) => task.finding.id === id);
    if (!found) throw new UsageError(`No edit for ${id} waits for approval. "docs-audit fix ${id}" makes one.`);
    return { jobId: found.jobId, id };
  });
  const runs = groupBy(chosen, ({ jobId }) => jobId);
  for (const [jobId, own] of runs) {
    const decisions = own.map(({ id }) => ({ id, isApproved }));
    const ended = await work(workspace, readOrder(workspace, jobId), async (session) =>
      (await import("../client/fix.js")).sendDecisions(session, jobId, decisions),
    );
    if (ended === undefined) return undefined;
  }
  const hasModel = [...runs.keys()].some((jobId) => readOrder(workspace, jobId).hasModel);
  return reportOf(workspace, [...runs.keys()], [], { hasModel, dryRun: false });
}

/** Works on the workflow of an order, in worktrees that last as long. Undefined when it was interrupted. */
async function work(
  workspace: Workspace,
  order: Order,
  see: (session: Session, start: JobStart, watch: Watcher) => Promise<string>,
): Promise<string | undefined> {
  const request = order.request as FixRequest;
  // The key leaves our version out, so that an edit can be approved after an upgrade.
  const key = JSON.stringify([request, order.hasModel]);
  const ended = await new Copies(workspace, request).during(() =>
    runWorkflow(workspace, { order, label: "fix", workflow: "fixLoop" }, key, async (...given) => ({
      jobId: await see(...given),
      result: undefined,
    })),
  );
  return ended?.jobId;
}

async function show(report: FixReport, flags: FixFlags): Promise<void> {
  const printout = printoutOf(report);
  if (flags.format !== "text") await printFindings(flags, printout);
  else {
    for (const { id, patch } of report.fixes) if (patch) print(printable(`The edit for ${id}:\n\n${patch}\n`));
    const patch = report.branches.map((branch) => branch.patch ?? "").join("");
    if (patch) print(process.stdout.isTTY ? printable(patch) : patch);
    // In a dry run only the patch goes to stdout, so that it can be piped to `git apply`.
    await printFindings(flags, { ...printout, findings: [] }, printout.findings, flags.dryRun ? log : print);
  }
  if (report.fixes.some(({ status }) => status === "failed")) process.exitCode = EXIT.incomplete;
}
