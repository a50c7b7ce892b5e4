import type { CodeSet, Member } from "../code/sets/index.js";
import { groupBy } from "../common/collections.js";
import { squash } from "../common/text.js";
import type { DocsPage } from "./input.js";
import type { Entry, List } from "./lists/index.js";
import type { SourceFile } from "./source-index.js";
import { coreOf, idOf } from "./spelling.js";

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

export function fileOf(member: Member, { file, homes }: Match): SourceFile {
  return homes?.get(member) ?? file;
}

/** The ids by which code may know each entry of a list. A prefix that most entries share, as `APP_`, may be left off. */
export function idsOf(list: List): Map<string, Entry> {
  const { entries } = list;
  const ids = new Map<string, Entry>();
  const spellings = [
    squash,
    idOf,
    ...prefixesOf(list)
      .filter((prefix) => !/[a-z]/.test(prefix))
      .map((prefix) => (name: string) => (name.startsWith(prefix) ? squash(name.slice(prefix.length)) : "")),
  ];
  for (const spell of spellings)
    for (const entry of entries)
      for (const id of [entry.name, ...entry.aliases].map(spell)) if (id && !ids.has(id)) ids.set(id, entry);
  return ids;
}

/** The starts that most entries share, up to a mark between words: the shortest and the longest. */
export function prefixesOf({ entries }: List): string[] {
  const starts = entries.flatMap(({ name }) =>
    [...name.matchAll(/[_.-](?=[A-Za-z])/g)].flatMap(({ index }) =>
      index > 1 || /^\w/.test(name) ? name.slice(0, index + 1) : [],
    ),
  );
  const shared = [...groupBy(starts, (start) => start)]
    .flatMap(([start, { length }]) =>
      length * 2 > entries.length && (length > 1 || !/[a-z]/.test(start)) ? start : [],
    )
    .sort((a, b) => a.length - b.length);
  return shared.filter((start, at) => at === shared.length - 1 || (at === 0 && !/[a-z]/.test(start)));
}

export function entriesIn(set: CodeSet, ids: Map<string, Entry>): Map<Member, Entry> {
  const found = new Map<Member, Entry>();
  const taken = new Set<Entry>();
  // Most sets have none of the ids, and taking each entry apart costs more than looking.
  for (const members of membersById(set))
    for (const id of members.size > 0 ? ids.keys() : []) {
      const member = members.get(id);
      if (!member) continue;
      const entry = ids.get(id) as Entry;
      if (found.has(member) || taken.has(entry)) continue;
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
