import fs from "node:fs";
import path from "node:path";
import { metricMeter } from "@temporalio/activity";
import { checkDocs } from "../audit/check-docs.js";
import { type Audit, openAudit } from "../audit/context.js";
import { finishAudit, notifyAudit } from "../audit/finish.js";
import { type AuditPlan, type AuditRequest, planAudit } from "../audit/plan.js";
import { prepareArea } from "../audit/prepare.js";
import { publishRun } from "../audit/publish.js";
import { failPage, type PageResult, reviewPage } from "../audit/review-page.js";
import type { Digest } from "../reports/digest.js";
import { newAuditId } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import { orderWeeklyJobs } from "./jobs.js";
import { ModelWatch } from "./model-watch.js";
import { OpenWork } from "./open-work.js";
import { judgeWebhookError } from "./retries.js";
import type { Runner } from "./runner.js";

/** What an audit is asked to do. */
export type AuditChoices = Omit<AuditRequest, "signal">;

/** `jobs` names those that run beside the areas. */
export type WeeklyPlan = AuditPlan & { jobs?: string[] };

interface InAudit {
  auditId: string;
}
interface InRun extends InAudit {
  runId: string;
}

export interface AuditActivities {
  beginAudit(): Promise<InAudit>;
  planAudit(input: InAudit & AuditChoices): Promise<WeeklyPlan>;
  prepareArea(input: InAudit & { area: string }): Promise<{ runId: string; pages: string[] }>;
  reviewPage(input: InRun & { pageId: string; attended: boolean }): Promise<PageResult>;
  failPages(input: InRun & { pageIds: string[]; message: string }): Promise<void>;
  publishRun(input: InRun): Promise<{ newFindings: number; failedPages: number }>;
  checkDocs(input: InAudit): Promise<{ runIds: string[] }>;
  finishAudit(input: InAudit & { failedAreas: { area: string; error: string }[] }): Promise<Digest>;
  notifyAudit(input: InAudit): Promise<boolean>;
}

export function auditActivities(runner: Runner): AuditActivities {
  const folderOf = ({ paths }: Workspace, auditId: string): string => path.join(paths.audits, auditId);
  const audits = new OpenWork(runner.workspace, folderOf, (workspace, auditId) => ({
    audit: openAudit(workspace, auditId),
    watch: new ModelWatch(workspace),
  }));
  const auditOf = (auditId: string): Audit => audits.get(auditId).audit;

  return {
    beginAudit: () =>
      runner.step(() => {
        const auditId = newAuditId();
        // Every later task looks for this folder, which proves that its worker shares the workspace.
        fs.mkdirSync(folderOf(runner.workspace(), auditId), { recursive: true });
        return { auditId };
      }),
    planAudit: ({ auditId, ...request }) =>
      runner.step(async (signal) => {
        const plan = await planAudit(auditOf(auditId), { ...request, signal });
        // Whoever names areas wants those alone.
        if (request.areas?.length) return plan;
        return { ...plan, jobs: orderWeeklyJobs(auditOf(auditId).workspace, auditId, plan.mode === "model") };
      }),
    prepareArea: ({ auditId, area }) => runner.step((signal) => prepareArea(auditOf(auditId), area, signal)),
    reviewPage: ({ auditId, runId, pageId, attended }) =>
      runner.modelStep(
        () => audits.get(auditId).watch,
        attended,
        async (signal, onRound) => {
          const { outcome, gaps, tokens, rounds } = await reviewPage(auditOf(auditId), runId, pageId, signal, onRound);
          metricMeter.createCounter("docs_audit_pages", undefined, "Pages reviewed, by outcome").add(1, { outcome });
          return { outcome, gaps, tokens, rounds };
        },
      ),
    failPages: ({ auditId, runId, pageIds, message }) =>
      runner.step(() => failPage(auditOf(auditId), runId, pageIds, message)),
    publishRun: ({ auditId, runId }) => runner.step(() => publishRun(auditOf(auditId), runId)),
    checkDocs: ({ auditId }) => runner.step((signal) => checkDocs(auditOf(auditId), signal)),
    finishAudit: ({ auditId, failedAreas }) => runner.step(() => finishAudit(auditOf(auditId), { failedAreas })),
    notifyAudit: ({ auditId }) =>
      runner.step(
        (signal) => notifyAudit(auditOf(auditId), signal).finally(() => audits.close(auditId)),
        judgeWebhookError,
      ),
  };
}
