import { createPace } from "../common/pace.js";
import { afterReview } from "../evidence/memory.js";
import { own } from "../workspace/ids.js";
import type { RunMetadata } from "../workspace/runs.js";
import { type PageState, readPageStates } from "../workspace/state.js";
import type { Workspace } from "../workspace/workspace.js";
import type { RunFolder } from "./run-folder.js";

/** What is remembered of each page of an area once `run` is published. */
export async function pageStatesAfter(
  workspace: Workspace,
  folder: RunFolder,
  run: RunMetadata,
): Promise<Record<string, PageState>> {
  const before = readPageStates(workspace, run.area);
  const { reviewer } = folder.work();
  const after: Record<string, PageState> = {};
  const pace = createPace();
  for (const [id, { title, path, coverage, outcome }] of Object.entries(run.pages)) {
    await pace();
    const old = own(before, id);
    const isNews = ["reviewed", "up_to_date"].includes(outcome) && run.prepared_at >= (old?.reviewed_at ?? "");
    if (old) after[id] = old;
    if (!isNews) continue;
    const state = { ...old, title, path, coverage, reviewed_at: run.prepared_at };
    after[id] = state;
    if (run.mode === "rules") continue;
    const memory = afterReview(folder.plan(id).memory, folder.unitsShown(id), folder.review(id)?.read);
    after[id] = { ...state, reviewer, memory };
  }
  return after;
}
