import { resultOf, runningAudit, type Watcher } from "../client.js";
import { AuditError } from "../common/errors.js";
import { type Decision, lapse } from "../fix/publish.js";
import { type AuditMemo, auditWorkflowId } from "../workflows/contract.js";
import { DECIDE, type FixMemo } from "../workflows/fix-contract.js";
import { type JobStart, startJob } from "./job.js";
import { describe, readStatus } from "./progress.js";
import type { Session } from "./session.js";

const POLL_MS = 300;

/** Starts or resumes a run of `fix`, and works on it until it ends or waits for a person. Returns its job's id. */
export async function startFix(session: Session, start: JobStart, watch: Watcher): Promise<string> {
  const { jobId, runId } = await startJob(session, start);
  await follow(session, runId, [], watch);
  return jobId;
}

/** Gives a waiting run a person's decisions, and sees them carried out. */
export async function sendDecisions(session: Session, jobId: string, decisions: Decision[]): Promise<string> {
  const workflowId = auditWorkflowId(session.taskQueue);
  const runId = await runningAudit(session);
  const { startId }: AuditMemo = (runId && (await describe(session, workflowId, runId))?.memo) || {};
  // An approval is for the edit that was shown, so no other run may take it.
  if (runId === undefined || startId !== jobId) {
    lapse(session.workspace, jobId);
    throw new AuditError('The run that made this edit no longer waits. Run "docs-audit fix" for a new one.');
  }
  await session.call(() => session.client.workflow.getHandle(workflowId, runId).signal(DECIDE, decisions));
  await follow(session, runId, decisions, () => {});
  return jobId;
}

async function follow(session: Session, runId: string, decisions: Decision[], watch: Watcher): Promise<void> {
  for (; ; await session.pause(POLL_MS)) {
    const status = await readStatus(session, runId);
    if (!status) throw new AuditError("The Temporal server no longer knows the run. Run the command again.");
    watch(status);
    if (status.state !== "running") return resultOf<void>(session, status);
    const { waitsFor }: FixMemo = (await describe(session, status.workflow_id, runId))?.memo ?? {};
    if (waitsFor && !decisions.some(({ id }) => waitsFor.includes(id))) return;
    if (!(await session.hasWorker())) await session.startWorker();
  }
}
