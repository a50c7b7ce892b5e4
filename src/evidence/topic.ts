import type { Unit } from "../code/unit.js";
import { cached, sum } from "../common/collections.js";
import { hyphenatedNames, type Lexicon, type Token } from "../common/terms.js";
import { fencedSpans, frontMatterLength } from "../docs/lines.js";
import { headingsOf } from "../docs/sections.js";

/** What a page is about. It comes from the page and its manifest alone, so no edit elsewhere can shift it. */
export interface Topic {
  /** Every word of the page and its keywords, from near 0 (said in passing) to 1 (what it is all about). */
  weights: Map<string, number>;
  /** The names that the page uses as code or has as keywords, weighed like words. */
  names: Map<string, number>;
  /** The names that its prose or its keywords single out, as against those that only a sample has. */
  discussed: Set<string>;
  /** Every token of the page, as a name. */
  mentioned: Set<string>;
  titleWords: Set<string>;
  /** Of the title and the page's own keywords. */
  keyWords: Set<string>;
  headingWords: Set<string>;
}

interface TopicHints {
  title: string;
  path: string;
  keywords: string[];
  /** Keywords that the page shares with others, from its area and its sources. */
  sharedKeywords: string[];
}

/** How many plain mentions each of these is worth. */
const MENTIONS = { sample: 0.25, codeSpan: 1, sharedKeyword: 2, heading: 3, keyword: 10 };

export function topicOf(text: string, hints: TopicHints, lexicon: Lexicon): Topic {
  const wordCounts = new Map<string, number>();
  const nameCounts = new Map<string, number>();
  const read = (source: string, worth: number, isCode: boolean): Map<Token, number> => {
    const counts = lexicon.counts(source);
    counts.forEach((count, { name, words, isCompound, isGlue }) => {
      const times = count * worth;
      for (const word of words) wordCounts.set(word, (wordCounts.get(word) ?? 0) + times);
      if (!isGlue && (isCode || isCompound)) nameCounts.set(name, (nameCounts.get(name) ?? 0) + times);
    });
    return counts;
  };
  const { prose, code } = proseAndCode(text);
  const headings = headingsOf(text)
    .map(({ title }) => title)
    .join("\n");
  const title = `${hints.title} ${ownTitle(text)} ${stemOf(hints.path)}`;
  const inProse = read(prose, 1, false);
  const inCode = read(code, MENTIONS.sample, true);
  const spans = read((prose.match(/`[^`]+`/g) ?? []).join(" "), MENTIONS.codeSpan, true);
  read(headings, MENTIONS.heading, false);
  read([...new Set(hints.sharedKeywords)].join(" "), MENTIONS.sharedKeyword, false);
  for (const keyword of [title, ...hints.keywords]) read(keyword, MENTIONS.keyword, !keyword.includes(" "));
  // One mention means more on a short page than on a long one.
  const halfWeight = Math.sqrt(sum([...inProse.values(), ...inCode.values()], (count) => count) + 1) / 10;
  const weigh = (counts: Map<string, number>): Map<string, number> =>
    new Map([...counts].map(([key, times]) => [key, times / (times + halfWeight)]));
  return {
    weights: weigh(wordCounts),
    names: weigh(nameCounts),
    mentioned: new Set([...inProse.keys(), ...inCode.keys()].map(({ name }) => name).concat(hyphenatedNames(text))),
    discussed: new Set(
      [
        ...spans.keys(),
        ...[...inProse.keys()].filter(({ isCompound }) => isCompound),
        ...hints.keywords.map((keyword) => lexicon.token(keyword)),
      ]
        .filter(({ words }) => words.length > 0)
        .map(({ name }) => name),
    ),
    titleWords: new Set(lexicon.words(title)),
    keyWords: new Set(lexicon.words([title, ...hints.keywords].join(" "))),
    headingWords: new Set(lexicon.words(headings)),
  };
}

/** What a file is named for. One named for its role, such as `index.md` or `mod.rs`, takes its folder's name. */
export function stemOf(path: string): string {
  const [name = "", folder = ""] = path.split("/").reverse();
  const stem = name.replace(/\..*/, "");
  return /^(_?index|readme|mod|lib|main|__init__)$/i.test(stem) ? folder : stem;
}

function ownTitle(text: string): string {
  const declared = /^title *[:=](.*)/m.exec(text.slice(0, frontMatterLength(text)))?.[1];
  return declared ?? headingsOf(text)[0]?.title ?? "";
}

function proseAndCode(text: string): { prose: string; code: string } {
  const fences = fencedSpans(text);
  const prose = [0, ...fences.map(({ end }) => end)].map((start, index) => text.slice(start, fences[index]?.start));
  return { prose: prose.join("\n"), code: fences.map(({ start, end }) => text.slice(start, end)).join("\n") };
}

/** Gives the index of the text that a unit has most in common with, going by the words that set the texts apart. */
export function nearestText(texts: string[], lexicon: Lexicon): (unit: Unit) => number {
  const termsOf = (text: string): string[] => {
    const terms: string[] = [];
    for (const { name, words, isCompound } of lexicon.tokens(text)) {
      if (isCompound) terms.push(name);
      for (const word of words) terms.push(word);
    }
    return terms;
  };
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
      uses.get(term)?.forEach((times, index, counts) => {
        scores[index] = (scores[index] ?? 0) + times / (times + 1) / counts.size;
      });
    }
    return scores.indexOf(scores.reduce((most, score) => Math.max(most, score)));
  };
}
