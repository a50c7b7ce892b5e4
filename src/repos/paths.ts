import fs from "node:fs";
import path from "node:path";
import { codeOf } from "../common/errors.js";

/** A path as git spells it: forward slashes, no `./`, no trailing slash. */
export function normalizePath(written: string): string {
  return path.posix.normalize(written.replaceAll("\\", "/")).replace(/(.)\/$/, "$1");
}

/** Whether a normalized path names something that is not under the folder it is relative to. */
export function escapesRoot(normalized: string): boolean {
  return /^(\.\.(\/|$)|\/|[a-z]:\/)/i.test(normalized) || normalized.includes("\0");
}

/** The absolute path of `relativePath`, with symlinks followed. Undefined when that is outside `root` or in `.git`. */
export function resolveInside(root: string, relativePath: string): string | undefined {
  const normalized = normalizePath(relativePath);
  if (escapesRoot(normalized)) return undefined;
  // Editors and file systems disagree on how an accented letter is composed.
  for (const spelling of new Set([normalized, normalized.normalize("NFC"), normalized.normalize("NFD")])) {
    const real = realPath(path.join(root, spelling));
    if (real === undefined) continue;
    const inside = normalizePath(path.relative(realPath(root) ?? root, real));
    return escapesRoot(inside) || /(^|\/)\.git(\/|$)/.test(inside) ? undefined : real;
  }
  return path.join(root, normalized);
}

export function realPath(file: string): string | undefined {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return undefined;
  }
}

/** The way from one folder to a file or folder, with links followed and forward slashes. */
export function relativePath(from: string, to: string): string {
  return normalizePath(path.relative(resolved(from), resolved(to)));
}

/** `realPath`, also for what does not exist yet. */
function resolved(file: string): string {
  const parent = path.dirname(file);
  return realPath(file) ?? (parent === file ? file : path.join(resolved(parent), path.basename(file)));
}

/** What is at a path, with a last link not followed. Node itself throws when a folder on the way has become a file. */
export function entryAt(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch (error) {
    if (codeOf(error) === "ENOTDIR") return undefined;
    throw error;
  }
}
