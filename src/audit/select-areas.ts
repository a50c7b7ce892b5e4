import { KnownError } from "../common/errors.js";
import { withStateLock } from "../workspace/lock.js";
import { enabledAreas, requireAreas } from "../workspace/manifest.js";
import { newAuditId } from "../workspace/runs.js";
import { readState, updateState } from "../workspace/state.js";
import type { Workspace } from "../workspace/workspace.js";
import { chooseAreas, waitsAfter } from "./area-choice.js";
import { AreaHistory } from "./area-history.js";
import { type Audit, openAudit } from "./context.js";
import { reviewerOf } from "./gaps/questions.js";
import type { Plan } from "./plan-file.js";
import { type RefreshRequest, snapshotRepos } from "./repos.js";

interface AreaStatus {
  changed_pages: string[];
  page_count: number;
  /** Pages failed or were deferred last time. */
  owed_pages: string[];
}

type AreaSelection = NonNullable<Plan["selection"]>;

/** The `select-areas` step. It looks into every area, and answers with every key that the original prints. */
export async function selectAreasStep(
  workspace: Workspace,
  request: RefreshRequest & { advance?: boolean },
): Promise<object> {
  const audit = openAudit(workspace, newAuditId());
  const enabled = requireAreas(workspace);
  for (const area of enabled) audit.manifest(area);
  const refresh = await snapshotRepos(workspace, request);
  const statuses = new Map<string, AreaStatus>();
  for (const area of enabled) statuses.set(area, await areaStatus(audit, area, reviewerOf(workspace)));
  const selection = selectAreas(
    workspace,
    [...statuses].flatMap(([area, status]) => (isDue(status) ? area : [])),
  );
  if (request.advance) await advanceAreas(audit, selection);
  const { mode, areas_per_run = enabled.length } = workspace.config.area_selection;
  return {
    created_at: new Date().toISOString(),
    mode,
    areas_per_run,
    enabled_areas: enabled,
    ...selection,
    area_status: Object.fromEntries(statuses),
    refresh,
    advanced: request.advance ?? false,
  };
}

async function areaStatus(
  audit: Audit,
  area: string,
  reviewer: string | undefined,
  signal?: AbortSignal,
): Promise<AreaStatus> {
  const manifest = audit.manifest(area);
  const history = new AreaHistory(audit.workspace, area, reviewer);
  const changed: string[] = [];
  for await (const survey of audit.evidence.survey(manifest, signal)) {
    if (await history.hasChanged(survey)) changed.push(survey.page.id);
  }
  const owed = history.owed().filter((id) => manifest.pages.some((page) => page.id === id));
  return { changed_pages: changed, page_count: manifest.pages.length, owed_pages: owed };
}

function isDue(status: AreaStatus): boolean {
  return status.changed_pages.length > 0 || status.owed_pages.length > 0;
}

/** Selects for an audit, looking into areas only where the mode needs to know what changed. */
export async function selectForAudit(
  audit: Audit,
  reviewer: string | undefined,
  signal?: AbortSignal,
): Promise<AreaSelection> {
  const { workspace } = audit;
  const changed: string[] = [];
  for (const area of workspace.config.area_selection.mode === "changed_first_rotate" ? requireAreas(workspace) : []) {
    try {
      if (isDue(await areaStatus(audit, area, reviewer, signal))) changed.push(area);
    } catch (error) {
      if (!(error instanceof KnownError)) throw error;
      // Its own run will fail and say why, without stopping the others.
      changed.push(area);
    }
  }
  return selectAreas(workspace, changed);
}

function selectAreas(workspace: Workspace, changed: string[]): AreaSelection {
  const enabled = requireAreas(workspace);
  const { mode, areas_per_run: perRun = enabled.length } = workspace.config.area_selection;
  const cursor = readState(workspace).area_selection;
  const { selected, nextIndex } = chooseAreas({ mode, enabled, changed, perRun }, cursor);
  return {
    changed_areas: changed,
    selected_areas: selected,
    rotation: { previous_index: cursor.rotation_index, next_index: nextIndex },
  };
}

/** Moves the area cursor on, once per audit. */
export function advanceAreas({ workspace, id }: Audit, selection: AreaSelection): Promise<void> {
  return withStateLock(workspace, () =>
    updateState(workspace, (state) => {
      if (state.area_selection.last_audit === id) return;
      state.area_selection = {
        ...state.area_selection,
        rotation_index: selection.rotation.next_index,
        waits: waitsAfter(enabledAreas(workspace), selection.selected_areas, state.area_selection.waits),
        last_audit: id,
        last_selected_areas: selection.selected_areas,
        last_changed_areas: selection.changed_areas,
        selected_at: new Date().toISOString(),
      };
    }),
  );
}
