import { sum } from "../common/collections.js";
import { firstQuestion } from "../inquiry/inquire.js";
import { mostTokens } from "../inquiry/limits.js";
import { promptTokens } from "../model/question.js";
import type { PageOutcome } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Audit } from "./context.js";
import { draftRun, pagesToReview } from "./draft-run.js";
import { type PageRequest, reviewerOf, reviewOpening } from "./gaps/questions.js";
import type { Plan } from "./plan-file.js";

export interface PageEstimate {
  area: string;
  page_id: string;
  why: PageOutcome["why"];
  /** Opening requests. */
  calls: number;
  /** The most rounds of look-ups that may follow them, each one more call. */
  rounds: number;
  /** Prompt tokens, if the model looks up all that it may. */
  tokens: number;
  /** Prompt tokens, if it looks nothing up. */
  opening_tokens: number;
}

type Cost = Omit<PageEstimate, "area" | "page_id" | "why">;

/** What a model would be sent for each page that the area's next run selects. */
export async function estimateArea(
  audit: Audit,
  area: string,
  { mode, deep }: Pick<Plan, "mode" | "deep">,
  signal?: AbortSignal,
): Promise<PageEstimate[]> {
  const { workspace } = audit;
  const costs = new Map<string, Cost>();
  const draft = await draftRun(audit, area, {
    reviewer: mode === "model" ? reviewerOf(workspace) : undefined,
    deep,
    signal,
    onPage: (pageId, requests) => costs.set(pageId, costOf(workspace, requests)),
  });
  const toReview = new Set(pagesToReview(draft));
  return draft.selected_pages.map((id) => ({
    area,
    page_id: id,
    why: draft.pages[id]?.why ?? "rotation",
    ...((toReview.has(id) && costs.get(id)) || costOf(workspace, [])),
  }));
}

function costOf(workspace: Workspace, requests: PageRequest[]): Cost {
  const inquiries = requests.map((request) => {
    const opening = reviewOpening(workspace, request);
    return { first: firstQuestion(workspace, opening), limits: opening.limits };
  });
  return {
    calls: inquiries.length,
    rounds: sum(inquiries, ({ limits }) => limits.rounds),
    tokens: sum(inquiries, ({ first, limits }) => mostTokens(first, limits)),
    opening_tokens: sum(inquiries, ({ first }) => promptTokens(first)),
  };
}
