import { isOnShelf } from "../code/codebase.js";
import { DEFINITION } from "../code/outline.js";
import type { Tree } from "../code/tree.js";
import { cached } from "../common/collections.js";
import type { Pace } from "../common/pace.js";
import { squash } from "../common/text.js";
import { isForeign } from "../docs/pages.js";
import { namesOf, spellingsIn } from "./page-names.js";

const MAX_FILES = 4;
/** A name that more files define, such as `close`, points at none of them. */
const MAX_DEFINERS = 3;
const MAX_SCANNED_CHARS = 1_000_000;

const CODE = /\.(?:[cm]?[jt]sx?|pyi?|rs|go|java|kt|scala|swift|cs|rb|php|c|cc|cpp|cxx|h|hh|hpp|proto)$/;
const TOOLING = /(?:^|\/)(?:docs?|scripts|dist|\.[^/]+)\//;

/** What a scan of a repository's text shows, for a small part of the cost of parsing it. */
export interface Scan {
  /** The files that define each squashed name. */
  definers: Map<string, string[]>;
  /** Every identifier of its code and data, squashed. */
  names: Set<string>;
}

export async function scanTree(tree: Tree, paths: readonly string[], pace: Pace): Promise<Scan> {
  const definers: Scan["definers"] = new Map();
  const spellings = new Set<string>();
  const definition = new RegExp(DEFINITION, "gm");
  for (const path of paths.filter((path) => isOnShelf(path, "code") && !isForeign(path))) {
    await pace();
    const file = tree.file(path);
    if ("skipped" in file || file.size > MAX_SCANNED_CHARS) continue;
    for (const spelling of file.peek(spellingsIn)) spellings.add(spelling);
    if (!CODE.test(path) || TOOLING.test(path)) continue;
    const defined = file.peek((text) => Array.from(text.matchAll(definition), (match) => match[1] ?? match[2] ?? ""));
    for (const name of new Set(defined.map(squash))) cached(definers, name, () => []).push(path);
  }
  return { definers, names: namesOf(spellings) };
}

/** The few files that define the most of those `names` that no `mapped` file does. */
export function discover({ definers }: Scan, names: Iterable<string>, mapped: string[]): string[] {
  const counts = new Map<string, number>();
  for (const name of names) {
    const paths = definers.get(name) ?? [];
    if (paths.length > MAX_DEFINERS || paths.some((path) => mapped.includes(path))) continue;
    for (const path of paths) counts.set(path, (counts.get(path) ?? 0) + 1);
  }
  return [...counts]
    .sort(([pathA, a], [pathB, b]) => b - a || (pathA < pathB ? -1 : 1))
    .slice(0, MAX_FILES)
    .map(([path]) => path);
}
