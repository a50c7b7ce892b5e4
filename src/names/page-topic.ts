import { posix } from "node:path";
import { cached, sum } from "../common/collections.js";
import { hyphenatedNames, type Lexicon } from "../common/terms.js";
import { squash } from "../common/text.js";
import type { NamesPage } from "./input.js";
import { type Mentions, mentionsIn } from "./mentions.js";

/** A name on this many pages or fewer is each one's own. */
const FEW_PAGES = 4;
const INTRODUCTION = /\b(overview|quick.?start|get(ting)?.started|intro(duction)?|basics?|tutorial)\b/i;
const ASIDE =
  /\b(faq|troubleshooting|upgrad(e|ing)|migrat(ion|ing)[ -](guide|from|to)|deprecations|release.notes|what.?s.new)\b/i;
const PROGRAM_SAMPLE =
  /(?:```|~~~|code(?:-block)?:: |\[source, ?|lang(?:uage)?=")(?:go|golang|rs|rust|py|python|ts|typescript|js|javascript|java|c|cpp)\b/i;
const TELLING_WORDS = 4;

/** What one page is about, as weights from 0 to 1 for names and for words. */
export class PageTopic {
  private readonly mentions: Mentions;
  /** Every name and word on the page, squashed. */
  readonly said: Set<string>;
  /** Those that it writes with leading dashes. */
  readonly flags: Set<string>;
  /** Introductions leave details out on purpose. */
  readonly isIntroduction: boolean;
  /** It mentions names to tell of a change or a problem, so it is the place for none. */
  readonly isAside: boolean;
  /** It has a sample in a programming language, not only of config files and commands. */
  readonly isForProgrammers: boolean;
  /** How much the page dwells on each word. */
  readonly words = new Map<string, number>();
  private readonly declared: Set<string>;
  /** Keywords that are names only if the page writes them as code. */
  private readonly plainWords: Set<string>;
  private readonly fileName: string;
  private readonly phrases: string[][];
  private readonly inHeadings: Set<string>;
  private readonly rarities = new Map<string, number>();

  constructor(
    readonly input: NamesPage,
    private readonly lexicon: Lexicon,
  ) {
    const { page, text } = input;
    this.mentions = mentionsIn(text, lexicon);
    const { name } = posix.parse(page.path);
    this.fileName = squash(name).replace(/s$/, "");
    const label = `${page.title} ${name}`;
    this.isIntroduction = INTRODUCTION.test(label);
    this.isAside = ASIDE.test(label);
    this.isForProgrammers = PROGRAM_SAMPLE.test(text);
    this.plainWords = new Set(page.keywords.filter((word) => /^[a-z]+$/.test(word) && word !== squash(page.title)));
    this.declared = new Set([page.title, ...page.keywords].map(squash));
    this.phrases = [page.title, ...page.keywords]
      .filter((phrase) => phrase.includes(" "))
      .map((phrase) => lexicon.words(phrase))
      .filter((words) => words.length > 1);
    this.inHeadings = new Set(this.mentions.headings.flatMap((heading) => heading.match(/[\w-]+/g)?.map(squash) ?? []));

    const counts = new Map<string, number>();
    this.flags = new Set(text.match(/(?<![\w-])--?[a-z][\w-]+/gi)?.map(squash));
    this.said = new Set(hyphenatedNames(text));
    lexicon.counts(text).forEach((times, { name, words }) => {
      this.said.add(name);
      for (const word of words) counts.set(word, (counts.get(word) ?? 0) + times);
    });
    const often = 3 + sum(counts.values(), (count) => count) / 300;
    for (const [word, count] of counts) this.words.set(word, (0.6 * count) / (count + often));
    const raise = (phrases: string[], bonus: number): void => {
      for (const word of lexicon.words(phrases.join(" ")))
        this.words.set(word, Math.min(1, (this.words.get(word) ?? 0) + bonus));
    };
    raise(this.mentions.headings, 0.15);
    raise([page.title, ...page.keywords], 0.4);
  }

  /** Whether the manifest names it as the page's topic. */
  declares(id: string): boolean {
    return this.declared.has(id);
  }

  /** Whether the page's file is named after it, in the singular or the plural. */
  isNamedAfter(subject: string): boolean {
    return subject !== "" && subject.replace(/s$/, "") === this.fileName;
  }

  /** Whether a keyword of several words spells out a type, as "session pool" does `HttpSessionPool`. */
  describes(type: string): boolean {
    const words = this.phrases.length > 0 ? this.lexicon.words(type) : [];
    return this.phrases.some(
      (phrase) =>
        phrase.at(-1) === words.at(-1) &&
        phrase.length >= words.length - 1 &&
        phrase.every((word) => words.includes(word)),
    );
  }

  /** How much the page is about a name, as opposed to using it in passing. */
  focus(id: string): number {
    const count = this.mentions.coded.get(id) ?? 0;
    const isDeclared = this.declared.has(id) && this.said.has(id);
    if (count === 0) return isDeclared && !this.plainWords.has(id) ? 0.6 : 0;
    const use = count / (count + 3);
    const explanations = this.mentions.explained.get(id) ?? 0;
    const care = (explanations > 0 ? 0.2 : 0) + (this.inHeadings.has(id) ? 0.2 : 0);
    // A name that the whole site uses is still the topic of a page that keeps explaining it.
    const own = (0.3 + 0.3 * use + care) * (explanations >= 3 ? 1 : this.rarity(id));
    return isDeclared ? Math.max(own, 0.7 + 0.15 * use + care / 3) : own;
  }

  /** Low for a name that much of the site uses. */
  rarity(id: string): number {
    return cached(this.rarities, id, () =>
      Math.min(1, (FEW_PAGES / this.input.docs.pagesMentioning(id).length) ** 0.3),
    );
  }

  /** How close a name or a sentence is to the page's topic. `weightOf` tells how distinctive a word is. */
  closeness(words: string[], weightOf: (word: string) => number): number {
    const scores = words.map((word) => (this.words.get(word) ?? 0) * weightOf(word)).sort((a, b) => b - a);
    const top = scores.slice(0, TELLING_WORDS);
    return top.length === 0 ? 0 : ((top[0] as number) + sum(top, (score) => score) / top.length) / 2;
  }
}
