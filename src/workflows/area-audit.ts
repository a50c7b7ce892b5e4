import {
  CancellationScope,
  continueAsNew,
  isCancellation,
  setCurrentDetails,
  upsertMemo,
  workflowInfo,
} from "@temporalio/workflow";
import { FAILURE, reasonOf } from "../activities/failures.js";
import { type AreaAuditInput, type AreaAuditResult, type AreaProgress, modelQueueOf } from "./contract.js";
import { drain, steps } from "./steps.js";

/** Keeps a history short enough to replay in a moment, and far from Temporal's limit of 51,200 events. */
const PAGES_PER_RUN = 500;
const RECENT_PAGES = 16;

/** Prepares one area, reviews each selected page in an activity of its own, and publishes the run. */
export async function areaAudit(input: AreaAuditInput): Promise<AreaAuditResult> {
  const { auditId, area, attended, window } = input;
  let { modelUnusable } = input;
  const { runId, pages } = input.resume ?? (await steps(`Prepare ${area}`).prepareArea({ auditId, area }));
  const progress = input.resume?.progress ?? { total: pages.length, done: 0, failed: 0, recent: [] };
  show(progress);

  const record = (page: string, result: string): void => {
    progress.done++;
    progress.recent = [...progress.recent, { page, result }].slice(-RECENT_PAGES);
  };
  const fail = async (pageIds: string[], message: string): Promise<void> => {
    await steps(`Record ${count(pageIds.length, "failed page")}`).failPages({ auditId, runId, pageIds, message });
    progress.failed += pageIds.length;
    for (const page of pageIds) record(page, "failed");
  };
  const review = async (pageId: string): Promise<void> => {
    const options = { taskQueue: modelQueueOf(workflowInfo().taskQueue), activityId: `page/${pageId}` };
    try {
      const { outcome, gaps } = await steps(pageId, options).reviewPage({ auditId, runId, pageId, attended });
      if (outcome === "failed") progress.failed++;
      record(pageId, outcome === "reviewed" ? count(gaps, "gap") : outcome.replaceAll("_", " "));
    } catch (error) {
      if (isCancellation(error)) throw error;
      const { type, message } = reasonOf(error);
      if (type === FAILURE.modelUnusable) modelUnusable ??= message;
      await fail([pageId], message);
    }
    show(progress);
  };

  const later = pages.splice(PAGES_PER_RUN);
  await drain(pages, window, () => modelUnusable === undefined, review);
  const left = [...pages, ...later];
  if (left.length > 0) {
    if (modelUnusable !== undefined) await fail(left, modelUnusable);
    else if (!CancellationScope.current().consideredCancelled) {
      return continueAsNew<typeof areaAudit>({ ...input, resume: { runId, pages: left, progress } });
    }
  }
  // In a cancelled scope this throws before it starts, so half a review is never published.
  const { newFindings, failedPages } = await steps(`Publish ${area}`).publishRun({ auditId, runId });
  show({ ...progress, failed: failedPages, newFindings });
  return { newFindings, failedPages, modelUnusable };
}

function show(progress: AreaProgress): void {
  const { total, done, failed, recent, newFindings } = progress;
  upsertMemo({ progress });
  const facts = [
    total > 0 && `${done} of ${count(total, "page")} done`,
    failed > 0 && `${failed} failed`,
    newFindings !== undefined && `published with ${count(newFindings, "new finding")}`,
  ];
  const lines = recent.map(({ page, result }) => `- \`${page}\`: ${result}`);
  setCurrentDetails([facts.filter(Boolean).join(", "), "", ...lines].join("\n"));
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
