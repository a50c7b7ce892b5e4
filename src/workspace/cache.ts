import fs from "node:fs";
import path from "node:path";
import { digest } from "../common/hash.js";
import { readTextFile } from "../repos/text.js";
import type { Workspace } from "./workspace.js";

const MAX_ENTRY_BYTES = 100_000_000;
const CHECKSUM_LENGTH = 16;
const DAY_MS = 86_400_000;
/** The build's digest of our code, since installs from git share a version between commits. */
const RELEASE = fs.readFileSync(new URL("../../dist/release.txt", import.meta.url), "utf8");

/** Results of pure functions, by their input. Whatever goes wrong with an entry only makes it a miss. */
export class DiskCache {
  private readonly folder: string;

  constructor(workspace: Workspace) {
    this.folder = cacheFolder(workspace);
  }

  /** `input` names all that `compute` depends on; what only shows while computing is for `isFresh` to check. */
  async remember<Value>(
    input: unknown[],
    compute: () => Promise<Value>,
    isFresh = (_: Value): boolean => true,
  ): Promise<Value> {
    const file = path.join(this.folder, digest(JSON.stringify([RELEASE, input]), 32));
    const stored = readEntry(file) as Value | undefined;
    if (stored !== undefined && isFresh(stored)) {
      attempt(() => fs.utimesSync(file, new Date(), new Date()));
      return stored;
    }
    const value = await compute();
    const json = JSON.stringify(value);
    // An entry that is cut off, or read while it is written, fails its checksum.
    attempt(() => {
      if (!fs.existsSync(this.folder)) fs.mkdirSync(this.folder, { recursive: true });
      fs.writeFileSync(file, digest(json, CHECKSUM_LENGTH) + json);
    });
    return value;
  }
}

/** Deletes the entries that no audit has used for `days`, and counts them. */
export function pruneCache(workspace: Workspace, days: number, { dryRun = false } = {}): number {
  const folder = cacheFolder(workspace);
  const oldest = Date.now() - days * DAY_MS;
  const stale = (fs.existsSync(folder) ? fs.readdirSync(folder) : [])
    .map((name) => path.join(folder, name))
    .filter((file) => (fs.lstatSync(file, { throwIfNoEntry: false })?.mtimeMs ?? oldest) < oldest);
  if (!dryRun) for (const file of stale) fs.rmSync(file, { force: true, recursive: true });
  return stale.length;
}

function cacheFolder(workspace: Workspace): string {
  return path.join(workspace.paths.cache, "evidence");
}

function readEntry(file: string): unknown {
  const read = readTextFile(file, MAX_ENTRY_BYTES);
  if (!read.ok) return undefined;
  const json = read.text.slice(CHECKSUM_LENGTH);
  return read.text.startsWith(digest(json, CHECKSUM_LENGTH)) ? JSON.parse(json) : undefined;
}

function attempt(write: () => void): void {
  try {
    write();
  } catch {
    // A full or read-only disk costs time here, not results.
  }
}
