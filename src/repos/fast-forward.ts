import fs from "node:fs/promises";
import path from "node:path";
import { messageOf } from "../common/errors.js";
import { type GitOptions, git, gitLine, splitNul } from "./git.js";
import { realPath } from "./paths.js";

const AS_IT_IS = { recursive: true, verbatimSymlinks: true, preserveTimestamps: true };

/** git has refused before it changed anything. */
export function isInTheWay(error: unknown): boolean {
  return /would be (overwritten|removed)|would lose untracked/.test(messageOf(error));
}

/**
 * Moves the checkout at `top` to `target`, or leaves it as it was. git alone does not: it downloads LFS files while it
 * writes the tree, and stops half-way when one fails. Nor could it undo that, which takes the same filters.
 */
export async function fastForward(top: string, target: string, options: GitOptions): Promise<void> {
  const before = await gitLine(top, "rev-parse", "HEAD");
  const changed = splitNul(await git(top, ["diff-tree", "-r", "--name-only", "-z", "HEAD", target], options));
  const backup = path.join(await gitLine(top, "rev-parse", "--absolute-git-dir"), "docs-audit-backup");
  const removeBackup = (): Promise<void> => fs.rm(backup, { recursive: true, force: true });
  const saved = new Map<string, Kind>();
  await removeBackup();
  try {
    for (const file of changed) {
      const kind = await kindOf(top, file);
      if (kind) saved.set(file, kind);
      if (kind === "file") await fs.cp(path.join(top, file), path.join(backup, file), AS_IT_IS);
    }
    await git(top, ["merge", "--quiet", "--ff-only", "--no-autostash", target], options).catch(
      async (error: unknown) => {
        // Only the tidying after the merge was cut short.
        if ((await gitLine(top, "rev-parse", "HEAD")) !== before) return;
        if (!isInTheWay(error)) await restore(top, changed, saved, backup);
        throw error;
      },
    );
  } finally {
    await removeBackup();
  }
}

type Kind = "file" | "folder";

async function restore(top: string, changed: string[], saved: Map<string, Kind>, backup: string): Promise<void> {
  for (const file of changed) {
    const kind = await kindOf(top, file);
    if (kind === "file") await fs.rm(path.join(top, file));
    // Takes the folders that are empty now.
    for (let at = kind === "folder" ? file : path.dirname(file); kind && at !== "."; at = path.dirname(at))
      await fs.rmdir(path.join(top, at)).catch(() => {});
  }
  for (const [file, kind] of saved) {
    if (kind === "file") await fs.cp(path.join(backup, file), path.join(top, file), AS_IT_IS);
    else await fs.mkdir(path.join(top, file), { recursive: true });
  }
  // The index is written last, but before the branch, which can fail too. The first error is the one to report.
  await git(top, ["read-tree", "--reset", "-i", "HEAD"]).catch(() => {});
}

/** Undefined for what is absent, or lies behind a symlink and so is not the checkout's. */
async function kindOf(top: string, file: string): Promise<Kind | undefined> {
  const folder = path.dirname(file);
  if (realPath(path.join(top, folder)) !== path.join(realPath(top) ?? top, folder)) return undefined;
  const stats = await fs.lstat(path.join(top, file)).catch(() => undefined);
  return stats && (stats.isDirectory() ? "folder" : "file");
}
