import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { jobsFolder } from "../jobs/folder.js";
import { pruneCache } from "../workspace/cache.js";
import { withStateLock } from "../workspace/lock.js";
import { listFolders, timeOfId } from "../workspace/runs.js";
import { readState, updateState } from "../workspace/state.js";
import { readStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { finishInterrupted, pointLatestAt } from "./complete.js";

const DAY_MS = 86_400_000;
/** An audit that was stopped can still be resumed, so what it needs outlives a short `--days`. */
const UNFINISHED_DAYS = 30;
const POINTERS = [
  "last_completed_run",
  "last_selected_pages",
  "last_changed_pages",
  "last_report_path",
  "completed_at",
] as const;

export interface Cleanup {
  cutoff: string;
  days: number;
  dry_run: boolean;
  deleted_run_ids: string[];
  kept_run_ids: string[];
}

/** Deletes old runs and what only they needed. The ledger is never touched. */
export async function cleanup(workspace: Workspace, days: number, dryRun: boolean): Promise<Cleanup> {
  const { runs, pending, audits, answers } = workspace.paths;
  if (!dryRun) await finishInterrupted(workspace);
  return withStateLock(workspace, () => {
    readState(workspace);
    const deleted = olderThan(days, runs);
    const kept = listFolders(runs).filter((id) => !deleted.includes(id));
    if (!dryRun) {
      const longer = Math.max(days, UNFINISHED_DAYS);
      remove(runs, deleted);
      repairPointers(workspace, kept);
      remove(pending, olderThan(longer, pending));
      remove(audits, olderThan(longer, audits));
      remove(jobsFolder(workspace), olderThan(longer, jobsFolder(workspace)));
      remove(answers, writtenBefore(longer, answers));
      pruneCache(workspace, longer);
    }
    const cutoff = new Date(Date.now() - days * DAY_MS).toISOString();
    return { cutoff, days, dry_run: dryRun, deleted_run_ids: deleted, kept_run_ids: kept };
  });
}

/** Only folders that are named like a run, or hold one: the user may keep other things here. */
function olderThan(days: number, parent: string): string[] {
  return listFolders(parent).filter((id) => {
    const time = timeOfId(id) ?? fs.statSync(path.join(parent, id, "metadata.json"), { throwIfNoEntry: false })?.mtime;
    return time !== undefined && time.getTime() < Date.now() - days * DAY_MS;
  });
}

function writtenBefore(days: number, parent: string): string[] {
  const names = fs.existsSync(parent) ? fs.readdirSync(parent) : [];
  return names.filter(
    (name) =>
      (fs.statSync(path.join(parent, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity) <
      Date.now() - days * DAY_MS,
  );
}

function remove(parent: string, names: string[]): void {
  for (const name of names) fs.rmSync(path.join(parent, name), { recursive: true, force: true });
}

function repairPointers(workspace: Workspace, kept: string[]): void {
  const { runs, latestRun } = workspace.paths;
  const isGone = (runId: string | undefined): boolean => runId !== undefined && !kept.includes(runId);
  if (Object.values(readState(workspace).areas).some((area) => isGone(area.last_completed_run))) {
    updateState(workspace, ({ areas }) => {
      for (const area of Object.values(areas).filter((area) => isGone(area.last_completed_run))) {
        for (const key of POINTERS) delete area[key];
      }
    });
  }
  if (!isGone(readStored(latestRun, z.object({ run_id: z.string() }), "Delete it.")?.run_id)) return;
  const newest = kept.map((id) => path.join(runs, id)).findLast((dir) => fs.existsSync(path.join(dir, "report.md")));
  if (newest === undefined) {
    fs.rmSync(latestRun);
    return;
  }
  // The run may be one of the original's, whose metadata has little else in common with ours.
  const run = readStored(
    path.join(newest, "metadata.json"),
    z.object({ area: z.string().optional(), completed_at: z.string().optional() }),
  );
  pointLatestAt(workspace, newest, run ?? {});
}
