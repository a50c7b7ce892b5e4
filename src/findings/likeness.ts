import { squash } from "../common/text.js";
import type { Citation, Finding } from "./finding.js";

/** Two of a model's findings with this much `likeness` state the same fact. */
export const SAME_FACT = 3;

const NEIGHBOURING_LINES = 2;

/** A name has one of these at most, wherever the code shows it. It can have many constraints or behaviours. */
const ONE_PER_NAME = new Set(["gap-api", "gap-default"]);

/** Words that any finding might use, whatever its fact. */
const FILLER = new Set(
  `about accept all also an and any are argument as at be because been but by call can cannot code describe do doc
  document documentation does each error even every explain fail field for from function given has have if in into is it
  its may mention method missing must never no not note of omit on only option or page parameter pass raise reader reject
  return say set should since so state take tell than that the their them then there these they this throw to
  undocumented unless use user value was what when which while will with without would you`
    .split(/\s+/)
    .map(stem),
);

/** What a finding is about, in a form that is quick to compare. */
export interface Subject {
  rule: string;
  names: Set<string>;
  words: Set<string>;
  quotedWords: Set<string>;
  numbers: Set<string>;
  citations: Citation[];
}

export function subjectOf({ rule, names, message, evidence }: Finding): Subject {
  const nameWords = new Set(names.flatMap(wordsOf));
  const tellingWords = (text: string): Set<string> =>
    new Set(wordsOf(text).filter((word) => !FILLER.has(word) && !nameWords.has(word)));
  return {
    rule,
    // `Table.create_index()` and `createIndex` are one name.
    names: new Set(names.map((name) => squash(name.split(/\.|::|#/).findLast(squash) ?? name))),
    words: tellingWords(message),
    quotedWords: tellingWords(evidence.map(({ quote }) => quote).join("\n")),
    numbers: new Set(message.replace(/(?<=\d)[,_](?=\d{3})/g, "").match(/\b\d+(\.\d+)?/g)),
    citations: evidence.map((citation) => ({ ...citation, quote: citation.quote.replace(/\s+/g, "") })),
  };
}

/**
 * How strongly two findings of a model look like one fact. From week to week it rewords, picks another kind, drops
 * a name or cites the next line, so no one sign decides. The fraction ranks rival matches.
 */
export function likeness(a: Subject, b: Subject): number {
  const names = overlap(a.names, b.names);
  const sharedNames = shared(a.names, b.names);
  const isSubset = sharedNames > 0 && sharedNames === Math.min(a.names.size, b.names.size);
  const isUnnamed = a.names.size === 0 || b.names.size === 0;
  if (!isSubset && names <= 0.5 && !isUnnamed) return 0;

  // Neighbouring lines often hold different facts, so nearness counts only when the words have something in common.
  const isRelated = shared(a.words, b.words) + shared(a.words, b.quotedWords) + shared(b.words, a.quotedWords) > 0;
  const code = Math.max(
    0,
    ...a.citations.flatMap((one) => b.citations.map((other) => closeness(one, other, isRelated))),
  );
  if (isUnnamed && code === 0) return 0;

  const kind = a.rule !== b.rule ? 0 : ONE_PER_NAME.has(a.rule) && names === 1 && !isUnnamed ? 3 : 1;
  const wording = overlap(a.words, b.words);
  const numbers = a.numbers.size === 0 || b.numbers.size === 0 ? 0 : shared(a.numbers, b.numbers) > 0 ? 1 : -2;
  return code + kind + numbers + (wording >= 0.5 ? 2 : wording >= 0.15 ? 1 : 0) + (names + wording) / 2.5;
}

function closeness(a: Citation, b: Citation, isRelated: boolean): number {
  const [short, long] = a.quote.length < b.quote.length ? [a.quote, b.quote] : [b.quote, a.quote];
  const isSameFile = a.repo === b.repo && a.path === b.path;
  const isNear = isSameFile && Math.abs(a.line - b.line) <= NEIGHBOURING_LINES;
  // A short quote, such as a bare name, is in many lines.
  const isSameText = short !== "" && (short === long || (long.includes(short) && (isNear || short.length >= 20)));
  if (isSameText) return isSameFile ? 3 : 2;
  return isNear && isRelated ? 2 : 0;
}

function wordsOf(text: string): string[] {
  const spaced = text
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
    .toLowerCase()
    .replace(/\bnon-/g, "");
  return (spaced.match(/\p{L}{2,}|\d+/gu) ?? []).map(stem);
}

function stem(word: string): string {
  return word.replace(/(?<=.{2})(ing|ed|es|e|s|ly)$/, "");
}

function shared(a: Set<string>, b: Set<string>): number {
  let count = 0;
  for (const item of a) if (b.has(item)) count++;
  return count;
}

function overlap(a: Set<string>, b: Set<string>): number {
  return a.size + b.size === 0 ? 1 : (2 * shared(a, b)) / (a.size + b.size);
}
