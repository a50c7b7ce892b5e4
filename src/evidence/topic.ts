import { cached } from "../common/collections.js";
import { fencedSpans } from "../docs/lines.js";
import { headingsOf } from "./sections.js";
import { hyphenatedNames, type Lexicon } from "./terms.js";
import type { Unit } from "./unit.js";

/** What a page is about. It comes from the page and its manifest alone, so no edit elsewhere can shift it. */
export interface Topic {
  /** Every word of the page and its keywords, from near 0 (said in passing) to 1 (what it is all about). */
  weights: Map<string, number>;
  /** Every token of the page, as a name. */
  mentioned: Set<string>;
  /** The names that the page uses as code or has as keywords, weighed like words. */
  names: Map<string, number>;
}

export interface TopicHints {
  title: string;
  keywords: string[];
  /** Keywords that the page shares with others, from its area and its sources. */
  sharedKeywords: string[];
}

export function topicOf(text: string, hints: TopicHints, lexicon: Lexicon): Topic {
  const wordCounts = new Map<string, number>();
  const nameCounts = new Map<string, number>();
  const count = (counts: Map<string, number>, key: string, times: number): void => {
    counts.set(key, (counts.get(key) ?? 0) + times);
  };
  const read = (source: string, times: number, isCode: boolean): void => {
    for (const token of lexicon.tokens(source)) {
      for (const word of token.words) count(wordCounts, word, times);
      if (token.words.length > 0 && (isCode || token.isCompound)) count(nameCounts, token.name, times);
    }
  };
  const { prose, code } = proseAndCode(text);
  read(prose, 1, false);
  read(code, 0.25, true);
  read((prose.match(/`[^`]+`/g) ?? []).join(" "), 1, true);
  for (const { title } of headingsOf(text)) read(title, 3, false);
  for (const keyword of new Set(hints.sharedKeywords)) read(keyword, 2, false);
  for (const keyword of [hints.title, ...hints.keywords]) read(keyword, 10, !keyword.includes(" "));
  const weigh = (counts: Map<string, number>): Map<string, number> =>
    new Map([...counts].map(([key, times]) => [key, times / (times + 5)]));
  return {
    weights: weigh(wordCounts),
    names: weigh(nameCounts),
    mentioned: new Set([...lexicon.tokens(text).map(({ name }) => name), ...hyphenatedNames(text)]),
  };
}

function proseAndCode(text: string): { prose: string; code: string } {
  const fences = fencedSpans(text);
  const prose = [0, ...fences.map(({ end }) => end)].map((start, index) => text.slice(start, fences[index]?.start));
  return { prose: prose.join("\n"), code: fences.map(({ start, end }) => text.slice(start, end)).join("\n") };
}

/** Gives the index of the text that a unit has most in common with, going by the words that set the texts apart. */
export function nearestText(texts: string[], lexicon: Lexicon): (unit: Unit) => number {
  const termsOf = (text: string): string[] =>
    lexicon.tokens(text).flatMap(({ name, words, isCompound }) => (isCompound ? [name, ...words] : words));
  const uses = new Map<string, Map<number, number>>();
  for (const [index, text] of texts.entries()) {
    for (const term of termsOf(text)) {
      const counts = cached(uses, term, () => new Map<number, number>());
      counts.set(index, (counts.get(index) ?? 0) + 1);
    }
  }
  return ({ symbol, text }) => {
    const scores = texts.map(() => 0);
    for (const term of new Set(termsOf(`${symbol} ${text}`))) {
      const counts = uses.get(term) ?? new Map<number, number>();
      for (const [index, times] of counts) scores[index] = (scores[index] ?? 0) + times / (times + 1) / counts.size;
    }
    return scores.indexOf(scores.reduce((most, score) => Math.max(most, score)));
  };
}
