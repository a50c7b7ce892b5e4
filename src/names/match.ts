import { type CodeSet, isSetting, type Member } from "../code/sets/index.js";
import { cached, groupBy } from "../common/collections.js";
import { squash } from "../common/text.js";
import { stemOf } from "./families.js";
import type { DocsPage } from "./input.js";
import { type Entry, type List, MIN_ENTRIES } from "./lists/index.js";
import type { SourceFile, SourceIndex } from "./source-index.js";
import { coreOf, idOf, wordsOf } from "./spelling.js";

const FILES_TRIED = 8;
const TABLE_OF_DEFAULTS = /(?:[dD]efault|DEFAULT)\w* ?[=:].{0,60}[{[(]\n/;
/** So many shared entries are no chance, when those of several words count twice. */
const TELLING = 5;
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
  /** Where the members are, of a set that is spread over many files. */
  homes?: Map<Member, SourceFile> | undefined;
}

/** The ids by which code may know each entry of a list. A prefix that most entries share, as `APP_`, may be left off. */
export function idsOf(list: List): Map<string, Entry> {
  const { entries } = list;
  const prefix = prefixOf(list);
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

function prefixOf({ entries }: List): string | undefined {
  const starts = entries.map(({ name }) => /^[A-Z\d]+_+(?=\w)/.exec(name)?.[0]);
  return [...groupBy(starts, (start) => start)].find(([start, same]) => start && same.length * 2 > entries.length)?.[0];
}

/** The sets that no one file holds. */
function familiesFor(page: DocsPage, list: List, ids: Map<string, Entry>, code: SourceIndex): Match[] {
  if (list.form !== "entries") return [];
  const prefix = prefixOf(list);
  const families = [
    ...(prefix ? code.familiesWithPrefix(prefix) : []),
    ...code.folderWith([...ids.keys()], Math.max(MIN_ENTRIES + 1, list.entries.length / 2)),
  ];
  return families.flatMap(({ set, homes }) => {
    const files = [...homes.values()];
    const [file] = files;
    if (!file || files.some(({ tree, path }) => page.covers?.(tree.name, path) === false)) return [];
    return { page, list, file, set, homes, entries: entriesIn(set, ids), twins: [] };
  });
}

export function fileOf(member: Member, { file, homes }: Match): SourceFile {
  return homes?.get(member) ?? file;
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
    const [best] = candidates.filter(({ entries }) => entries.size >= NEARLY * most).sort(byFitness);
    if (!best) break;
    const taken = new Set(best.entries.values());
    best.twins = candidates.filter(
      (other) =>
        other !== best &&
        [...other.entries.values()].filter((entry) => taken.has(entry)).length >= Math.min(MIN_ENTRIES, taken.size),
    );
    best.twins.push(...(await tablesOfDefaults(best, left, code)));
    matches.push(best);
    for (const [id, entry] of left) if (taken.has(entry)) left.delete(id);
  }
  return matches;
}

/** A table of defaults may be far from its set, and have only a few of the names. */
async function tablesOfDefaults(match: Match, ids: Map<string, Entry>, code: SourceIndex): Promise<Match[]> {
  const { page, entries, twins } = match;
  const wanted = [...entries].filter(
    ([member, entry]) => entry.default && !member.value && wordsOf(member.name).length > 1,
  );
  const files = [...new Set(wanted.flatMap(([{ name }]) => code.filesWith(idOf(name))))].filter(
    ({ tree, path, text }) => page.covers?.(tree.name, path) !== false && TABLE_OF_DEFAULTS.test(text),
  );
  const tables: Match[] = [];
  for (const file of files.slice(0, FILES_TRIED))
    for (const set of await code.setsIn(file)) {
      if (!/default/i.test(set.owner) || [match, ...twins].some((other) => other.set === set)) continue;
      const held = [...entriesIn(set, ids)].filter(([, entry]) => wanted.some(([, other]) => other === entry));
      if (held.length > 0) tables.push({ ...match, file, set, entries: new Map(held), twins: [], homes: undefined });
    }
  return tables;
}

/** Whether the page says that its list is of this set. */
export function isNamed({ list, set }: Pick<Match, "list" | "set">): boolean {
  return set.isDeclared && set.owner !== "" && list.subjects.some((subject) => idOf(subject) === squash(set.owner));
}

/** Keys, flags and enum values change their case on the way to users. Anything else is theirs only as it is spelled. */
export function isSpelledAlike({ set, entries }: Match): boolean {
  const isAlike = ([{ name, kind, aliases = [], module }, entry]: [Member, Entry]): boolean =>
    (set.isDeclared && /^(key|flag|value)$/.test(kind)) ||
    (!set.isDeclared && kind === "type") ||
    [entry.name, ...entry.aliases].some((written) =>
      [name, ...aliases, module].some((own) => own && written.endsWith(own)),
    );
  return [...entries].filter(isAlike).length >= NEARLY * entries.size;
}

function likeliestFiles(page: DocsPage, ids: Map<string, Entry>, subjects: string[], code: SourceIndex): SourceFile[] {
  const held = new Map<SourceFile, Set<Entry>>();
  for (const [id, entry] of ids) for (const file of code.filesWith(id)) cached(held, file, () => new Set()).add(entry);
  for (const file of held.keys()) if (page.covers?.(file.tree.name, file.path) === false) held.delete(file);
  const isShort = new Set(ids.values()).size <= MIN_ENTRIES;
  const named = subjects.map(idOf);
  const isOwner = (file: SourceFile): boolean => named.some((id) => code.namesDeclaredIn(file).has(id));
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

function entriesIn(set: CodeSet, ids: Map<string, Entry>): Map<Member, Entry> {
  const found = new Map<Member, Entry>();
  const taken = new Set<Entry>();
  for (const members of membersById(set))
    for (const [id, entry] of ids) {
      const member = members.get(id);
      if (!member || found.has(member) || taken.has(entry)) continue;
      found.set(member, entry);
      taken.add(entry);
    }
  return found;
}

const indexes = new WeakMap<CodeSet, Map<string, Member>[]>();

/** By their own names, and then by their other ones. */
function membersById(set: CodeSet): Map<string, Member>[] {
  const index =
    indexes.get(set) ??
    [({ name }: Member) => [name], otherNames].map(
      (namesOf) =>
        new Map(
          set.members.toReversed().flatMap((member) => namesOf(member).map((name) => [squash(name), member] as const)),
        ),
    );
  indexes.set(set, index);
  return index;
}

function otherNames({ name, aliases = [], module }: Member): string[] {
  return [...aliases, ...(module ? [module] : []), ...(name.startsWith("--no-") ? [coreOf(name)] : [])];
}

/** Common words such as `name`, `type` and `path` stand side by side in many sets, so it takes more of them. */
function isTelling(match: Match, unmatched: number): boolean {
  const { page, list, set, entries } = match;
  if (entries.size === 0) return false;
  if (isNamed(match) && (list.form === "call" || entries.size * 2 >= unmatched)) return true;
  if (list.form === "call" || entries.size < 2) return false;
  const isRare = ([{ name }, entry]: [Member, Entry]): boolean =>
    wordsOf(name).length > 1 || (name.startsWith("--") && name === entry.name);
  const rare = [...entries].filter(isRare).length;
  const isMost = entries.size * 2 > unmatched;
  if (set.isDeclared && list.form === "entries" && isMost && (rare >= 2 || isOnPage(set.owner, page))) return true;
  return (
    entries.size >= MIN_ENTRIES && (entries.size + rare >= TELLING || (isMost && entries.size * 2 > set.members.length))
  );
}

export function isAbout(page: DocsPage, file: SourceFile): boolean {
  return squash(stemOf(page)) === squash(stemOf(file)) || isOnPage(stemOf(file), page);
}

function isOnPage(type: string, { text }: DocsPage): boolean {
  return /^[A-Z]/.test(type) && text.includes(wordsOf(type).length > 1 ? type : `\`${type}`);
}

/** Declared before inferred, settings before the code behind them, named before unnamed, and then the closest. */
function byFitness(a: Match, b: Match): number {
  const [x, y] = [fitnessOf(a), fitnessOf(b)];
  return x.map((value, at) => (y[at] as number) - value).find((difference) => difference !== 0) ?? 0;
}

function fitnessOf(match: Match): number[] {
  const { page, file, set, entries } = match;
  const pairs = [...entries];
  const most = (test: (member: Member, entry: Entry) => boolean): number =>
    Number(pairs.filter(([member, entry]) => test(member, entry)).length * 2 > pairs.length);
  return [
    most(({ hidden }) => !/public|inherited/.test(hidden ?? "")),
    Number(isSpelledAlike(match)),
    most(({ kind }, { name }) => (kind === "flag") === name.startsWith("-")),
    most((member, entry) => /[a-z]/.test(member.name) === /[a-z]/.test(entry.name)),
    Number(set.isDeclared),
    Number(isNamed(match)),
    most(isSetting),
    Number(squash(stemOf(page)) === squash(stemOf(file))),
    entries.size,
    Number(isOnPage(set.owner, page) || isAbout(page, file)),
    Number(set.isDeclared && match.homes !== undefined),
    most((member, entry) => entry.name.endsWith(member.name)),
    most(({ traits }) => traits?.includes("commented") === true),
    -set.members.length,
  ];
}
