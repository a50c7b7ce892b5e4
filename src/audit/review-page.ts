import { UsageError } from "../common/errors.js";
import { shrinkBundle } from "../evidence/bundle.js";
import { BudgetSpent } from "../model/budget.js";
import { Conversation } from "../model/conversation.js";
import { ModelError } from "../model/errors.js";
import { modelSettings } from "../model/settings.js";
import { tokensOf } from "../model/usage.js";
import { readRepoFile } from "../repos/text.js";
import type { PageOutcome } from "../workspace/runs.js";
import type { Audit } from "./context.js";
import { judgeGaps } from "./gaps/judge.js";
import { readGaps, type Verdicts, writeClaims, writeGaps } from "./gaps/outputs.js";
import { type PageRequest, type Review, reviewQuestion } from "./gaps/questions.js";
import { confirmed, ruleFinding } from "./gaps/rule-findings.js";
import { type CheckedGap, isInvented, isKept, type PageUnderReview, verifyCovered, verifyGaps } from "./gaps/verify.js";
import { type PageReview, RunFolder } from "./run-folder.js";

export interface PageResult {
  outcome: PageOutcome["outcome"];
  gaps: number;
  tokens: number;
}

/** Has the model review one page of a pending run. Throws `ModelError`; a repeat pays only for what is unanswered. */
export async function reviewPage(
  audit: Audit,
  runId: string,
  pageId: string,
  signal?: AbortSignal,
): Promise<PageResult> {
  const { workspace } = audit;
  const settings = modelSettings(workspace);
  if (!settings)
    throw new ModelError(
      "auth",
      "This process has no model configured. Set OPENAI_API_KEY or OPENAI_BASE_URL for every worker.",
    );
  const folder = RunFolder.pending(workspace, runId);
  const conversation = new Conversation({
    workspace,
    settings,
    auditId: audit.id,
    subject: `${folder.work().area}/${pageId}`,
    signal,
  });
  const record = (review: Omit<PageReview, "usage">): PageResult => {
    folder.writeReview(pageId, { ...review, usage: conversation.usage });
    return { outcome: review.outcome, gaps: review.findings.length, tokens: tokensOf(conversation.usage) };
  };
  try {
    const review = await askAboutPage(audit, folder, pageId, conversation);
    writeClaims(folder, pageId, review);
    return record(
      await settle(audit, folder, pageId, review, (page, gaps) => judgeGaps(workspace, conversation, page, gaps)),
    );
  } catch (error) {
    if (error instanceof BudgetSpent) return record({ outcome: "deferred", findings: [], resolved: [] });
    if (error instanceof ModelError) record({ outcome: "failed", error: error.message, findings: [], resolved: [] });
    throw error;
  }
}

/** Puts what an agent wrote for a page through the code checks. A page with no answer is left unreviewed. */
export async function reviewFromFiles(audit: Audit, runId: string, pageId: string): Promise<void> {
  const folder = RunFolder.pending(audit.workspace, runId);
  try {
    const verdicts = readGaps(folder, pageId);
    if (verdicts) folder.writeReview(pageId, await settle(audit, folder, pageId, verdicts));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    folder.writeReview(pageId, { outcome: "failed", error: error.message });
  }
}

/** Records pages whose retries ran out. */
export function failPage(audit: Audit, runId: string, pageIds: string[], message: string): void {
  const folder = RunFolder.pending(audit.workspace, runId);
  for (const pageId of pageIds) {
    const last = folder.review(pageId);
    if (last?.outcome !== "reviewed")
      folder.writeReview(pageId, { outcome: "failed", error: message, usage: last?.usage });
  }
}

/** One answer for all of a page's bundles. A bundle that overflows is shrunk on disk, which stays what was shown. */
async function askAboutPage(
  audit: Audit,
  folder: RunFolder,
  pageId: string,
  conversation: Conversation,
): Promise<Review> {
  const requests = folder.requests(pageId);
  const answers: Review[] = [];
  for (let request = requests[0]; request; request = requests[answers.length]) {
    try {
      answers.push(await conversation.ask(reviewQuestion(audit.workspace, request)));
    } catch (error) {
      const isOverflow = error instanceof ModelError && error.kind === "overflow";
      const [smaller, ...rest] = (isOverflow && shrinkBundle(request)) || [];
      if (!smaller) throw error;
      const put = (index: number, shrunk: PageRequest): void => {
        requests[index] = { ...shrunk, earlier: request?.earlier };
        folder.writeRequest(pageId, index, requests[index]);
      };
      // The later parts go first: after a kill, part of the page may be read twice, but none is lost.
      for (const part of rest) put(requests.length, part);
      put(answers.length, smaller);
    }
  }
  return {
    code_claims: answers.flatMap((answer) => answer.code_claims),
    doc_claims: answers.flatMap((answer) => answer.doc_claims),
    candidates: answers.flatMap((answer) => answer.candidates),
    gaps: answers.flatMap((answer) => answer.gaps),
    covered: answers.flatMap((answer) => answer.covered),
  };
}

/** Turns a reviewer's verdicts into findings, keeping only what the code can confirm. */
async function settle(
  audit: Audit,
  folder: RunFolder,
  pageId: string,
  verdicts: Verdicts,
  judge?: (page: PageUnderReview, gaps: CheckedGap[]) => Promise<CheckedGap[]>,
): Promise<Omit<PageReview, "usage">> {
  const { place, names, outdated } = folder.plan(pageId);
  const requests = folder.requests(pageId);
  const ruleFindings = names
    .flatMap(({ group, isCandidate }) => (isCandidate && confirmed(group, verdicts.candidates)) || [])
    .map((group) => ruleFinding(group, place));
  let checked: CheckedGap[] = [];
  if (verdicts.gaps.length > 0) {
    const manifest = audit.manifest(place.area);
    const source = readRepoFile(manifest.docsRepo.root, place.path);
    const docs = await audit.evidence.docs(manifest);
    const isPrivate = (repo: string): boolean => audit.workspace.repos.get(repo)?.isPrivate ?? false;
    const page = { place, source: source.ok ? source.text : "", requests, docs, ruleFindings, isPrivate };
    checked = verifyGaps(verdicts.gaps, page);
    if (judge) checked = await judge(page, checked);
  }
  writeGaps(folder, pageId, verdicts, checked);
  const covered = verifyCovered(verdicts.covered, requests).map((id) => ({
    id,
    reason: "A review saw that the docs now cover it.",
  }));
  return {
    outcome: "reviewed",
    findings: [...checked.filter(isKept).map(({ finding }) => finding), ...ruleFindings],
    resolved: [...covered, ...outdated],
    isInvented: checked.length > 0 && checked.every(isInvented),
  };
}
