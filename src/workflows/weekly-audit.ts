import { WorkflowExecutionAlreadyStartedError } from "@temporalio/common";
import {
  CancellationScope,
  continueAsNew,
  executeChild,
  isCancellation,
  setCurrentDetails,
  sleep,
  upsertMemo,
  workflowInfo,
} from "@temporalio/workflow";
import type { WeeklyPlan } from "../activities/audit.js";
import { reasonOf } from "../activities/failures.js";
import type { Digest } from "../reports/digest.js";
import { areaAudit } from "./area-audit.js";
import { checksAudit } from "./checks-audit.js";
import { type AuditMemo, auditWorkflowId, CHECKS, childrenOf, requestOf, type WeeklyAuditInput } from "./contract.js";
import { type Groups, runGroups } from "./fan-out.js";
import { job } from "./job.js";
import { childOptions, queueName, steps } from "./steps.js";

interface FailedArea {
  area: string;
  error: string;
}

/** Refreshes, selects, audits the areas in parallel, and returns the digest. */
export async function weeklyAudit(input: WeeklyAuditInput = {}): Promise<Digest> {
  if (workflowInfo().workflowId !== auditWorkflowId(queueName())) return takeTurn(input);

  const attended = input.attended ?? false;
  setCurrentDetails("Refreshing the repositories and selecting areas.");
  const { auditId } = await steps("Name the audit").beginAudit();
  upsertMemo({ auditId } satisfies AuditMemo);
  const plan = await steps("Refresh and select areas").planAudit({ auditId, ...requestOf(input) });
  upsertMemo({ plan } satisfies AuditMemo);

  const failedAreas = await auditAreas(auditId, plan, attended);
  // Even a cancelled audit gets its digest, or the findings that it did publish would never be shown as new.
  const digest = await CancellationScope.nonCancellable(() =>
    steps("Write the digest").finishAudit({ auditId, failedAreas }),
  );
  try {
    const retry = { initialInterval: "1 second", maximumAttempts: attended ? 3 : 14 } as const;
    // In a cancelled scope this throws before it starts, and the workflow ends as cancelled.
    await steps("Post the digest", { retry }).notifyAudit({ auditId });
  } catch (error) {
    if (isCancellation(error)) throw error;
    upsertMemo({ warning: `The digest was not posted. ${reasonOf(error).message}` } satisfies AuditMemo);
  }
  return digest;
}

/** A schedule gives each start a new id. Such a start waits for the workspace's one audit id to be free. */
async function takeTurn(input: WeeklyAuditInput): Promise<Digest> {
  const workflowId = auditWorkflowId(queueName());
  const memo = { input } satisfies AuditMemo;
  const staticSummary = "Scheduled docs audit";
  while (!workflowInfo().continueAsNewSuggested) {
    try {
      setCurrentDetails(`The audit runs as the child \`${workflowId}\`.`);
      return await executeChild(weeklyAudit, { workflowId, args: [input], memo, staticSummary });
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
    setCurrentDetails(`Waiting for \`${workflowId}\` to end.`);
    await sleep("15 seconds", { summary: "Wait for the running audit" });
  }
  return continueAsNew<typeof weeklyAudit>(input);
}

/** Returns the areas, checks and jobs that failed or were cancelled. */
async function auditAreas(auditId: string, plan: WeeklyPlan, attended: boolean): Promise<FailedArea[]> {
  const run: Groups["run"] = async (area, given) => {
    if (area === CHECKS) {
      await executeChild(checksAudit, { ...childOptions(auditId, area, "Docs checks"), args: [{ auditId }] });
      return { state: "published" };
    }
    if (plan.jobs?.includes(area)) {
      const args = { jobId: `${auditId}-${area}`, attended, modelUnusable: given.modelUnusable };
      const result = await executeChild(job, { ...childOptions(auditId, area, area.slice(1)), args: [args] });
      return { ...result, state: `published; failed subjects: ${result.failed}` };
    }
    const args = { auditId, area, attended, ...given };
    const result = await executeChild(areaAudit, { ...childOptions(auditId, area, `Area ${area}`), args: [args] });
    return { ...result, state: `published; new findings: ${result.newFindings}, failed pages: ${result.failedPages}` };
  };
  const { concurrency, mode } = plan;
  const errors = await runGroups({ names: childrenOf(plan), concurrency, remark: `${mode} mode`, run });
  return [...errors].map(([area, error]) => ({ area, error }));
}
