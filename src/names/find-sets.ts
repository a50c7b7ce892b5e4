import { cached } from "../common/collections.js";
import { fittest, isAbout, isTelling } from "./best-set.js";
import type { DocsPage } from "./input.js";
import { type Entry, type List, MIN_ENTRIES } from "./lists/index.js";
import { entriesIn, idsOf, type Match, prefixesOf } from "./match.js";
import { folderIdOf, type SourceFile, type SourceIndex } from "./source-index.js";
import { idOf } from "./spelling.js";

const FILES_TRIED = 8;
/** A declared set is preferred to one that only looks like it, unless it has less than this share of the other's entries. */
const NEARLY = 0.7;

/** The sets that no one file holds. */
function familiesFor(page: DocsPage, list: List, ids: Map<string, Entry>, code: SourceIndex): Match[] {
  if (list.form !== "entries") return [];
  const families = [
    ...prefixesOf(list).flatMap((prefix) => code.familiesWithPrefix(prefix)),
    ...code.folderWith([...ids.keys()], Math.max(MIN_ENTRIES + 1, list.entries.length / 2)),
  ];
  return families.flatMap(({ set, homes }) => {
    const files = [...homes.values()];
    const [file] = files;
    if (!file || files.some(({ tree, path }) => page.covers?.(tree.name, path) === false)) return [];
    return { page, list, file, set, homes, entries: entriesIn(set, ids), twins: [] };
  });
}

/** The set that holds most of a list's entries, then the one that holds most of the rest, and so on. */
export async function matchList(page: DocsPage, list: List, code: SourceIndex): Promise<Match[]> {
  const matches: Match[] = [];
  const left = idsOf(list);
  const least = list.subjects.length > 0 ? 1 : 2;
  while (new Set(left.values()).size >= least) {
    const found = familiesFor(page, list, left, code);
    for (const file of likeliestFiles(page, left, matches.length > 0 ? [] : list.subjects, code))
      for (const set of await code.setsIn(file))
        found.push({ page, list, file, set, entries: entriesIn(set, left), twins: [] });
    const unmatched = new Set(left.values()).size;
    const candidates = found.filter((match) => isTelling(match, unmatched));
    const most = Math.max(...candidates.map(({ entries }) => entries.size));
    const best = fittest(candidates.filter(({ entries }) => entries.size >= NEARLY * most));
    if (!best) break;
    const taken = new Set(best.entries.values());
    best.twins = candidates.filter(
      (other) =>
        other !== best &&
        [...other.entries.values()].filter((entry) => taken.has(entry)).length >= Math.min(MIN_ENTRIES, taken.size),
    );
    matches.push(best);
    for (const [id, entry] of left) if (taken.has(entry)) left.delete(id);
  }
  return matches;
}

function likeliestFiles(page: DocsPage, ids: Map<string, Entry>, subjects: string[], code: SourceIndex): SourceFile[] {
  const held = new Map<SourceFile, Set<Entry>>();
  for (const [id, entry] of ids) for (const file of code.filesWith(id)) cached(held, file, () => new Set()).add(entry);
  for (const file of held.keys()) if (page.covers?.(file.tree.name, file.path) === false) held.delete(file);
  const isShort = new Set(ids.values()).size <= MIN_ENTRIES;
  const named = subjects.map(idOf);
  const isOwner = (file: SourceFile): boolean =>
    named.some((id) => id === folderIdOf(file) || code.namesDeclaredIn(file).has(id));
  const most = Math.max(0, ...[...held.values()].map(({ size }) => size));
  return [...held]
    .filter(([, { size }]) => size * 2 >= most)
    .map(([file, { size }]) => ({
      file,
      size: size + (isOwner(file) ? MIN_ENTRIES : Number(size > 1 && isAbout(page, file))),
    }))
    .filter(({ size }) => size >= (isShort ? 2 : MIN_ENTRIES))
    .sort((a, b) => b.size - a.size || a.file.text.length - b.file.text.length)
    .slice(0, FILES_TRIED)
    .map(({ file }) => file);
}
