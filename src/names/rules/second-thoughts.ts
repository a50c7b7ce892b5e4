import { distance } from "fastest-levenshtein";
import type { Member } from "../../code/sets/index.js";
import { escapeRegExp } from "../../common/text.js";
import type { Match } from "../match.js";
import type { SourceIndex } from "../source-index.js";
import { idOf, lastPart, patternOf, wordsOf } from "../spelling.js";
import { declaresSettings } from "./doubts.js";
import type { Facts } from "./rule.js";

const SIBLINGS_ASKED = 3;

/** Why a member that would be announced is only a lead after all. This searches the code, so it is asked last. */
export function secondThought(member: Member, match: Match, facts: Facts): string | undefined {
  const { name, kind } = member;
  const isListOfFlags = [...match.entries.values()].every((entry) => entry.name.startsWith("-"));
  if (isListOfFlags && (kind === "field" || kind === "option") && !name.includes("-"))
    return "is not declared as a flag";
  const otherName = otherNameOf(member, match, facts) ?? spellingOf(member, match, facts.code);
  if (otherName) return `may be listed as \`${otherName}\``;
  if (isCalledDeprecated(name.replace(/^--/, ""), facts.code)) return "is called deprecated somewhere in the code";
  const isDead =
    /^(key|value|option)$/.test(kind) &&
    match.set.isDeclared &&
    isOnOneLine(member, facts.code) &&
    ![...match.entries.keys()].slice(0, SIBLINGS_ASKED).some((sibling) => isOnOneLine(sibling, facts.code));
  return isDead ? "is declared, but unlike its siblings never read" : undefined;
}

/** An entry that no set holds may be the member as users write it, or as it was once called. */
function otherNameOf(member: Member, match: Match, { code, matches }: Facts): string | undefined {
  const held = new Set(matches.flatMap(({ list, entries }) => (list === match.list ? [...entries.values()] : [])));
  const strays = match.list.entries.flatMap((entry) => (held.has(entry) ? [] : entry.name));
  const words = wordsOf(member.name);
  const isShortForm = (name: string): boolean => {
    const own = wordsOf(lastPart(name));
    return own.length === words.length - 1 && own.every((word) => words.includes(word));
  };
  // A setting's old name is reported as a removed entry.
  const isOldName = (name: string): boolean =>
    !declaresSettings(match) && code.filesWith(idOf(name)).length === 0 && areAlike(idOf(name), idOf(member.name));
  return strays.find((name) => (member.kind !== "flag" && isShortForm(name)) || isOldName(name));
}

/** The entry that the code pairs an enum's value with, as in `"tsx" => React`. */
function spellingOf(
  { name, kind, field = name }: Member,
  { list, set }: Match,
  { files }: SourceIndex,
): string | undefined {
  if (kind !== "value" || !set.isDeclared) return undefined;
  const pairing = new RegExp(String.raw`^.{0,200}(?<!["'\w])${escapeRegExp(field)}(?!["'\w]).{0,200}`, "gm");
  const lines = files.flatMap(({ text }) => (text.includes(field) ? (text.match(pairing) ?? []) : []));
  const quoted = new Set(lines.flatMap((line) => line.match(/(?<=\W["'])[\w-]+/g) ?? []));
  return list.entries.find((entry) => quoted.has(entry.name))?.name;
}

function areAlike(a: string, b: string): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  return distance(a, b) * 3 <= long.length || (short.length > 2 && long.startsWith(short));
}

function isCalledDeprecated(name: string, { files }: SourceIndex): boolean {
  const word = String.raw`(?<![\w-])-{0,2}${escapeRegExp(name)}(?![\w-])`;
  const after = String.raw`${word}(?:\W+(?:\w+ )?(?:is|are|has been|was) (?:now )?| *=.*(?://|/\*|#) *)deprecated`;
  const before = String.raw`deprecat\w*(?:\(\W{0,3}| (?:\w+ )?[\x60"'])${word}`;
  const notice = new RegExp(`${after}|${before}`, "i");
  return files.some(({ text }) => text.includes(name) && notice.test(text));
}

function isOnOneLine({ name, field = name }: Member, { files }: SourceIndex): boolean {
  const lines = new RegExp(`(?:${patternOf(field).source}).*`, "gi");
  let count = 0;
  return !files.some(({ text }) => {
    count += text.match(lines)?.length ?? 0;
    return count > 1;
  });
}
