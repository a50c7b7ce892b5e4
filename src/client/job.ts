import fs from "node:fs";
import { WorkflowExecutionAlreadyStartedError } from "@temporalio/client";
import { cancelRun, followAudit, resultOf, terminateRun, type Watcher } from "../client.js";
import { createJob, hasJob, jobFolder, type Order } from "../jobs/folder.js";
import { type AuditMemo, auditWorkflowId, type JobInput, summary } from "../workflows/contract.js";
import { describe } from "./progress.js";
import type { Session } from "./session.js";

/** As long as `cleanup` keeps the files of an interrupted job. */
const LIFETIME = "30 days";

export interface JobStart {
  order: Order;
  /** The command, for the web UI. It holds no content. */
  label: string;
  /** A workflow that takes a `JobInput`. Default: `job`. */
  workflow?: string;
}

/**
 * Starts a job on the session's queue, or resumes the one that is open there, and sees it to its end. One that was
 * cancelled, or whose files are gone, gives way. Returns the job's id and its workflow's result.
 */
export async function seeJobThrough<Result>(
  session: Session,
  start: JobStart,
  watch: Watcher,
): Promise<{ jobId: string; result: Result }> {
  const { jobId, runId } = await startJob(session, start);
  return { jobId, result: await resultOf<Result>(session, await followAudit(session, runId, watch)) };
}

export async function startJob(session: Session, start: JobStart): Promise<{ jobId: string; runId: string }> {
  const { client, taskQueue, workspace } = session;
  const workflowId = auditWorkflowId(taskQueue);
  const jobId = createJob(workspace, start.order);
  const options = {
    ...{ workflowId, taskQueue },
    args: [{ jobId, attended: true } satisfies JobInput],
    memo: { startId: jobId } satisfies AuditMemo,
    staticSummary: `\`${summary(`docs-audit ${start.label}`)}\``,
    workflowExecutionTimeout: LIFETIME,
  } as const;
  for (;;) {
    try {
      const handle = await session.call(() =>
        client.workflow.start(start.workflow ?? "job", { ...options, args: [...options.args] }),
      );
      return { jobId, runId: handle.firstExecutionRunId };
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
    const running = await describe(session, workflowId);
    const { startId = "" }: AuditMemo = running?.memo ?? {};
    // The start went through, but its answer was lost.
    if (running && startId === jobId) return { jobId, runId: running.runId };
    if (running?.status.name !== "RUNNING") continue;
    if (!hasJob(workspace, startId)) await terminateRun(session, running.runId, "Its files are gone");
    else if (running.raw.workflowExtendedInfo?.cancelRequested) await cancelRun(session, running.runId);
    else {
      session.log(`Resuming what began at ${running.startTime.toISOString()}.`);
      fs.rmSync(jobFolder(workspace, jobId), { recursive: true });
      return { jobId: startId, runId: running.runId };
    }
  }
}
