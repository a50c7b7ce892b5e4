import { continueAsNew } from "@temporalio/workflow";
import type { AreaAuditInput, AreaAuditResult } from "./contract.js";
import { askAll, count, showProgress } from "./fan-out.js";
import { steps } from "./steps.js";

/** Prepares one area, reviews each selected page in an activity of its own, and publishes the run. */
export async function areaAudit(input: AreaAuditInput): Promise<AreaAuditResult> {
  const { auditId, area, attended } = input;
  const { runId, pages } = input.resume ?? (await steps(`Prepare ${area}`).prepareArea({ auditId, area }));
  const { progress, modelUnusable } = await askAll({
    noun: "page",
    ids: pages,
    window: input.window,
    modelUnusable: input.modelUnusable,
    progress: input.resume?.progress,
    async ask(pageId, model) {
      const { outcome, gaps, rounds } = await model.reviewPage({ auditId, runId, pageId, attended });
      const result = outcome === "reviewed" ? count(gaps, "gap") : outcome.replaceAll("_", " ");
      return { result, rounds, isFailed: outcome === "failed" };
    },
    fail: (pageIds, message, step) => step.failPages({ auditId, runId, pageIds, message }),
    continueWith: (left, soFar) =>
      continueAsNew<typeof areaAudit>({ ...input, resume: { runId, pages: left, progress: soFar } }),
  });
  // In a cancelled scope this throws before it starts, so half a review is never published.
  const { newFindings, failedPages } = await steps(`Publish ${area}`).publishRun({ auditId, runId });
  showProgress({ ...progress, failed: failedPages, newFindings }, "page");
  return { newFindings, failedPages, modelUnusable };
}
