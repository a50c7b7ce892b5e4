import type { Member } from "../../code/sets/index.js";
import type { Entry } from "../lists/index.js";
import type { Match } from "../match.js";
import { cite } from "../source-index.js";
import { idOf, lastPart, wordsOf } from "../spelling.js";
import { agree, readValue, type Value } from "../values.js";
import { type Facts, type Found, mistake } from "./rule.js";

const RULE = "wrong-default";

/** One stated default against one literal. */
interface Reading {
  match: Match;
  member: Member;
  entry: Entry;
  stated: Value;
  actual: Value;
  agrees: boolean | undefined;
}

/** A list states a default, and the code that has the list's other defaults gives this entry another literal. */
export async function wrongDefaults(facts: Facts): Promise<Found[]> {
  return facts.matches.flatMap((match) => {
    const readings = [match, ...match.twins].map(readingsOf);
    const sources = readings.filter((some) => holdsDefaults(some, match)).flat();
    return [...new Set(sources.map(({ entry }) => entry))].flatMap((entry) => {
      const differing = sources.find((reading) => reading.entry === entry && reading.agrees === false);
      if (!differing || facts.isUnwanted(match.page, match.set.owner, entry.name)) return [];
      const reason = readings.flat().some((reading) => reading.entry === entry && reading.agrees)
        ? "has the stated default in another place"
        : reasonToTrust(differing, facts);
      if (!reason) return [toFinding(differing, match)];
      facts.drop({ rule: RULE, page: match.page.path, name: entry.name, reason });
      return [];
    });
  });
}

function readingsOf(match: Match): Reading[] {
  return [...match.entries].flatMap(([member, entry]) => {
    const [stated, actual] = [readValue(entry.default?.text ?? "", true), readValue(member.value ?? "")];
    return stated && actual ? [{ match, member, entry, stated, actual, agrees: agree(stated, actual) }] : [];
  });
}

/** The values of a set are the defaults when the list's own set declares them, or when most of them are as the page says. */
function holdsDefaults(readings: Reading[], { set }: Match): boolean {
  const count = (agrees: boolean): number => readings.filter((reading) => reading.agrees === agrees).length;
  const isOwn = set.isDeclared && readings[0]?.match.set === set;
  return isOwn ? count(false) <= count(true) + 1 : count(false) <= count(true) && count(true) > 0;
}

/** Why the page may be right although the literal differs. */
function reasonToTrust({ match, member, entry, stated, actual }: Reading, { code }: Facts): string | undefined {
  if (member.hidden?.startsWith("is dep") || entry.isWithdrawn) return "is deprecated";
  if (actual.type === "number" && actual.amount <= 0)
    return "has a placeholder in the code, so its default is computed";
  const name = wordsOf(lastPart(member.name)).join("[-_]?");
  const value =
    stated.type === "boolean" ? String(stated.isOn) : stated.type === "number" ? String(stated.amount) : stated.text;
  const assignment = new RegExp(
    String.raw`^(?!\s*(?://|#|/?\*)).*${name}\w*["'\])]* *(?:[:|?]*=>?|:|\|\||\?\?|or|\(|,) *["':]?${value.replace(/\W/g, "\\$&")}\b`,
    "im",
  );
  const files = wordsOf(member.name).length > 1 ? code.filesWith(idOf(entry.name)) : [match.file];
  return files.some(({ text }) => assignment.test(text))
    ? "is given the stated value elsewhere in the code"
    : undefined;
}

function toFinding({ match, member, entry, stated, actual }: Reading, { page, set }: Match): Found {
  const { text: from = "", line = entry.line } = entry.default ?? {};
  const to = rewritten(from, stated, actual);
  return mistake(entry.name, [cite(match.file, member.line)], {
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
