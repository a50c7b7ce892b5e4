import { KnownError } from "../common/errors.js";
import { followSubjects } from "../findings/follow.js";
import { budgetOf } from "../model/budget.js";
import { requireAreas } from "../workspace/manifest.js";
import { readState } from "../workspace/state.js";
import { finishInterrupted } from "./complete.js";
import type { Audit } from "./context.js";
import { estimateArea } from "./estimate.js";
import { reviewerOf } from "./gaps/questions.js";
import { findPlan, type Plan, writePlan } from "./plan-file.js";
import { snapshotRepos } from "./repos.js";
import { selectForAudit } from "./select-areas.js";

export interface AuditRequest {
  /** Exactly these areas. */
  areas?: string[];
  /** Every enabled area, whatever the selection mode. */
  all?: boolean;
  refresh?: boolean;
  noLlm?: boolean;
  deep?: boolean;
  signal?: AbortSignal;
}

export interface AuditPlan {
  areas: string[];
  checks: boolean;
  mode: Plan["mode"];
  concurrency: number;
}

/** Refreshes the repositories and selects the areas. Later steps read the stored plan, and a repeat returns it. */
export async function planAudit(audit: Audit, request: AuditRequest): Promise<AuditPlan> {
  const { config } = audit.workspace;
  let plan = findPlan(audit);
  if (!plan) {
    await finishInterrupted(audit.workspace);
    const refresh = await snapshotRepos(audit.workspace, request);
    await followSubjects(audit.workspace, audit.id, request.signal);
    plan = { ...(await decide(audit, request)), refresh };
    await holdBudgetForOwedPages(audit, plan, request.signal);
    writePlan(audit, plan);
  }
  return { areas: plan.areas, checks: config.checks.weekly, mode: plan.mode, concurrency: config.model.concurrency };
}

/** What an audit of the repositories, as they are, would take on. */
export async function decide(
  audit: Audit,
  { areas = [], all, noLlm, deep = false, signal }: AuditRequest,
): Promise<Omit<Plan, "refresh">> {
  const reviewer = noLlm ? undefined : reviewerOf(audit.workspace);
  const mode = reviewer === undefined ? "rules" : "model";
  if (areas.length > 0) return { areas: [...new Set(areas)], mode, deep };
  if (all) return { areas: requireAreas(audit.workspace), mode, deep };
  const selection = await selectForAudit(audit, reviewer, signal);
  return { areas: selection.selected_areas, mode, deep, selection };
}

/** Areas run in parallel, so order alone could not put last time's deferred pages first. */
async function holdBudgetForOwedPages(audit: Audit, plan: Plan, signal: AbortSignal | undefined): Promise<void> {
  const budget = budgetOf(audit.workspace, audit.id);
  if (!budget || plan.mode === "rules") return;
  const owed: { subject: string; promptTokens: number; since: string }[] = [];
  for (const [area, { owed_pages }] of Object.entries(readState(audit.workspace).areas)) {
    if (!plan.areas.includes(area) || Object.keys(owed_pages).length === 0) continue;
    const pages = await estimateArea(audit, area, plan, signal).catch((error: unknown) => {
      // The area's own run will report it.
      if (error instanceof KnownError) return [];
      throw error;
    });
    for (const { page_id, tokens, calls } of pages.filter(({ why, calls }) => why === "deferred" && calls > 0)) {
      owed.push({ subject: `${area}/${page_id}`, promptTokens: tokens / calls, since: owed_pages[page_id] ?? "" });
    }
  }
  await budget.hold(owed.sort((a, b) => a.since.localeCompare(b.since)));
}
