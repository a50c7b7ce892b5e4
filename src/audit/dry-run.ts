import { sum } from "../common/collections.js";
import { newAuditId } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import { openAudit } from "./context.js";
import { estimateArea, type PageEstimate } from "./estimate.js";
import { type AuditRequest, decide } from "./plan.js";
import type { Plan } from "./plan-file.js";

export interface DryRun {
  /** In `rules` mode nothing would be sent; the figures then say what a model would get. */
  mode: Plan["mode"];
  pages: PageEstimate[];
  tokens: number;
}

/** What an audit would send. It pulls nothing, sends nothing and writes only the parse cache. */
export async function dryRun(workspace: Workspace, request: Omit<AuditRequest, "refresh">): Promise<DryRun> {
  const audit = openAudit(workspace, newAuditId());
  const plan = await decide(audit, request);
  const pages: PageEstimate[] = [];
  for (const area of plan.areas) pages.push(...(await estimateArea(audit, area, plan, request.signal)));
  return { mode: plan.mode, pages, tokens: sum(pages, (page) => page.tokens) };
}
