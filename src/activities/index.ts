import { loadWorkspace, type Workspace } from "../workspace/workspace.js";
import { type AuditActivities, auditActivities } from "./audit.js";
import { type FixActivities, fixActivities } from "./fix.js";
import { type JobActivities, jobActivities } from "./jobs.js";
import { requireVisible } from "./open-work.js";
import { Runner } from "./runner.js";

/** Histories hold these names, arguments and results: add optional keys, and change nothing. */
export type Activities = AuditActivities & JobActivities & FixActivities;

/** A worker that outlives its work reads the config anew. One that serves a single job keeps what its command read. */
export function createActivities(initial: Workspace, { isForOneJob = false } = {}): Activities {
  const runner = new Runner(initial, () => (isForOneJob ? initial : loadWorkspace(requireVisible(initial.configFile))));
  return { ...auditActivities(runner), ...jobActivities(runner), ...fixActivities(runner) };
}
