import fs from "node:fs";
import path from "node:path";
import { AuditError, codeOf, UsageError } from "../common/errors.js";
import { readEntries, recordRun } from "../findings/ledger.js";
import { modelSettings } from "../model/settings.js";
import { findingsJson } from "../reports/json.js";
import { relativePath } from "../repos/paths.js";
import { own } from "../workspace/ids.js";
import { withStateLock } from "../workspace/lock.js";
import { listFolders, type RunMetadata, runFolders, writeMetadata } from "../workspace/runs.js";
import {
  type AreaState,
  areaStateOf,
  readPageStates,
  readState,
  updateState,
  writePageStates,
} from "../workspace/state.js";
import { writeAtomic, writeStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { pageStatesAfter } from "./page-states.js";
import { ledgerRun } from "./report-run.js";
import { RunFolder } from "./run-folder.js";

/**
 * Publishes a run that has a `report.md`, and returns its folder. One rename publishes it; the ledger and the state
 * follow. Each of those writes can be repeated, and the run's `work/` folder stays until all are done.
 */
export function completeRun(workspace: Workspace, runId: string): Promise<string> {
  const { published } = runFolders(workspace, runId);
  return withStateLock(workspace, async () => {
    if (!fs.existsSync(published)) publish(workspace, RunFolder.pending(workspace, runId), published);
    const folder = new RunFolder(published);
    if (folder.isUnrecorded()) await record(workspace, folder);
    folder.markRecorded();
    return published;
  });
}

/** Records runs whose `complete` was killed after publishing them. */
export async function finishInterrupted(workspace: Workspace): Promise<void> {
  for (const runId of listFolders(workspace.paths.runs)) {
    if (new RunFolder(path.join(workspace.paths.runs, runId)).isUnrecorded()) await completeRun(workspace, runId);
  }
}

export function pointLatestAt(workspace: Workspace, dir: string, run: { area?: string; completed_at?: string }): void {
  const { area, completed_at } = run;
  writeStored(workspace.paths.latestRun, {
    run_id: path.basename(dir),
    area,
    run_dir: dir,
    report_path: path.join(dir, "report.md"),
    completed_at,
  });
}

function publish(workspace: Workspace, folder: RunFolder, published: string): void {
  const metadata = folder.metadata();
  if (!fs.existsSync(folder.file("report.md"))) {
    throw new UsageError(
      `${folder.file("report.md")} does not exist. Write it, or run "docs-audit review --run-id ${metadata.run_id}".`,
    );
  }
  // State that we would refuse later must stop us while the run is still pending.
  readState(workspace);
  readPageStates(workspace, metadata.area);
  readEntries(workspace, metadata.area);
  if (metadata.mode === undefined) {
    metadata.mode = "external";
    for (const page of Object.values(metadata.pages)) {
      if (page.why !== "not_selected" && page.outcome === "not_reviewed") page.outcome = "reviewed";
    }
  }
  if (!fs.existsSync(folder.file("findings.json"))) writeAtomic(folder.file("findings.json"), findingsJson([]));
  writeMetadata(folder.dir, { ...metadata, status: "completed", completed_at: new Date().toISOString() });
  try {
    fs.mkdirSync(path.dirname(published), { recursive: true });
    fs.renameSync(folder.dir, published);
  } catch (error) {
    const remedy =
      codeOf(error) === "EXDEV"
        ? "Keep artifacts_dir and pending_artifacts_dir on one file system"
        : "Check the disk and the folder's permissions";
    throw new AuditError(`Cannot move ${folder.dir} to ${published} (${codeOf(error)}). ${remedy}, then run again.`);
  }
}

async function record(workspace: Workspace, folder: RunFolder): Promise<void> {
  const metadata = folder.metadata();
  recordRun(workspace, ledgerRun(metadata, folder.result() ?? { found: [], resolved: folder.work().resolved }));
  writePageStates(workspace, metadata.area, await pageStatesAfter(workspace, folder, metadata));
  let isNewest = false;
  updateState(workspace, (state) => {
    const before = areaStateOf(state, metadata.area);
    // Ids sort by time. A run that was left pending must not turn back what a later one recorded.
    isNewest = metadata.run_id >= (before.last_completed_run ?? "");
    if (isNewest) state.areas[metadata.area] = areaStateAfter(workspace, folder, metadata, before);
  });
  if (isNewest) pointLatestAt(workspace, folder.dir, metadata);
}

function areaStateAfter(workspace: Workspace, folder: RunFolder, run: RunMetadata, before: AreaState): AreaState {
  // Rules cannot stand in for a model that is configured.
  const paysDebts = run.mode !== "rules" || modelSettings(workspace) === undefined;
  const fingerprints: AreaState["page_fingerprints"] = {};
  const owed: AreaState["owed_pages"] = {};
  for (const [id, { why, outcome }] of Object.entries(run.pages)) {
    const isDone = why === "not_selected" || ["reviewed", "up_to_date", "missing"].includes(outcome);
    const fingerprint = own(isDone ? run.page_fingerprints : before.page_fingerprints, id);
    if (fingerprint !== undefined) fingerprints[id] = fingerprint;
    const owedSince = own(before.owed_pages, id) ?? (isDone ? undefined : run.prepared_at);
    if (owedSince !== undefined && !(isDone && paysDebts)) owed[id] = owedSince;
  }
  return {
    ...before,
    page_fingerprints: fingerprints,
    rotation_index: run.rotation.next_index,
    owed_pages: owed,
    last_completed_run: run.run_id,
    last_selected_pages: run.selected_pages,
    last_changed_pages: run.changed_pages,
    last_report_path: relativePath(workspace.root, folder.file("report.md")),
    completed_at: run.completed_at,
  };
}
