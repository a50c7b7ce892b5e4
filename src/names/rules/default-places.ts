import { type Assignment, assignmentsOf } from "../../code/sets/assignments.js";
import { isSetting, type Member } from "../../code/sets/index.js";
import { groupBy, sum } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { stemOf } from "../families.js";
import type { DocsPage } from "../input.js";
import { type Entry, type List, MIN_ENTRIES } from "../lists/index.js";
import { fileOf, type Match } from "../match.js";
import type { SourceFile } from "../source-index.js";
import { idOf, lastPart, wordsOf } from "../spelling.js";
import { agree, readValue, type Value } from "../values.js";
import type { Facts } from "./rule.js";

/** Of the files that have a name, only so many are read: those with most of its siblings. */
const MAX_FILES = 30;
const LINES_NEARBY = 25;

/** A value that the code gives to an entry's name. */
export interface Place extends Assignment {
  file: SourceFile;
  /** Undefined when it is no literal. */
  actual: Value | undefined;
  agrees: boolean | undefined;
  /** It is the member that the entry was matched with. */
  isOwn: boolean;
  /** It declares the entry, or its file is named after the list. */
  isHome: boolean;
  /** How many of the list's other entries stand near it. A name of several words counts twice. */
  company: number;
}

/** An entry that states a default, and the places in the code that bear on it. */
export interface Claim {
  page: DocsPage;
  entry: Entry;
  owner: string;
  stated: Value;
  places: Place[];
}

export function claimsOf(facts: Facts): Claim[] {
  const matchOf = new Map(facts.matches.flatMap((match) => [...match.entries.values()].map((entry) => [entry, match])));
  return [...groupBy(facts.lists, ([, page]) => page)].flatMap(([page, lists]) => {
    const listOf = new Map<Entry, List>();
    // A short list's entries are also in the list that pools them.
    for (const [list] of lists)
      for (const entry of list.entries)
        if ((listOf.get(entry)?.entries.length ?? 0) < MIN_ENTRIES) listOf.set(entry, list);
    const onPage = groupBy(listOf.keys(), ({ name }) => idOf(name));
    return [...listOf].flatMap(([entry, list]) => {
      const stated = entry.default && readValue(entry.default.text, true);
      if (!stated || refersToEntry(stated, list)) return [];
      const match = matchOf.get(entry);
      // A page's name does not tell apart two of its entries that have one name.
      const topics = [
        ...list.subjects,
        entry.name.split(".").at(-2) ?? "",
        onPage.get(idOf(entry.name))?.length === 1 ? stemOf(page) : "",
      ];
      const places = placesOf({ page, list, entry, match, stated, topics: new Set(topics.map(squash)) }, facts);
      return { page, entry, owner: match?.set.owner ?? "", stated, places };
    });
  });
}

/** As in "defaults to `name`". */
function refersToEntry(stated: Value, { entries }: List): boolean {
  return stated.type === "text" && entries.some(({ name }) => idOf(name) === idOf(stated.text));
}

interface Sought extends Pick<Claim, "page" | "entry" | "stated"> {
  list: List;
  match: Match | undefined;
  topics: Set<string>;
}

function placesOf({ page, list, entry, match, stated, topics }: Sought, { code }: Facts): Place[] {
  const siblings = list.entries.filter((other) => idOf(other.name) !== idOf(entry.name));
  const weights = new Map(siblings.map(({ name }) => [idOf(name), Math.min(2, wordsOf(lastPart(name)).length)]));
  const isNamedAfter = (file: SourceFile): boolean =>
    [stemOf(file), ...file.path.split(/[/.]/).slice(-3, -1)].some((part) => part && topics.has(squash(part)));
  const toPlace = (file: SourceFile, assignment: Assignment, isOwn = false): Place => {
    const actual = code.literalOf(assignment.value, file);
    const near = code.idsNear(file, assignment.line, LINES_NEARBY);
    return {
      ...assignment,
      file,
      actual,
      agrees: actual && agree(stated, actual),
      isOwn,
      isHome: isOwn || isNamedAfter(file),
      company: sum(weights, ([id, weight]) => (near.has(id) ? weight : 0)),
    };
  };

  const declared = (match ? [match, ...match.twins] : []).flatMap((each) => {
    const member = memberOf(each, entry);
    if (
      !member?.value ||
      !(each.set.isDeclared || isSetting(member)) ||
      (isAboutName(member.value, entry.name) && /^["']/.test(member.value)) ||
      !code.literalOf(member.value, each.file)
    )
      return [];
    const how = each.set.isDeclared
      ? { standing: "declared" as const }
      : { standing: "plain" as const, way: `set ${each.set.members[0]?.line}` };
    const assignment = { line: member.line, value: member.value, ...how };
    return toPlace(fileOf(member, each), assignment, each === match);
  });
  const member = match && memberOf(match, entry);
  const own = member && { file: fileOf(member, match), line: member.line };
  const name = [entry.name, ...entry.aliases].find((each) => !/^-\w{1,3}$/.test(each)) ?? entry.name;
  const holders = code.filesWith(idOf(name)).filter(({ tree, path }) => page.covers?.(tree.name, path) !== false);
  const kinship = (file: SourceFile): number =>
    Number(isNamedAfter(file)) * 100 + sum(weights, ([id, weight]) => (code.has(file, id) ? weight : 0));
  const likeliest = holders.length > MAX_FILES ? holders.toSorted((a, b) => kinship(b) - kinship(a)) : holders;
  const assignmentsIn = assignmentsOf(wordsOf(lastPart(name)));
  const assigned = likeliest.slice(0, MAX_FILES).flatMap((file) =>
    assignmentsIn(code.codeOf(file))
      .filter(
        ({ value }) =>
          !isAboutName(value, name) || (!/^["']/.test(value) && (/\d/.test(value) || code.literalOf(value, file))),
      )
      .map((assignment) => toPlace(file, assignment, file === own?.file && assignment.line === own.line)),
  );
  return [...declared, ...assigned];
}

function memberOf({ entries }: Match, entry: Entry): Member | undefined {
  return [...entries].find(([, other]) => other === entry)?.[0];
}

/** The name as a key, or a value that is only passed on. */
function isAboutName(value: string, name: string): boolean {
  return /^["']/.test(value) ? idOf(value) === idOf(name) : squash(value).includes(idOf(name));
}
