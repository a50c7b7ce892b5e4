import { UsageError } from "../common/errors.js";
import { shrinkBundle } from "../evidence/bundle.js";
import { inquire, type Setting } from "../inquiry/inquire.js";
import type { Round } from "../inquiry/round.js";
import { BudgetSpent } from "../model/budget.js";
import { Conversation } from "../model/conversation.js";
import { ModelError } from "../model/errors.js";
import { modelSettings } from "../model/settings.js";
import { tokensOf } from "../model/usage.js";
import type { PageOutcome } from "../workspace/runs.js";
import type { Audit } from "./context.js";
import { readGaps, writeClaims } from "./gaps/outputs.js";
import { type PageRequest, type Review, reviewOpening } from "./gaps/questions.js";
import { codebaseFor, settle, shownIn } from "./gaps/settle.js";
import { type PageReview, RunFolder } from "./run-folder.js";

export interface PageResult {
  outcome: PageOutcome["outcome"];
  gaps: number;
  tokens: number;
  /** Rounds of look-ups. */
  rounds?: number;
}

/** Has the model review one page of a pending run. Throws `ModelError`; a repeat pays only for what is unanswered. */
export async function reviewPage(
  audit: Audit,
  runId: string,
  pageId: string,
  signal?: AbortSignal,
  onRound?: Setting["onRound"],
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
    const { review, rounds } = await askAboutPage(audit, folder, pageId, { conversation, onRound });
    writeClaims(folder, pageId, review);
    const settled = await settle(audit, folder, pageId, review, { conversation, rounds });
    return { ...record(settled), rounds: rounds.length };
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
  setting: Pick<Setting, "conversation" | "onRound">,
): Promise<{ review: Review; rounds: Round[] }> {
  const requests = folder.requests(pageId);
  const codebase = await codebaseFor(audit, folder.plan(pageId).place);
  const answers: Review[] = [];
  const rounds: Round[] = [];
  for (let request = requests[0]; request; request = requests[answers.length]) {
    try {
      const transcript = folder.roundsFile(pageId, answers.length);
      const opening = reviewOpening(audit.workspace, request);
      const inquiry = await inquire(opening, { ...setting, codebase, transcript, shown: shownIn(request) });
      answers.push(inquiry.answer);
      rounds.push(...inquiry.rounds);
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
  const review = {
    code_claims: answers.flatMap((answer) => answer.code_claims),
    doc_claims: answers.flatMap((answer) => answer.doc_claims),
    candidates: answers.flatMap((answer) => answer.candidates),
    gaps: answers.flatMap((answer) => answer.gaps),
    covered: answers.flatMap((answer) => answer.covered),
  };
  return { review, rounds };
}
