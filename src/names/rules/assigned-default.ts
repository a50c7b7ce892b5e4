import { assignmentsOf } from "../../code/sets/assignments.js";
import { isData } from "../../code/sets/index.js";
import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { isAbout, isNamed } from "../best-set.js";
import { stemOf } from "../families.js";
import type { DocsPage } from "../input.js";
import type { Entry, List } from "../lists/index.js";
import type { Match } from "../match.js";
import type { SourceFile } from "../source-index.js";
import { idOf, lastPart, wordsOf } from "../spelling.js";
import { agree, readValue } from "../values.js";
import { type Disagreement, defaultFinding, mayBeCredential, RULE } from "./default-finding.js";
import type { Facts, Found } from "./rule.js";

/** A name in more files than this means several things. */
const MAX_FILES = 60;
/** One in so few means one thing. */
const FEW_FILES = 4;

/** A literal that the code gives to an entry's name. */
interface Place extends Disagreement {
  line: number;
  isDefault: boolean;
  agrees: boolean | undefined;
}

interface Listed {
  entry: Entry;
  list: List;
  page: DocsPage;
  match: Match | undefined;
  /** The entries of the page, by id. */
  onPage: Map<string, Entry[]>;
}

/** Every place that gives a listed name a default has the same literal, and it is not the one that the page states. */
export function assignedDefaults(facts: Facts, isSettled: (entry: Entry) => boolean): Found[] {
  const matchOf = new Map(facts.matches.flatMap((match) => [...match.entries.values()].map((entry) => [entry, match])));
  return [...groupBy(facts.lists, ([, page]) => page)].flatMap(([page, lists]) => {
    // A short list's entries are also in the list that pools them.
    const listOf = new Map(lists.toReversed().flatMap(([list]) => list.entries.map((entry) => [entry, list] as const)));
    const onPage = groupBy(listOf.keys(), ({ name }) => idOf(name));
    return [...listOf].reverse().flatMap(([entry, list]) => {
      if (!entry.default || entry.isWithdrawn || isSettled(entry)) return [];
      return compared({ entry, list, page, match: matchOf.get(entry), onPage }, facts) ?? [];
    });
  });
}

function compared(listed: Listed, facts: Facts): Found | undefined {
  const { entry, page, match, onPage } = listed;
  const owner = match?.set.owner ?? "";
  // "Defaults to `name`" refers to another setting.
  if (onPage.has(idOf(entry.default?.text ?? "")) || facts.isUnwanted(page, owner, entry.name)) return undefined;
  const places = scopesOf(listed, facts)
    .map((files) => files.flatMap((file) => placesIn(file, entry, facts)))
    .find((some) => some.some(({ isDefault }) => isDefault));
  const first = places?.find(({ isDefault }) => isDefault);
  if (!places || first?.agrees !== false) return undefined;
  const reason =
    reasonToTrust(first, places) ??
    (speaksFor(first.file, listed, facts) ? undefined : "has a default only in unrelated code");
  if (!reason) return defaultFinding(first, first.line, page, owner);
  facts.drop({ rule: RULE, page: page.path, name: entry.name, reason });
  return undefined;
}

function reasonToTrust(first: Place, places: Place[]): string | undefined {
  const { actual, stated, file } = first;
  if (places.some((other) => other.isDefault && agree(other.actual, actual) !== true))
    return "has several defaults in the code";
  // Somewhere or other, every switch is turned the other way.
  if (places.some((other) => other.agrees && (stated.type !== "boolean" || other.file === file)))
    return "is given the stated value elsewhere in the code";
  if ([actual, stated].some((value) => value.type === "number" && value.amount <= 0))
    return "has a zero, which may stand for no value";
  return mayBeCredential(first) ? "has a default that may be a credential" : undefined;
}

function placesIn(file: SourceFile, entry: Entry, { code }: Facts): Place[] {
  const stated = entry.default && readValue(entry.default.text, true);
  if (!stated) return [];
  return assignmentsOf(wordsOf(lastPart(entry.name)), file.text).flatMap(({ line, value: written, isDefault }) => {
    const actual = readValue(code.valueOfConstant(written) ?? written);
    if (!actual || squash(written) === idOf(entry.name)) return [];
    return { entry, file, line, written, isDefault, stated, actual, agrees: agree(stated, actual) };
  });
}

/** Where to look, nearest first: files named after the list or its page, the file of its set, and for a telling name, all. */
function scopesOf(listed: Listed, { code }: Facts): SourceFile[][] {
  const { entry, page, match } = listed;
  const holders = code
    .filesWith(idOf(entry.name))
    .filter(({ tree, path }) => !isData(path) && page.covers?.(tree.name, path) !== false);
  const isTelling = wordsOf(lastPart(entry.name)).length > 1;
  const isHome = match && (isTelling || isNamed(match) || isAbout(page, match.file));
  return [
    holders.filter((file) => isNamedAfter(file, listed)),
    holders.filter((file) => isHome && file === match.file),
    isTelling && holders.length <= MAX_FILES ? holders : [],
  ];
}

/** A page's name does not tell apart two of its entries that have one name. */
function isNamedAfter(file: SourceFile, { entry, list, page, onPage }: Listed): boolean {
  const topics = [...list.subjects, ...(onPage.get(idOf(entry.name))?.length === 1 ? [stemOf(page)] : [])].map(squash);
  return [stemOf(file), /\w+(?=\.\w+$)/.exec(file.path)?.[0] ?? ""].some((stem) => topics.includes(squash(stem)));
}

/** A file speaks for a list when the name is rare, or the file is named after the list, holds its set, or has another of its defaults as stated. */
function speaksFor(file: SourceFile, listed: Listed, facts: Facts): boolean {
  const { entry, list, match } = listed;
  // A subclass or a preset often turns a switch the other way.
  const isRare =
    facts.code.filesWith(idOf(entry.name)).length <= FEW_FILES && !/true|false/i.test(entry.default?.text ?? "");
  if (isRare || file === match?.file || isNamedAfter(file, listed)) return true;
  return list.entries.some(
    (other) => other !== entry && placesIn(file, other, facts).some(({ isDefault, agrees }) => isDefault && agrees),
  );
}
