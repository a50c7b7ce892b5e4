import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import lockfile from "proper-lockfile";
import { codeOf } from "../common/errors.js";
import { cannotWrite } from "./store.js";
import type { Workspace } from "./workspace.js";

/** A holder touches its lock every two seconds; one silent for this long has died. */
const STALE_MS = 12_000;
const OPTIONS = { realpath: false, stale: STALE_MS, update: 2000 };

/** Runs `work` while no other task or process of this workspace holds the lock `name`. Not reentrant. */
export async function withLock<Result>(
  workspace: Workspace,
  name: string,
  work: () => Result | Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const release = await acquire(path.join(workspace.paths.locks, name), signal);
  try {
    return await work();
  } finally {
    // A lock that was taken over is no longer ours to release.
    await release().catch(() => {});
  }
}

/** Guards every read-change-write of the files under `state/`. */
export function withStateLock<Result>(workspace: Workspace, work: () => Result | Promise<Result>): Promise<Result> {
  return withLock(workspace, "state", work);
}

export function isLocked(workspace: Workspace, name: string): boolean {
  return lockfile.checkSync(path.join(workspace.paths.locks, name), OPTIONS);
}

async function acquire(file: string, signal?: AbortSignal): Promise<() => Promise<void>> {
  for (let pause = 10; ; pause = Math.min(pause * 1.5, 250)) {
    try {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      // The default throws from a timer, which would end the process after a laptop's sleep.
      return await lockfile.lock(file, { ...OPTIONS, onCompromised: () => {} });
    } catch (error) {
      if (codeOf(error) !== "ELOCKED") throw cannotWrite(file, error);
    }
    await sleep(pause, undefined, { signal });
  }
}
