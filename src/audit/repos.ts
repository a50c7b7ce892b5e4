import { UsageError } from "../common/errors.js";
import { refreshRepos } from "../repos/refresh.js";
import type { RepoStatus } from "../repos/status.js";
import { withLock } from "../workspace/lock.js";
import { ownFolders } from "../workspace/own-files.js";
import type { Note } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";

export interface RefreshRequest {
  refresh?: boolean;
  /** Only try the pulls out, and wait briefly. */
  rehearse?: boolean;
  simulateRefreshFailure?: string[];
  signal?: AbortSignal;
}

/** The state of every watched repository, after a pull if one is asked for. */
export function snapshotRepos(workspace: Workspace, request: RefreshRequest): Promise<RepoStatus[]> {
  const { refresh = false, rehearse, simulateRefreshFailure = [], signal } = request;
  const unknown = simulateRefreshFailure.find((name) => !workspace.repos.has(name));
  if (unknown !== undefined) {
    throw new UsageError(
      `${workspace.configFile} has no repository "${unknown}". It has: ${[...workspace.repos.keys()].join(", ")}.`,
    );
  }
  const snapshot = (): Promise<RepoStatus[]> =>
    refreshRepos([...workspace.repos.values()], {
      pull: refresh,
      rehearse,
      timeoutSeconds: Math.min(workspace.config.refresh.timeout_seconds, rehearse ? 20 : Infinity),
      ownFolders: ownFolders(workspace),
      simulateFailure: simulateRefreshFailure,
      signal,
    });
  return refresh ? withLock(workspace, "refresh", snapshot, signal) : snapshot();
}

/** Repositories that may be out of date. One with nothing to pull from is as new as it can be. */
export function refreshNotes(statuses: RepoStatus[]): Note[] {
  return statuses
    .filter(({ reason }) => reason !== undefined && !["missing", "not_git", "no_upstream"].includes(reason))
    .map(({ repo, message }) => ({ repo, message: `${repo} was not refreshed: ${message}.` }));
}
