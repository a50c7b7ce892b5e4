import path from "node:path";
import { createPace } from "../common/pace.js";
import { afterReview, unpack, type Watched } from "../evidence/memory.js";
import type { Finding } from "../findings/finding.js";
import { previewRun, type RecordedRun, type RunResult } from "../findings/ledger.js";
import { modelSettings } from "../model/settings.js";
import { findingsJson } from "../reports/json.js";
import { renderRunReport } from "../reports/run-report.js";
import { type Coverage, type RunMetadata, writeMetadata } from "../workspace/runs.js";
import { writeAtomic } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { ruleFinding } from "./gaps/rule-findings.js";
import type { PagePlan, PageReview, RunFindings, RunFolder } from "./run-folder.js";

const SHRUNK =
  "Some bundles did not fit the model's context and were shrunk. Give the model more context (on Ollama, OLLAMA_CONTEXT_LENGTH), or lower [evidence] bundle_kb.";
const INVENTED =
  'Most answers cited code that they were not shown, so "no gaps" means little here. Use a more capable model.';

export type ReviewMode = "rules" | "model" | "agent";

/** Gathers the pages' reviews into `findings.json` and `report.md`. The ledger is only read. */
export async function reportRun(
  workspace: Workspace,
  folder: RunFolder,
  mode: ReviewMode,
): Promise<{ metadata: RunMetadata; changes: RecordedRun }> {
  const metadata = folder.metadata();
  const found: Finding[] = [];
  const { resolved } = folder.work();
  const pace = createPace();
  const doubts = new Set<string>();
  const invented: boolean[] = [];
  for (const id of metadata.selected_pages) {
    await pace();
    const page = metadata.pages[id];
    if (!page || page.outcome === "missing") continue;
    const plan = folder.plan(id);
    const review = (mode === "rules" ? undefined : folder.review(id)) ?? withoutReviewer(plan, mode);
    Object.assign(page, { outcome: review.outcome, error: review.error, usage: review.usage });
    found.push(...review.findings);
    resolved.push(...review.resolved);
    if (mode === "rules" || review.outcome !== "reviewed") continue;
    const leftOut = plan.units - folder.unitsShown(id).length;
    page.coverage = coverageAfter(plan, folder.unitsShown(id), review.read);
    if (leftOut > 0) doubts.add(SHRUNK);
    invented.push(review.isInvented ?? false);
  }
  if (invented.filter(Boolean).length > Math.max(1, invented.length / 2)) doubts.add(INVENTED);
  metadata.notes = metadata.notes
    .filter(({ message }) => ![SHRUNK, INVENTED].includes(message))
    .concat([...doubts].map((message) => ({ message })));
  Object.assign(metadata, {
    status: "reviewed",
    mode,
    model: mode === "model" ? modelSettings(workspace)?.name : undefined,
  });

  const result = { found, resolved };
  const changes = previewRun(workspace, ledgerRun(metadata, result));
  folder.writeResult(result);
  writeMetadata(folder.dir, metadata);
  writeReports(workspace, folder.dir, metadata, changes);
  return { metadata, changes };
}

export function ledgerRun(metadata: RunMetadata, result: RunFindings): RunResult {
  const at = metadata.completed_at ?? new Date().toISOString();
  return { runId: metadata.run_id, scope: metadata.area, at, repos: metadata.refresh, ...result };
}

/** `report.md` comes last: it is what makes a run ready to publish. */
export function writeReports(workspace: Workspace, dir: string, metadata: RunMetadata, changes: RecordedRun): void {
  writeAtomic(path.join(dir, "findings.json"), findingsJson(changes.findings));
  writeAtomic(path.join(dir, "report.md"), renderRunReport(workspace, metadata, changes));
}

function withoutReviewer(plan: PagePlan, mode: ReviewMode): PageReview {
  if (mode === "rules")
    return {
      outcome: "reviewed",
      findings: plan.names.flatMap(({ group }) => (group.isLead ? [] : ruleFinding(group, plan.place))),
      resolved: [],
    };
  return { outcome: plan.needsReview ? "not_reviewed" : "up_to_date", findings: [], resolved: [] };
}

/** Less what had to be left out, and with what the model looked up, which bears on the page by that alone. */
function coverageAfter({ coverage, memory, units }: PagePlan, shown: string[], read: Watched | undefined): Coverage {
  const seen = afterReview(memory, shown, read).shown;
  const known = new Set([...unpack(memory.known), ...memory.shown, ...shown]);
  return {
    relevant: Math.max(coverage.relevant + seen.filter((id) => !known.has(id)).length, seen.length),
    fitted: Math.max(coverage.fitted - (units - shown.length), 0),
    reviewed: seen.length,
  };
}
