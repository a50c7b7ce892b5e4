import type { Member } from "../../code/sets/index.js";
import type { Entry } from "../lists/index.js";
import { fileOf, type Match } from "../match.js";
import { cite, type SourceFile } from "../source-index.js";
import { idOf, lastPart, wordsOf } from "../spelling.js";
import { agree, readValue, type Value } from "../values.js";
import { type Facts, type Found, mistake } from "./rule.js";

const RULE = "wrong-default";
const LAST_ARGUMENT = /^[\w.:]+\((?:.*, *)?([^(),]+)\)$/;

/** One stated default against one literal. */
interface Reading {
  match: Match;
  file: SourceFile;
  member: Member;
  entry: Entry;
  stated: Value;
  actual: Value;
  /** The literal is only the last argument of some call. */
  isGuess: boolean;
  agrees: boolean | undefined;
}

/** A list states a default, and the code that has the list's other defaults gives this entry another literal. */
export async function wrongDefaults(facts: Facts): Promise<Found[]> {
  return facts.matches.flatMap((match) => {
    const readings = [match, ...match.twins].map((each) => readingsOf(each, facts));
    const sources = readings.flatMap((some) => some.filter((reading) => isDefault(reading, some, match)));
    return [...new Set(sources.map(({ entry }) => entry))].flatMap((entry) => {
      const differing = sources.find((reading) => reading.entry === entry && reading.agrees === false);
      if (!differing || facts.isUnwanted(match.page, match.set.owner, entry.name)) return [];
      const reason = readings.flat().some((reading) => reading.entry === entry && reading.agrees)
        ? "has the stated default in another place"
        : reasonToTrust(differing, readings.flat(), facts);
      if (!reason) return [toFinding(differing, match)];
      facts.drop({ rule: RULE, page: match.page.path, name: entry.name, reason });
      return [];
    });
  });
}

function readingsOf(match: Match, { code }: Facts): Reading[] {
  return [...match.entries].flatMap(([declared, entry]) => {
    const stated = readValue(entry.default?.text ?? "", true);
    if (!stated) return [];
    const own = { member: declared, file: fileOf(declared, match) };
    const { member, file } = (declared.value ? undefined : code.defaultConstantOf(declared.name, own.file)) ?? own;
    const value = member.value ?? "";
    const literal = readValue(code.valueOfConstant(value) ?? value);
    const actual = literal ?? readValue(LAST_ARGUMENT.exec(value)?.[1] ?? "");
    return actual
      ? [{ match, file, member, entry, stated, actual, isGuess: !literal, agrees: agree(stated, actual) }]
      : [];
  });
}

/**
 * A literal is the default when the list's own set, a table of defaults or the read of an option gives it. Any other is when most of its
 * neighbours are as the page says. So is a zero, which often stands for a default that is computed later.
 */
function isDefault(reading: Reading, neighbours: Reading[], { set }: Match): boolean {
  const isZero = ({ actual }: Reading): boolean => actual.type === "number" && actual.amount <= 0;
  const like = neighbours.filter(
    (other) =>
      other !== reading &&
      (!isZero(reading) || isZero(other)) &&
      (!reading.isGuess || other.actual.type === reading.actual.type),
  );
  const count = (agrees: boolean): number => like.filter((other) => other.agrees === agrees).length;
  const { isDeclared, owner } = reading.match.set;
  const isSaid =
    !reading.isGuess &&
    !isZero(reading) &&
    ((isDeclared && reading.match.set === set) ||
      /default/i.test(owner) ||
      (!isDeclared && reading.member.kind === "option"));
  return isSaid ? count(false) <= count(true) + 1 : count(false) < count(true);
}

/** Why the page may be right although the literal differs. */
function reasonToTrust(
  { match, file, member, entry, stated }: Reading,
  all: Reading[],
  { code }: Facts,
): string | undefined {
  if (member.hidden?.startsWith("is dep") || entry.isWithdrawn) return "is deprecated";
  const name = wordsOf(lastPart(member.name)).join("[-_]?");
  const value =
    stated.type === "boolean" ? String(stated.isOn) : stated.type === "number" ? String(stated.amount) : stated.text;
  const assignment = new RegExp(
    String.raw`^(?!\s*(?://|#|/?\*)).*${name}\w*["'\])]* *(?:[:|?]*=>?|:|\|\||\?\?|or|\(|,) *["':]?${value.replace(/\W/g, "\\$&")}\b`,
    "im",
  );
  // Where the other defaults of the list are, this one is too.
  const isHome = all.filter((other) => other.match === match && other.agrees).length >= 2;
  const files = isHome || wordsOf(member.name).length === 1 ? [file] : code.filesWith(idOf(entry.name));
  return files.some(({ text }) => assignment.test(text))
    ? "is given the stated value elsewhere in the code"
    : undefined;
}

function toFinding({ file, member, entry, stated, actual }: Reading, { page, set }: Match): Found {
  const { text: from = "", line = entry.line } = entry.default ?? {};
  const to = rewritten(from, stated, actual);
  return mistake(entry.name, [cite(file, member.line)], {
    rule: RULE,
    page,
    line,
    owner: set.owner,
    message: `The page gives \`${from}\` as the default of \`${entry.name}\`, but the code has \`${to ?? member.value}\`.`,
    ...(to !== undefined && { replacement: { from, to } }),
  });
}

/** The stated default with the code's value in its place, where the page's unit and style leave no choice. */
function rewritten(from: string, stated: Value, actual: Value): string | undefined {
  if (stated.type === "text" && actual.type === "text") return from.replace(stated.text, () => actual.text);
  if (actual.type === "boolean") {
    const word = /true|false/i.exec(from)?.[0];
    const opposite = String(actual.isOn);
    return (
      word && from.replace(word, /^[TF]/.test(word) ? opposite.replace(/./, (first) => first.toUpperCase()) : opposite)
    );
  }
  if (stated.type !== "number" || actual.type !== "number" || !stated.unit !== !actual.unit || from.includes("*"))
    return undefined;
  const amount = (actual.amount * (actual.unit?.factor ?? 1)) / (stated.unit?.factor ?? 1);
  return stated.unit && !Number.isInteger(amount) ? undefined : from.replace(/-?\d(?:[\d,_.]*\d)?/, String(amount));
}
