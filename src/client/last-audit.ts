import fs from "node:fs";
import path from "node:path";
import { homeOf } from "../embedded/home.js";
import { runningServer } from "../embedded/running.js";
import { hasDatabase } from "../embedded/server.js";
import { listFolders } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import { configuredServer } from "./target.js";

/** The newest audit's `digest.json`, of those that have one. */
export function lastDigestFile(workspace: Workspace): string | undefined {
  return digestFiles(workspace).findLast((file) => fs.existsSync(file));
}

/** False when the files alone show that no audit is open, so that no server need be started to ask. */
export function mayHaveOpenAudit(workspace: Workspace): boolean {
  if (configuredServer(workspace) || runningServer(homeOf(workspace))) return true;
  const newest = digestFiles(workspace).at(-1);
  return newest !== undefined && !fs.existsSync(newest) && hasDatabase(homeOf(workspace));
}

export function mayHaveSchedule(workspace: Workspace): boolean {
  return configuredServer(workspace) !== undefined || hasDatabase(homeOf(workspace));
}

function digestFiles({ paths }: Workspace): string[] {
  return listFolders(paths.audits).map((id) => path.join(paths.audits, id, "digest.json"));
}
