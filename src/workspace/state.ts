import path from "node:path";
import { z } from "zod";
import { own } from "./ids.js";
import { coverageSchema } from "./runs.js";
import { readStored, writeStored } from "./store.js";
import type { Workspace } from "./workspace.js";

const cursor = z.int().min(0).default(0);

// Loose objects keep what the original, or a person, stored beside our keys.
const areaStateSchema = z.looseObject({
  page_fingerprints: z.record(z.string(), z.string()).default({}),
  rotation_index: cursor,
  /** Pages that failed or did not fit the budget, and since when. They go first. */
  owed_pages: z.record(z.string(), z.string()).default({}),
  last_completed_run: z.string().optional(),
  last_selected_pages: z.array(z.string()).optional(),
  last_changed_pages: z.array(z.string()).optional(),
  last_report_path: z.string().optional(),
  completed_at: z.string().optional(),
});

const stateSchema = z.looseObject({
  area_selection: z
    .looseObject({
      rotation_index: cursor,
      /** For each area, how many audits have passed it over since it was last taken. */
      waits: z.record(z.string(), z.int()).default({}),
      last_audit: z.string().optional(),
    })
    .prefault({}),
  areas: z.record(z.string(), areaStateSchema).default({}),
});

const pageStateSchema = z.object({
  title: z.string(),
  path: z.string(),
  coverage: coverageSchema,
  reviewed_at: z.string(),
  /** The model and prompts that `memory` holds for. */
  reviewer: z.string().optional(),
  /** What a model has seen of the page; `evidence/` gives it its shape. */
  memory: z.looseObject({}).optional(),
});

const pageStatesSchema = z.object({ pages: z.record(z.string(), pageStateSchema) });

export type State = z.output<typeof stateSchema>;
export type AreaState = z.output<typeof areaStateSchema>;
export type PageState = z.output<typeof pageStateSchema>;

export function readState(workspace: Workspace): State {
  return readStored(workspace.paths.stateFile, stateSchema) ?? stateSchema.parse({});
}

/** The caller holds the state lock. */
export function updateState(workspace: Workspace, change: (state: State) => void): void {
  const state = readState(workspace);
  change(state);
  writeStored(workspace.paths.stateFile, state);
}

export function areaStateOf(state: State, area: string): AreaState {
  return own(state.areas, area) ?? areaStateSchema.parse({});
}

/** By page id: each page's last review, which outlives the run that made it. */
export function readPageStates(workspace: Workspace, area: string): Record<string, PageState> {
  return readStored(pageStatesFile(workspace, area), pageStatesSchema)?.pages ?? {};
}

/** The caller holds the state lock. */
export function writePageStates(workspace: Workspace, area: string, pages: Record<string, PageState>): void {
  writeStored(pageStatesFile(workspace, area), { pages });
}

function pageStatesFile(workspace: Workspace, area: string): string {
  return path.join(workspace.paths.state, "pages", `${area}.json`);
}
