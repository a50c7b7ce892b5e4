import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { WorkflowExecutionAlreadyStartedError, WorkflowFailedError, WorkflowNotFoundError } from "@temporalio/client";
import { FAILURE, reasonOf } from "./activities/failures.js";
import { type AuditStatus, describe, readStatus } from "./client/progress.js";
import type { Session } from "./client/session.js";
import { AuditError, UsageError } from "./common/errors.js";
import type { Digest } from "./reports/digest.js";
import {
  type AuditMemo,
  auditWorkflowId,
  describeRequest,
  summary,
  type WeeklyAuditInput,
} from "./workflows/contract.js";

export type Watcher = (status: AuditStatus) => void;

const POLL_MS = 300;
const SPARED_POLLS = 4;
const WIND_UP_LIMIT_MS = 60_000;

/**
 * Starts the audit, or joins a running one that was asked for the same. One with other options comes first,
 * and `waitFor` sees it through, unless the command that started it was stopped. Returns the workflow's run id.
 */
export async function startAudit(
  session: Session,
  input: WeeklyAuditInput,
  waitFor: (runId: string, request: string) => Promise<unknown>,
): Promise<string> {
  const { client, taskQueue } = session;
  const workflowId = auditWorkflowId(taskQueue);
  const request = describeRequest(input);
  const startId = randomUUID();
  const memo = { input, startId } satisfies AuditMemo;
  const staticSummary = `\`${summary(`docs-audit ${request}`)}\``;
  for (;;) {
    try {
      const options = { workflowId, taskQueue, args: [input], memo, staticSummary };
      return (await session.call(() => client.workflow.start("weeklyAudit", options))).firstExecutionRunId;
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
    const running = await describe(session, workflowId);
    const theirs: AuditMemo = running?.memo ?? {};
    // The start went through, but its answer was lost.
    if (running && theirs.startId === startId) return running.runId;
    if (running?.status.name !== "RUNNING") continue;
    const theirRequest = theirs.input ? describeRequest(theirs.input) : "unknown options";
    const isTended = await session.isTended();
    if (!isTended && theirs.auditId && !fs.existsSync(path.join(session.workspace.paths.audits, theirs.auditId))) {
      session.log("The files of the interrupted audit are gone. Starting afresh.");
      await terminateRun(session, running.runId, "Its files are gone");
      continue;
    }
    const isCancelled = running.raw.workflowExtendedInfo?.cancelRequested;
    if (theirRequest === request && !isCancelled) {
      session.log(`${isTended ? "Joining" : "Resuming"} the audit that began at ${running.startTime.toISOString()}.`);
      return running.runId;
    }
    if (isCancelled || (theirs.input?.attended && !isTended)) {
      session.log(`Cancelling the interrupted audit (${theirRequest}). The answers that it paid for are kept.`);
      await cancelRun(session, running.runId);
    } else await waitFor(running.runId, theirRequest);
  }
}

/** Sees an audit to its end. This process does the work whenever no other does. */
export async function followAudit(session: Session, runId: string, watch: Watcher): Promise<AuditStatus> {
  for (let status: AuditStatus | undefined; ; await pauseAfter(session, status)) {
    status = await readStatus(session, runId, status);
    if (!status) throw new AuditError("The Temporal server no longer knows the audit. Run it again.");
    watch(status);
    if (status.state !== "running") return status;
    if (!(await session.hasWorker())) await session.startWorker();
  }
}

/** A status takes a call for each area. With no pages under review it shows little, so a few polls only look for the end. */
async function pauseAfter(session: Session, { mode, workflow_id, workflow_run_id }: AuditStatus): Promise<void> {
  await session.pause(POLL_MS);
  for (let poll = 0; mode === "rules" && poll < SPARED_POLLS; poll++) {
    if ((await describe(session, workflow_id, workflow_run_id))?.status.name !== "RUNNING") return;
    await session.pause(POLL_MS);
  }
}

/** The result of an audit or a job that has ended. Throws if it was cancelled or failed as a whole. */
export async function resultOf<Result = Digest>(session: Session, status: AuditStatus): Promise<Result> {
  const [what, after] = session.isForJob
    ? ["run", "Run the command again."]
    : ["audit", "Its unpublished pages stay due."];
  if (status.state === "cancelled") throw new AuditError(`The ${what} was cancelled. ${after}`);
  try {
    return await session.call(() =>
      session.client.workflow.getHandle(status.workflow_id, status.workflow_run_id).result(),
    );
  } catch (error) {
    if (!(error instanceof WorkflowFailedError)) throw error;
    const { type, message } = reasonOf(error);
    throw type === FAILURE.usage ? new UsageError(message) : new AuditError(`The ${what} failed. ${message}`);
  }
}

export async function runningAudit(session: Session): Promise<string | undefined> {
  const audit = await describe(session, auditWorkflowId(session.taskQueue));
  return audit?.status.name === "RUNNING" ? audit.runId : undefined;
}

/** Cancels an audit and waits until it has ended. That takes a worker, so one is started if there is none. */
export async function cancelRun(session: Session, runId: string): Promise<void> {
  const workflowId = auditWorkflowId(session.taskQueue);
  const handle = session.client.workflow.getHandle(workflowId, runId);
  await session.call(() => handle.cancel()).catch(unlessEnded);
  const limit = Date.now() + WIND_UP_LIMIT_MS;
  while ((await describe(session, workflowId, runId))?.status.name === "RUNNING") {
    if (Date.now() > limit) await terminateRun(session, runId, "Not wound up in time");
    else if (!(await session.hasWorker())) await session.startWorker({ withoutModel: true });
    await session.pause(POLL_MS);
  }
  await session.stopWorker();
}

export async function terminateRun(session: Session, runId: string, reason: string): Promise<void> {
  const handle = session.client.workflow.getHandle(auditWorkflowId(session.taskQueue), runId);
  await session.call(() => handle.terminate(reason)).catch(unlessEnded);
}

function unlessEnded(error: unknown): void {
  if (!(error instanceof WorkflowNotFoundError)) throw error;
}
