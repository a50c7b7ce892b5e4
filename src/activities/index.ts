import fs from "node:fs";
import path from "node:path";
import { log, metricMeter } from "@temporalio/activity";
import { checkDocs } from "../audit/check-docs.js";
import { finishAudit, notifyAudit } from "../audit/finish.js";
import { type AuditPlan, type AuditRequest, planAudit } from "../audit/plan.js";
import { prepareArea } from "../audit/prepare.js";
import { publishRun } from "../audit/publish.js";
import { failPage, type PageResult, reviewPage } from "../audit/review-page.js";
import { ModelError } from "../model/errors.js";
import { probeModel } from "../model/probe.js";
import type { Digest } from "../reports/digest.js";
import { newAuditId } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Attempt, attempt } from "./attempt.js";
import { FAILURE } from "./failures.js";
import { type OpenAudit, OpenAudits, WorkspaceNotVisible } from "./open-audits.js";
import { judgeModelError, judgeStepError, judgeWebhookError, type Tally, type Verdict } from "./retries.js";

/** What an audit is asked to do. */
export type AuditChoices = Omit<AuditRequest, "signal">;

interface InAudit {
  auditId: string;
}
interface InRun extends InAudit {
  runId: string;
}

/** Histories hold these names, arguments and results: add optional keys, and change nothing. */
export interface Activities {
  beginAudit(): Promise<InAudit>;
  planAudit(input: InAudit & AuditChoices): Promise<AuditPlan>;
  prepareArea(input: InAudit & { area: string }): Promise<{ runId: string; pages: string[] }>;
  reviewPage(input: InRun & { pageId: string; attended: boolean }): Promise<PageResult>;
  failPages(input: InRun & { pageIds: string[]; message: string }): Promise<void>;
  publishRun(input: InRun): Promise<{ newFindings: number; failedPages: number }>;
  checkDocs(input: InAudit): Promise<{ runIds: string[] }>;
  finishAudit(input: InAudit & { failedAreas: { area: string; error: string }[] }): Promise<Digest>;
  notifyAudit(input: InAudit): Promise<boolean>;
}

/** Enough for a worker that does see the workspace to get a turn. */
const MAX_BLIND_ATTEMPTS = 12;

export function createActivities(initial: Workspace): Activities {
  const audits = new OpenAudits(initial.configFile);
  const step = <Result>(work: Attempt<Result>["work"], judge: Attempt<Result>["judge"] = judgeStepError) =>
    attempt({
      work,
      judge: (error, tally) => (error instanceof WorkspaceNotVisible ? handOn(error, tally) : judge(error, tally)),
      scrub: (text) => withoutSecrets(text, initial),
    });
  const auditOf = (auditId: string): OpenAudit["audit"] => audits.get(auditId).audit;

  return {
    beginAudit: () =>
      step(() => {
        const auditId = newAuditId();
        // Every later task looks for this folder, which proves that its worker shares the workspace.
        fs.mkdirSync(path.join(audits.workspace().paths.audits, auditId), { recursive: true });
        return { auditId };
      }),
    planAudit: ({ auditId, ...request }) => step((signal) => planAudit(auditOf(auditId), { ...request, signal })),
    prepareArea: ({ auditId, area }) => step((signal) => prepareArea(auditOf(auditId), area, signal)),
    reviewPage: ({ auditId, runId, pageId, attended }) =>
      step(
        (signal) => review(audits.get(auditId), runId, pageId, signal),
        (error, tally) =>
          error instanceof ModelError
            ? judgeReview(audits.get(auditId), error, tally, attended)
            : judgeStepError(error, tally),
      ),
    failPages: ({ auditId, runId, pageIds, message }) =>
      step(() => failPage(auditOf(auditId), runId, pageIds, message)),
    publishRun: ({ auditId, runId }) => step(() => publishRun(auditOf(auditId), runId)),
    checkDocs: ({ auditId }) => step((signal) => checkDocs(auditOf(auditId), signal)),
    finishAudit: ({ auditId, failedAreas }) => step(() => finishAudit(auditOf(auditId), { failedAreas })),
    notifyAudit: ({ auditId }) =>
      step((signal) => notifyAudit(auditOf(auditId), signal).finally(() => audits.close()), judgeWebhookError),
  };
}

async function review(open: OpenAudit, runId: string, pageId: string, signal: AbortSignal): Promise<PageResult> {
  // Pages of other areas are already queued when the first one learns of it.
  if (open.modelUnusable) throw new ModelError("rejected", open.modelUnusable);
  const { outcome, gaps, tokens } = await reviewPage(open.audit, runId, pageId, signal);
  if (tokens > 0) open.modelHasAnswered = true;
  metricMeter.createCounter("docs_audit_pages", undefined, "Pages reviewed, by outcome").add(1, { outcome });
  metricMeter.createCounter("docs_audit_tokens", undefined, "Model tokens of the pages reviewed").add(tokens);
  return { outcome, gaps, tokens };
}

async function judgeReview(open: OpenAudit, error: ModelError, tally: Tally, isAttended: boolean): Promise<Verdict> {
  if (open.modelUnusable) return { type: FAILURE.modelUnusable, message: open.modelUnusable };
  const { kind } = error;
  metricMeter.createCounter("docs_audit_model_errors", undefined, "Failed model calls, by kind").add(1, { kind });
  tally.hasAnswered ||= open.modelHasAnswered;
  const verdict = await judgeModelError(error, tally, { isAttended, isUp: () => probe(open) });
  open.modelHasAnswered ||= tally.hasAnswered;
  if (verdict.type === FAILURE.modelUnusable) open.modelUnusable = verdict.message;
  return verdict;
}

/** Pages that fail together share one probe. */
function probe(open: OpenAudit): Promise<boolean> {
  open.probe ??= probeModel(open.workspace)
    .then(
      () => true,
      () => false,
    )
    .finally(() => {
      open.probe = undefined;
    });
  return open.probe;
}

function handOn({ message }: WorkspaceNotVisible, tally: Tally): Verdict {
  log.error(message);
  tally.blind++;
  return { type: FAILURE.workspaceNotVisible, message, retryInMs: tally.blind < MAX_BLIND_ATTEMPTS ? 200 : undefined };
}

function withoutSecrets(text: string, { env, config }: Workspace): string {
  return Object.entries(env)
    .filter(([name]) => /KEY|TOKEN|SECRET|PASSWORD/i.test(name) || name === config.notify?.url_env)
    .reduce((rest, [name, value]) => (value && value.length >= 8 ? rest.replaceAll(value, `[${name}]`) : rest), text);
}
