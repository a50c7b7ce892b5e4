import type { CodeSet, Member } from "../../code/sets/index.js";
import { groupBy } from "../../common/collections.js";
import { isAbout, isNamed } from "../best-set.js";
import type { Entry } from "../lists/index.js";
import { fileOf, type Match } from "../match.js";
import { idOf, lastPart, wordsOf } from "../spelling.js";
import { agree, readValue, type Value } from "../values.js";
import { assignedDefaults } from "./assigned-default.js";
import { type Disagreement, defaultFinding, mayBeCredential, RULE } from "./default-finding.js";
import type { Facts, Found } from "./rule.js";

/** One stated default against one member. */
interface Reading extends Disagreement {
  match: Match;
  member: Member;
  /** The literal is only one of the member's `guesses`. */
  isGuess: boolean;
  agrees: boolean | undefined;
}

/** A list states a default, and the code that has the list's other defaults gives this entry another literal. */
export async function wrongDefaults(facts: Facts): Promise<Found[]> {
  const bySet = new Map<CodeSet, Reading[]>();
  for (const [set, matches] of groupBy(
    facts.matches.flatMap((match) => [match, ...match.twins]),
    (match) => match.set,
  )) {
    // Which argument of a helper is the default, the page tells.
    const [last = [], first = []] = [-1, 0].map((end) => matches.flatMap((match) => readingsOf(match, end, facts)));
    bySet.set(set, count(first, true) > count(last, true) ? first : last);
  }
  const byEntry = groupBy([...bySet.values()].flat(), ({ entry }) => entry);
  const declared = facts.matches.flatMap((match) =>
    [...match.entries.values()].flatMap((entry) => {
      const readings = byEntry.get(entry) ?? [];
      const neighboursOf = (reading: Reading): Reading[] =>
        bySet.get(reading.match.set)?.filter(({ member }) => member !== reading.member) ?? [];
      const differing = readings.find(
        (reading) => reading.agrees === false && isDefault(reading, neighboursOf(reading), match),
      );
      if (!differing || facts.isUnwanted(match.page, match.set.owner, entry.name)) return [];
      const reason = reasonToTrust(differing, readings, match) ?? givenElsewhere(differing, match, facts);
      if (!reason) return [defaultFinding(differing, differing.member.line, match.page, match.set.owner)];
      facts.drop({ rule: RULE, page: match.page.path, name: entry.name, reason });
      return [];
    }),
  );
  const isSettled = (entry: Entry): boolean =>
    byEntry
      .get(entry)
      ?.some(
        ({ agrees, isGuess, match }) =>
          agrees && (facts.matches.includes(match) || (!isGuess && wordsOf(entry.name).length > 1)),
      ) === true || declared.some(({ names, line }) => names[0] === entry.name && line === entry.default?.line);
  return [...declared, ...assignedDefaults(facts, isSettled)];
}

/** `end` picks among several guesses of the stated type. */
function readingsOf(match: Match, end: number, { code }: Facts): Reading[] {
  const literalOf = (text = ""): Value | undefined => readValue(code.valueOfConstant(text) ?? text);
  return [...match.entries].flatMap(([declared, entry]) => {
    const stated = entry.default && readValue(entry.default.text, true);
    if (!stated) return [];
    const own = { member: declared, file: fileOf(declared, match) };
    const { member, file } = (declared.value ? undefined : code.defaultConstantOf(declared.name, own.file)) ?? own;
    const isGuess = !literalOf(member.value);
    const written = isGuess
      ? member.guesses?.filter((guess) => literalOf(guess)?.type === stated.type).at(end)
      : member.value;
    const actual = literalOf(written);
    return written && actual
      ? [{ match, file, member, entry, stated, written, actual, isGuess, agrees: agree(stated, actual) }]
      : [];
  });
}

/**
 * A literal is the default when the list's own set, a table of defaults or the read of an option gives it. Any other is
 * when most of its neighbours are as the page says. So is a zero, which often stands for a default that is computed later.
 */
function isDefault(reading: Reading, neighbours: Reading[], { set }: Match): boolean {
  const isZero = ({ actual }: Reading): boolean => actual.type === "number" && actual.amount <= 0;
  const like = neighbours.filter((other) => (isZero(reading) ? isZero(other) : !reading.isGuess || other.isGuess));
  const { isDeclared, owner } = reading.match.set;
  const isGiven =
    (isDeclared && reading.match.set === set) ||
    /default/i.test(owner) ||
    (!isDeclared && reading.member.kind === "option");
  if (isGiven && !reading.isGuess && !isZero(reading)) return count(like, false) <= count(like, true) + 1;
  return (
    count(like, false) * 2 < count(like, true) &&
    (reading.actual.type !== "text" ||
      !reading.isGuess ||
      like.some(({ agrees, actual }) => agrees && actual.type === "text"))
  );
}

function count(readings: Reading[], agrees: boolean): number {
  return readings.filter((reading) => reading.agrees === agrees).length;
}

/** Why the page may be right although one of the `readings` of its entry differs. */
function reasonToTrust(differing: Reading, readings: Reading[], match: Match): string | undefined {
  if (differing.member.hidden?.startsWith("is dep")) return "is deprecated";
  if (mayBeCredential(differing)) return "has a default that may be a credential";
  const rivals = readings.filter(({ isGuess }) => !isGuess || differing.isGuess);
  const isMeant = differing.match.set === match.set && (isNamed(match) || isAbout(match.page, match.file));
  if (rivals.some(({ agrees, file }) => agrees && (!isMeant || file === match.file)))
    return "has the stated default in another place";
  const isOneOfSeveral = rivals.some(({ actual }) => agree(actual, differing.actual) === false);
  return isOneOfSeveral && !isMeant ? "has several defaults in the code" : undefined;
}

function givenElsewhere(
  { match, file, member, stated, isGuess }: Reading,
  { set }: Match,
  { code }: Facts,
): string | undefined {
  const name = wordsOf(lastPart(member.name)).join("[-_]?");
  const value =
    stated.type === "boolean" ? String(stated.isOn) : stated.type === "number" ? String(stated.amount) : stated.text;
  const assignment = new RegExp(
    String.raw`^(?!\s*(?://|#|/?\*)).*${name}\w*["'\])]* *(?:[:|?]*=>?|:|\|\||\?\?|or|\(|,) *["':]?${value.replace(/\W/g, "\\$&")}\b`,
    "im",
  );
  const files = match.set === set && set.isDeclared && !isGuess ? [file] : code.filesWith(idOf(member.name));
  return files.some(({ text }) => assignment.test(text))
    ? "is given the stated value elsewhere in the code"
    : undefined;
}
