import { isChoice, isSetting, type Member } from "../code/sets/index.js";
import { squash } from "../common/text.js";
import { stemOf } from "./families.js";
import type { DocsPage } from "./input.js";
import { type Entry, MIN_ENTRIES } from "./lists/index.js";
import type { Match } from "./match.js";
import { folderIdOf, type SourceFile } from "./source-index.js";
import { idOf, subjectOf, wordsOf } from "./spelling.js";

/** So many shared entries are no chance, when those of several words count twice. */
const TELLING = 5;
const GENERIC_OWNER = /^(Config|Options|Settings)$/;
const MIN_SHARE_ALIKE = 0.7;

/** Whether the page says that its list is of this set. */
export function isNamed({ list, set, file }: Match): boolean {
  // `smtp/config.go` may leave the subject out of its `Config`.
  const subject = GENERIC_OWNER.test(set.owner) ? folderIdOf(file) : subjectOf(set.owner);
  return (
    set.isDeclared &&
    set.owner !== "" &&
    list.subjects.some((each) => [squash(set.owner), subject].includes(idOf(each)))
  );
}

/** Keys, flags and enum values change their case on the way to users. Anything else is theirs only as it is spelled. */
export function isSpelledAlike({ set, entries }: Match): boolean {
  const isAlike = ([{ name, kind, aliases = [], module }, entry]: [Member, Entry]): boolean =>
    (set.isDeclared ? /^(key|flag|value)$/ : /^(key|type)$/).test(kind) ||
    [entry.name, ...entry.aliases].some((written) =>
      [name, ...aliases, module].some((own) => own && written.endsWith(own)),
    );
  // One word looks the same in most styles.
  const long = [...entries].filter(([{ name }]) => wordsOf(name).length > 1);
  const telling = long.length > 1 ? long : [...entries];
  return telling.filter(isAlike).length >= MIN_SHARE_ALIKE * telling.length;
}

/** Common words such as `name`, `type` and `path` stand side by side in many sets, so it takes more of them. */
export function isTelling(match: Match, unmatched: number): boolean {
  const { page, list, set, entries } = match;
  if (entries.size === 0) return false;
  if (isNamed(match) && (list.form === "call" || entries.size * 2 >= unmatched)) return true;
  if (list.form === "call" || entries.size < 2) return false;
  const isRare = ([{ name }, entry]: [Member, Entry]): boolean =>
    wordsOf(name).length > 1 || (name.startsWith("--") && name === entry.name);
  const rare = [...entries].filter(isRare).length;
  const isMost = entries.size * 2 > unmatched;
  if (list.form === "entries" && isMost && (rare >= 2 || (set.isDeclared && isOnPage(set.owner, page)))) return true;
  const isHalfOfSet = entries.size * 2 >= set.members.length;
  if (list.form === "entries" && isMost && isHalfOfSet && rare > 0 && [...entries.keys()].every(isChoice)) return true;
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

/** The first of the questions below on which two sets differ decides between them. */
export function fittest(matches: Match[]): Match | undefined {
  const isBetter = (a: number[], b: number[]): boolean =>
    (a.map((value, at) => value - (b[at] as number)).find((difference) => difference !== 0) ?? 0) > 0;
  let best: { match: Match; fitness: number[] } | undefined;
  for (const match of matches) {
    const fitness = fitnessOf(match);
    if (!best || isBetter(fitness, best.fitness)) best = { match, fitness };
  }
  return best?.match;
}

function fitnessOf(match: Match): number[] {
  const { page, file, set, entries } = match;
  const pairs = [...entries];
  const most = (test: (member: Member, entry: Entry) => boolean): number =>
    Number(pairs.filter(([member, entry]) => test(member, entry)).length * 2 > pairs.length);
  return [
    // Can users reach it, and write it as the page does?
    most(({ hidden }) => !/public|inherited/.test(hidden ?? "")),
    Number(isSpelledAlike(match)),
    most((member, { name }) => squash(name).endsWith(idOf(member.name))),
    most(({ kind }, { name }) => (kind === "flag") === name.startsWith("-")),
    most((member, entry) => /[a-z]/.test(member.name) === /[a-z]/.test(entry.name)),
    // Is it the declaration, rather than code that passes the values on?
    Number(set.isDeclared),
    Number(isNamed(match)),
    most(isSetting),
    // Is it this page's, rather than a sibling's with the same names?
    Number(squash(stemOf(page)) === squash(stemOf(file))),
    entries.size,
    Number(isOnPage(set.owner, page) || isAbout(page, file)),
    // Of equals: all of a program's variables, the exact spelling, the commented one, the smallest.
    Number(set.isDeclared && match.homes !== undefined),
    most((member, entry) => entry.name.endsWith(member.name)),
    most(({ traits }) => traits?.includes("commented") === true),
    -set.members.length,
  ];
}
