import { type CodeSet, isSetting, type Member } from "../code/sets/index.js";
import { cached } from "../common/collections.js";
import { squash } from "../common/text.js";
import type { DocsPage } from "./input.js";
import { type Entry, type List, MIN_ENTRIES } from "./lists/index.js";
import type { SourceFile, SourceIndex } from "./source-index.js";
import { coreOf, idOf, lastPart, wordsOf } from "./spelling.js";

const FILES_TRIED = 8;
/** A declared set is preferred to one that only looks like it, unless it has less than this share of the other's entries. */
const NEARLY = 0.7;

/** A set of the code that holds entries of a list. */
export interface Match {
  page: DocsPage;
  list: List;
  file: SourceFile;
  set: CodeSet;
  entries: Map<Member, Entry>;
  /** The other sets that hold most of the same entries, such as the defaults that go with an interface. */
  twins: Match[];
}

/** The ids by which code may know each entry of a list. A prefix that most entries share, as `APP_`, may be left off. */
export function idsOf({ entries }: List): Map<string, Entry> {
  const starts = entries.map(({ name }) => /^[A-Z\d]+_+(?=\w)/.exec(name)?.[0]);
  const prefix = starts.find((start) => start && starts.filter((other) => other === start).length * 2 > entries.length);
  const ids = new Map<string, Entry>();
  const spellings = [
    squash,
    idOf,
    (name: string) => (prefix && name.startsWith(prefix) ? squash(name.slice(prefix.length)) : ""),
  ];
  for (const spell of spellings)
    for (const entry of entries)
      for (const id of [entry.name, ...entry.aliases].map(spell)) if (id && !ids.has(id)) ids.set(id, entry);
  return ids;
}

/** The set that holds most of a list's entries, then the one that holds most of the rest, and so on. */
export async function matchList(page: DocsPage, list: List, code: SourceIndex): Promise<Match[]> {
  const matches: Match[] = [];
  const left = idsOf(list);
  const least = list.subject ? 1 : MIN_ENTRIES;
  while (new Set(left.values()).size >= least) {
    const candidates: Match[] = [];
    for (const file of likeliestFiles(page, left, matches.length > 0 ? "" : list.subject, code))
      for (const set of await code.setsIn(file)) {
        const match = { page, list, file, set, entries: entriesIn(set, left), twins: [] };
        if (isTelling(match)) candidates.push(match);
      }
    const most = Math.max(...candidates.map(({ entries }) => entries.size));
    const [best] = candidates.filter(({ entries }) => entries.size >= NEARLY * most).sort(byFitness);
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

/** Whether the page says that its list is of this set. */
export function isNamed({ list, set }: Pick<Match, "list" | "set">): boolean {
  return set.isDeclared && set.owner !== "" && idOf(list.subject) === squash(set.owner);
}

function likeliestFiles(page: DocsPage, ids: Map<string, Entry>, subject: string, code: SourceIndex): SourceFile[] {
  const held = new Map<SourceFile, Set<Entry>>();
  for (const [id, entry] of ids) for (const file of code.filesWith(id)) cached(held, file, () => new Set()).add(entry);
  for (const file of held.keys()) if (page.covers?.(file.tree.name, file.path) === false) held.delete(file);
  const name = idOf(subject);
  const withSubject = new Set(code.filesWith(name));
  const declaration = new RegExp(
    String.raw`(?:\b(?:class|def|interface|struct|type|function) +|^)${lastPart(subject).replace(/\W/g, "")}\b`,
    "im",
  );
  const isOwner = (file: SourceFile): boolean =>
    name !== "" &&
    (file.path.endsWith(`${name}/__init__.py`) || (withSubject.has(file) && declaration.test(file.text)));
  const most = Math.max(0, ...[...held.values()].map(({ size }) => size));
  return [...held]
    .filter(([, { size }]) => size * 2 >= most)
    .map(([file, { size }]) => ({ file, size: size + (isOwner(file) ? MIN_ENTRIES : 0) }))
    .filter(({ size }) => size >= MIN_ENTRIES)
    .sort((a, b) => b.size - a.size || a.file.text.length - b.file.text.length)
    .slice(0, FILES_TRIED)
    .map(({ file }) => file);
}

function entriesIn({ members }: CodeSet, ids: Map<string, Entry>): Map<Member, Entry> {
  const found = new Map<Member, Entry>();
  const taken = new Set<Entry>();
  for (const spell of [ownIds, otherIds])
    for (const member of members) {
      const entry = spell(member)
        .map((id) => ids.get(id))
        .find((each) => each && !taken.has(each));
      if (!entry || found.has(member)) continue;
      found.set(member, entry);
      taken.add(entry);
    }
  return found;
}

const spellings = new WeakMap<Member, string[]>();

function ownIds(member: Member): string[] {
  if (!spellings.has(member)) spellings.set(member, [squash(member.name)]);
  return spellings.get(member) as string[];
}

function otherIds({ name, aliases = [], module, kind }: Member): string[] {
  const names = module ? [...aliases, module] : aliases;
  return kind === "flag" && name.startsWith("--no-") ? [coreOf(name), ...names.map(squash)] : names.map(squash);
}

/** Common words such as `name`, `type` and `path` stand side by side in many sets, so they must be most of both. */
function isTelling(match: Match): boolean {
  const { list, set, entries } = match;
  if (entries.size === 0) return false;
  if (isNamed(match)) return true;
  if (list.form === "call" || entries.size < MIN_ENTRIES) return false;
  const compounds = [...entries.keys()].filter(({ name }) => wordsOf(name).length > 1).length;
  return compounds >= 2 || (entries.size * 2 > list.entries.length && entries.size * 2 > set.members.length);
}

/** Declared before inferred, settings before the code behind them, named before unnamed, and then the closest. */
function byFitness(a: Match, b: Match): number {
  const [x, y] = [fitnessOf(a), fitnessOf(b)];
  return x.map((value, at) => (y[at] as number) - value).find((difference) => difference !== 0) ?? 0;
}

function fitnessOf(match: Match): number[] {
  const { set, entries } = match;
  const pairs = [...entries];
  const most = (test: (member: Member, entry: Entry) => boolean): number =>
    Number(pairs.filter(([member, entry]) => test(member, entry)).length * 2 > pairs.length);
  return [
    most(({ hidden }) => !hidden),
    most(({ kind }, { name }) => (kind === "flag") === name.startsWith("-")),
    Number(set.isDeclared),
    Number(isNamed(match)),
    most(isSetting),
    entries.size,
    most((member, entry) => entry.name.endsWith(member.name)),
    -set.members.length,
  ];
}
