import { sum } from "../common/collections.js";
import { promptTokens } from "../model/question.js";
import type { PageOutcome } from "../workspace/runs.js";
import type { Audit } from "./context.js";
import { draftRun, pagesToReview } from "./draft-run.js";
import { reviewerOf, reviewQuestion } from "./gaps/questions.js";
import type { Plan } from "./plan-file.js";

export interface PageEstimate {
  area: string;
  page_id: string;
  why: PageOutcome["why"];
  /** Review calls. A page with gaps takes a small one more, which cannot be known beforehand. */
  calls: number;
  /** Prompt tokens. */
  tokens: number;
}

/** What a model would be sent for each page that the area's next run selects. */
export async function estimateArea(
  audit: Audit,
  area: string,
  { mode, deep }: Pick<Plan, "mode" | "deep">,
  signal?: AbortSignal,
): Promise<PageEstimate[]> {
  const { workspace } = audit;
  const costs = new Map<string, { calls: number; tokens: number }>();
  const draft = await draftRun(audit, area, {
    reviewer: mode === "model" ? reviewerOf(workspace) : undefined,
    deep,
    signal,
    onPage(pageId, requests) {
      costs.set(pageId, {
        calls: requests.length,
        tokens: sum(requests, (request) => promptTokens(reviewQuestion(workspace, request))),
      });
    },
  });
  const toReview = new Set(pagesToReview(draft));
  return draft.selected_pages.map((id) => ({
    area,
    page_id: id,
    why: draft.pages[id]?.why ?? "rotation",
    ...((toReview.has(id) && costs.get(id)) || { calls: 0, tokens: 0 }),
  }));
}
