import { WorkflowExecutionAlreadyStartedError } from "@temporalio/common";
import {
  CancellationScope,
  type ChildWorkflowOptions,
  continueAsNew,
  executeChild,
  isCancellation,
  setCurrentDetails,
  sleep,
  upsertMemo,
  workflowInfo,
} from "@temporalio/workflow";
import { reasonOf } from "../activities/failures.js";
import type { AuditPlan } from "../audit/plan.js";
import type { Digest } from "../reports/digest.js";
import { areaAudit } from "./area-audit.js";
import { checksAudit } from "./checks-audit.js";
import {
  type AuditMemo,
  areaWorkflowId,
  auditWorkflowId,
  CHECKS,
  requestOf,
  summary,
  type WeeklyAuditInput,
} from "./contract.js";
import { drain, steps } from "./steps.js";

const MIN_AREAS_AT_ONCE = 16;
/** Temporal allows 20 kB of details. */
const MAX_DETAIL_LINES = 40;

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

/** Our workflow ids start with it. `taskQueue` would do, but a replay makes that up. */
function queueName(): string {
  const { workflowId, taskQueue } = workflowInfo();
  return /^(.+?)\//.exec(workflowId)?.[1] ?? taskQueue;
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

/** A failed area stops no other. Returns those that failed or were cancelled. */
async function auditAreas(auditId: string, plan: AuditPlan, attended: boolean): Promise<FailedArea[]> {
  const all = plan.checks ? [...plan.areas, CHECKS] : plan.areas;
  const states = new Map<string, string>();
  const errors = new Map(all.map((area) => [area, "The audit was cancelled."]));
  let ended = 0;
  let modelUnusable: string | undefined;

  const show = (area: string, state: string): void => {
    states.set(area, state);
    const lines = [...states].slice(-MAX_DETAIL_LINES).map(([name, text]) => `- \`${name}\`: ${text}`);
    setCurrentDetails([`${ended} of ${all.length} done, ${plan.mode} mode`, "", ...lines].join("\n"));
  };
  const child = (area: string, label: string): Pick<ChildWorkflowOptions, "workflowId" | "staticSummary"> => ({
    workflowId: areaWorkflowId(queueName(), auditId, area),
    staticSummary: summary(label),
  });
  const audit = async (area: string): Promise<string> => {
    if (area === CHECKS) {
      await executeChild(checksAudit, { ...child(area, "Docs checks"), args: [{ auditId }] });
      return "published";
    }
    // Twice a worker's bound: the next page is always queued, and a second worker finds work.
    const args = { auditId, area, attended, window: 2 * plan.concurrency, modelUnusable };
    const result = await executeChild(areaAudit, { ...child(area, `Area ${area}`), args: [args] });
    modelUnusable ??= result.modelUnusable;
    return `published; new findings: ${result.newFindings}, failed pages: ${result.failedPages}`;
  };

  const scope = CancellationScope.current();
  const limit = Math.max(MIN_AREAS_AT_ONCE, plan.concurrency);
  await drain(
    [...all],
    limit,
    () => !scope.consideredCancelled,
    async (area) => {
      show(area, "running");
      let state = "cancelled";
      try {
        state = await audit(area);
        errors.delete(area);
      } catch (error) {
        if (!isCancellation(error)) {
          errors.set(area, reasonOf(error).message);
          state = "failed";
        }
      }
      ended++;
      show(area, state);
    },
  );
  return [...errors].map(([area, error]) => ({ area, error }));
}
