import { groupBy } from "../common/collections.js";
import { squash } from "../common/text.js";
import { splitWords } from "../common/words.js";
import { fencedSpans } from "../docs/lines.js";
import { headingsOf } from "../docs/sections.js";
import type { Page } from "../workspace/manifest.js";

const IDENTIFIER = /[A-Za-z_]\w*(?:-\w+)*/g;
const COMPOUND = /[a-z][A-Z]|[A-Za-z\d]_[A-Za-z]|[A-Z]{2}[a-z]{2}/;
const CODE_SPAN = /`+[^`\n]{1,200}`+/g;
/** In a sample: what is called, given by keyword, or set as a key. */
const CALLED_OR_SET = /[A-Za-z_][\w-]*(?=["']?(?:\(|:\s|=[^=]| = ))|(?<=--)[a-z][\w-]+/g;
const SHORTEST_NAME = 3;

/** The names that a page uses, all squashed. They come from the page and its manifest alone. */
export interface PageNames {
  /** Singled out by its prose or its keywords, each with one of its spellings. */
  discussed: Map<string, string>;
  /** Those, what its samples call or set, and the keywords that it shares with other pages. */
  used: Set<string>;
  /** The words of its title, in the singular. */
  titleWords: string[];
}

export function namesOfPage(
  text: string,
  page: Pick<Page, "title" | "keywords"> = { title: "", keywords: [] },
  sharedKeywords: string[] = [],
): PageNames {
  const fences = fencedSpans(text);
  const prose = [0, ...fences.map(({ end }) => end)]
    .map((start, index) => text.slice(start, fences[index]?.start))
    .join("\n")
    .replace(/\]\([^)\s]*\)|https?:\S+/g, " ");
  const samples = fences.map(({ start, end }) => text.slice(start, end)).join("\n");
  const spellings = [
    ...(prose.match(CODE_SPAN)?.join(" ").match(IDENTIFIER) ?? []),
    ...(prose.match(IDENTIFIER) ?? []).filter(isCompound),
    ...page.keywords,
  ];
  const discussed = new Map(
    [...groupBy(spellings, squash)].flatMap(([name, [spelling = ""]]) => (isName(name) ? [[name, spelling]] : [])),
  );
  const inSamples = [...(samples.match(CALLED_OR_SET) ?? []), ...(samples.match(IDENTIFIER) ?? []).filter(isCompound)];
  const title = `${page.title} ${headingsOf(text).find(({ title }) => /^# /.test(title))?.title ?? ""}`;
  return {
    discussed,
    used: new Set([...discussed.keys(), ...[...inSamples, ...sharedKeywords].map(squash).filter(isName)]),
    titleWords: [...new Set(wordsOf(title))].filter((word) => word.length > SHORTEST_NAME),
  };
}

/** Each identifier of some code once, squashed. One with hyphens counts whole and in its parts. */
export function namesIn(code: string): Set<string> {
  return namesOf(new Set(spellingsIn(code)));
}

export function spellingsIn(code: string): string[] {
  return code.match(IDENTIFIER) ?? [];
}

export function namesOf(spellings: Iterable<string>): Set<string> {
  const names = new Set<string>();
  for (const spelling of spellings) {
    const lower = spelling.toLowerCase().replaceAll("_", "");
    if (lower.includes("-")) for (const part of lower.split("-")) names.add(part);
    names.add(lower.replaceAll("-", ""));
  }
  return names;
}

/** The words of a name or a phrase, in lower case and the singular. */
export function wordsOf(text: string): string[] {
  const words = splitWords(text).filter((word) => !/^\d/.test(word));
  return words.map((word) =>
    word
      .toLowerCase()
      .replace(/ies$/, "y")
      .replace(/(?<=[^su])s$/, ""),
  );
}

/** Made of several words, and so hardly used by chance. */
export function isCompound(spelling: string): boolean {
  return COMPOUND.test(spelling);
}

function isName(squashed: string): boolean {
  return squashed.length >= SHORTEST_NAME;
}
