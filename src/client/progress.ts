import { type WorkflowExecutionDescription, WorkflowNotFoundError } from "@temporalio/client";
import { FAILURE } from "../activities/failures.js";
import {
  type AreaProgress,
  type AuditMemo,
  areaWorkflowId,
  auditWorkflowId,
  childrenOf,
  SUBJECT_PREFIX,
} from "../workflows/contract.js";
import type { Session } from "./session.js";

export interface PageStatus {
  page: string;
  state: "queued" | "reviewing" | "retrying";
  attempt: number;
  /** Why the last attempt failed. */
  error?: string;
}

export interface AreaStatus {
  area: string;
  state: "queued" | "preparing" | "reviewing" | "publishing" | "checking" | "published" | "failed" | "cancelled";
  pages: { total: number; done: number; failed: number };
  active: PageStatus[];
  recent: AreaProgress["recent"];
  new_findings?: number;
  /** Why the last attempt of a step failed. */
  error?: string;
}

/** `status --json` prints this. */
export interface AuditStatus {
  state: "running" | "completed" | "failed" | "cancelled";
  workflow_id: string;
  workflow_run_id: string;
  started_at: string;
  audit_id?: string;
  mode?: "rules" | "model";
  areas: AreaStatus[];
  /** Why the last attempt of a step outside the areas failed. */
  error?: string;
  warning?: string;
}

type PendingActivity = NonNullable<WorkflowExecutionDescription["raw"]["pendingActivities"]>[number];

const ACTIVITY_STARTED = 2;

/** Undefined when the server knows no such workflow. Needs no worker. */
export async function describe(
  session: Session,
  workflowId: string,
  runId?: string,
): Promise<WorkflowExecutionDescription | undefined> {
  try {
    return await session.call(() => session.client.workflow.getHandle(workflowId, runId).describe());
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return undefined;
    throw error;
  }
}

/** The status of one run of the workspace's audit, or of its latest. Areas that `last` saw end are not read again. */
export async function readStatus(
  session: Session,
  runId?: string,
  last?: AuditStatus,
): Promise<AuditStatus | undefined> {
  const audit = await describe(session, auditWorkflowId(session.taskQueue), runId);
  if (!audit) return undefined;
  const { auditId = "", plan, warning } = (audit.memo ?? {}) as AuditMemo;
  const names = plan ? childrenOf(plan) : [];
  const areas: AreaStatus[] = [];
  for (const [index, area] of names.entries()) {
    const known = last?.areas[index];
    // Areas start in order, so none after a queued one has begun.
    if (areas.at(-1)?.state === "queued") areas.push(areaStatus(area, undefined));
    else if (known && hasEnded(known)) areas.push(known);
    else areas.push(areaStatus(area, await describe(session, areaWorkflowId(session.taskQueue, auditId, area))));
  }
  return {
    state: stateOf(audit),
    workflow_id: audit.workflowId,
    workflow_run_id: audit.runId,
    started_at: audit.startTime.toISOString(),
    audit_id: auditId || undefined,
    mode: plan?.mode,
    areas,
    error: stuck(audit) ?? errorOf(audit.raw.pendingActivities?.[0]),
    warning,
  };
}

function hasEnded({ state }: AreaStatus): boolean {
  return state === "published" || state === "failed" || state === "cancelled";
}

function areaStatus(area: string, workflow: WorkflowExecutionDescription | undefined): AreaStatus {
  const progress = workflow?.memo?.progress as AreaProgress | undefined;
  const { total = 0, done = 0, failed = 0, recent = [], newFindings } = progress ?? {};
  const pending = workflow?.raw.pendingActivities ?? [];
  const isPage = (activity: PendingActivity): boolean => activity.activityId?.startsWith(SUBJECT_PREFIX) ?? false;
  const running = (): AreaStatus["state"] => {
    if (area.startsWith("_")) return "checking";
    if (!progress) return "preparing";
    return done < total ? "reviewing" : "publishing";
  };
  const states = { running: running(), completed: "published", failed: "failed", cancelled: "cancelled" } as const;
  return {
    area,
    state: workflow ? states[stateOf(workflow)] : "queued",
    pages: { total, done, failed },
    active: pending
      .filter(isPage)
      .map(pageStatus)
      .sort((a, b) => a.page.localeCompare(b.page)),
    recent,
    new_findings: newFindings,
    error: stuck(workflow) ?? errorOf(pending.find((activity) => !isPage(activity))),
  };
}

function pageStatus(activity: PendingActivity): PageStatus {
  const error = errorOf(activity);
  const waiting = error === undefined ? "queued" : "retrying";
  return {
    page: activity.activityId?.slice(SUBJECT_PREFIX.length) ?? "",
    state: activity.state === ACTIVITY_STARTED ? "reviewing" : waiting,
    attempt: activity.attempt ?? 1,
    error,
  };
}

/** An attempt that was lost with its worker is routine, and not worth a line. */
function errorOf(activity: PendingActivity | undefined): string | undefined {
  const failure = activity?.lastFailure;
  const isOurs = Object.values<string>(FAILURE).includes(failure?.applicationFailureInfo?.type ?? "");
  return isOurs ? (failure?.message ?? undefined) : undefined;
}

/** Temporal retries a workflow task for ever, which would look like a hang. */
function stuck(workflow: WorkflowExecutionDescription | undefined): string | undefined {
  if ((workflow?.raw.pendingWorkflowTask?.attempt ?? 0) < 5) return undefined;
  return 'The worker cannot replay this audit; a newer release may have started it. Upgrade, or run "docs-audit cancel".';
}

function stateOf({ status }: WorkflowExecutionDescription): AuditStatus["state"] {
  if (status.name === "COMPLETED") return "completed";
  if (status.name === "CANCELLED" || status.name === "TERMINATED") return "cancelled";
  return status.name === "FAILED" || status.name === "TIMED_OUT" ? "failed" : "running";
}
