import fs from "node:fs";
import path from "node:path";
import ignore, { type Ignore } from "ignore";
import picomatch from "picomatch";
import { UsageError } from "../common/errors.js";
import { readTextFile } from "./text.js";

const MAX_FILES = 500_000;
const MAX_DEPTH = 64;
const NEVER_LISTED = new Set([".git", "node_modules"]);

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

/**
 * Every file under `root` that its `.gitignore` files do not exclude, sorted, with forward slashes.
 * It needs no git, so it serves plain folders too. Symlinks are listed but not entered.
 */
export function listFiles(root: string): string[] {
  const files: string[] = [];
  const visit = (folder: string, inherited: IgnoreFile[], depth: number): void => {
    if (depth > MAX_DEPTH)
      throw new UsageError(
        `${path.join(root, folder)} is nested over ${MAX_DEPTH} folders deep. Add it to .gitignore.`,
      );
    const entries = entriesOf(path.join(root, folder));
    const own = entries.some((entry) => entry.name === ".gitignore") ? ignoreFileIn(root, folder) : [];
    const ignoreFiles = [...own, ...inherited];
    for (const entry of entries) {
      const file = folder + entry.name + (entry.isDirectory() ? "/" : "");
      if (NEVER_LISTED.has(entry.name) || isIgnored(file, ignoreFiles)) continue;
      if (entry.isDirectory()) visit(file, ignoreFiles, depth + 1);
      else files.push(file);
    }
    if (files.length > MAX_FILES)
      throw new UsageError(`${root} holds over ${MAX_FILES} files. Name a smaller folder, or extend .gitignore.`);
  };
  visit("", [], 0);
  return files.sort();
}

/** The files that a manifest's path names: itself, what is in it when it is a folder, or what it matches as a glob. */
export function matchFiles(files: readonly string[], pattern: string): string[] {
  // A literal match wins, because routes such as `[id].ts` look like globs.
  if (files[lowerBound(files, pattern)] === pattern) return [pattern];
  const inFolder = filesUnder(files, pattern);
  if (inFolder.length > 0) return inFolder;
  const { base, isGlob } = picomatch.scan(pattern);
  if (!isGlob) return [];
  const matches = picomatch(pattern, { dot: true });
  return filesUnder(files, base).filter((file) => matches(file));
}

/** The part of a sorted listing that is inside `folder`. */
export function filesUnder(files: readonly string[], folder: string): string[] {
  if (folder === "" || folder === ".") return [...files];
  // "0" is the character after "/".
  return files.slice(lowerBound(files, `${folder}/`), lowerBound(files, `${folder}0`));
}

function lowerBound(sorted: readonly string[], wanted: string): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] as string) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    // Whoever names a file in a missing or closed folder reports it when reading that file.
    return [];
  }
}

function ignoreFileIn(root: string, folder: string): IgnoreFile[] {
  const read = readTextFile(path.join(root, folder, ".gitignore"));
  return read.ok ? [{ folder, rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(read.text) }] : [];
}

/** The nearest `.gitignore` with an opinion decides. */
function isIgnored(file: string, nearestFirst: IgnoreFile[]): boolean {
  for (const { folder, rules } of nearestFirst) {
    const { ignored, unignored } = rules.test(file.slice(folder.length));
    if (ignored || unignored) return ignored;
  }
  return false;
}
