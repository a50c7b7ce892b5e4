import { posix } from "node:path";
import { groupBy } from "../../common/collections.js";
import type { Lexicon, Token } from "../../common/terms.js";
import { oneLine, squash } from "../../common/text.js";
import { fencedSpans, frontMatterLength } from "../../docs/lines.js";
import { headingsOf } from "../../docs/sections.js";
import type { DocsIndex } from "../../evidence/index.js";
import { stemOf, topicOf } from "../../evidence/topic.js";
import { mentionsIn } from "../../names/mentions.js";

const MAX_TITLE_LENGTH = 100;
const MARKUP = /^[#=]+ |!\[[^\]]*\]\([^)]*\)|\]\([^)]*\)|<[^<>]*>|\{#[^}]*\}|[`*[\]]/g;
/** A name on more pages than this is less and less any one page's own. */
const FEW_PAGES = 3;

interface UsedName {
  /** How much the page dwells on it, from 0 to 1. */
  care: number;
  /** The same, but low for a name that much of the site uses. */
  weight: number;
  /** Made of several words, so a file that has it too means the same thing. */
  isCompound: boolean;
  /** The page speaks of it, where it only uses the other names. */
  isExplained: boolean;
  spelling: string;
}

/** What a page is about, as far as finding its code goes. */
export interface Subject {
  path: string;
  title: string;
  titleWords: Set<string>;
  words: Map<string, number>;
  /** The stems in its headings, each with a spelling. Those that set the page apart from the site come first. */
  headingWords: Map<string, string>;
  /** By squashed name. */
  names: Map<string, UsedName>;
  /** File paths, and the ends of links, that the page spells out. */
  citedPaths: string[];
}

export interface Site {
  docs: DocsIndex;
  /** In pages. */
  siteSize: number;
  lexicon: Lexicon;
}

export function subjectOf(path: string, text: string, site: Site): Subject {
  const { docs, siteSize, lexicon } = site;
  // The product's own name is in many titles, and says nothing of what one page is about.
  const isOwn = ({ name }: Token): boolean => docs.pagesMentioning(name).length <= Math.max(FEW_PAGES, 0.8 * siteSize);
  const title = titleOf(text) ?? (stemOf(path) || posix.parse(path).name);
  const ownWords = lexicon.tokens(title).flatMap((token) => (isOwn(token) ? token.words : []));
  return {
    path,
    title,
    titleWords: new Set([...ownWords, ...lexicon.words(stemOf(path))]),
    words: topicOf(text, { title, path, keywords: [], sharedKeywords: [] }, lexicon).weights,
    headingWords: headingWordsOf(text, site),
    names: namesOf(path, text, title, site),
    citedPaths: [...new Set(text.match(/[\w./@-]+/g))].filter((run) => /\/[\w.-]{1,100}\.\w{1,8}$/.test(run)),
  };
}

function namesOf(path: string, text: string, title: string, { docs, lexicon }: Site): Map<string, UsedName> {
  const { coded, explained, headings } = mentionsIn(text, lexicon);
  const inHeadings = new Set([title, ...headings].flatMap((heading) => heading.match(/[\w-]+/g)?.map(squash) ?? []));
  const stem = squash(stemOf(path));
  const names = new Map<string, UsedName>();
  for (const spelling of new Set(text.match(/-{0,2}[\p{L}_][\p{L}\p{N}_-]{1,80}/gu))) {
    const { name: id, isCompound, words } = lexicon.token(spelling);
    const uses = coded.get(id) ?? 0;
    if (uses === 0 || words.length === 0 || id.length < 3 || (names.has(id) && !spelling.startsWith("--"))) continue;
    const care = 0.2 + (0.4 * uses) / (uses + 3) + (explained.has(id) ? 0.2 : 0) + (inHeadings.has(id) ? 0.2 : 0);
    const rarity = id === stem ? 1 : Math.min(1, Math.sqrt(FEW_PAGES / docs.pagesMentioning(id).length));
    const isExplained = explained.has(id) || inHeadings.has(id);
    names.set(id, { care, weight: care * rarity, isCompound, isExplained, spelling });
  }
  return names;
}

function headingWordsOf(text: string, { docs, siteSize, lexicon }: Site): Map<string, string> {
  const fences = fencedSpans(text);
  const prose = [0, ...fences.map(({ end }) => end)]
    .map((start, at) => text.slice(start, fences[at]?.start))
    .join("\n")
    .replace(/^import .*|\]\([^()]*\)|<[^<>]*>/gm, "");
  const headed = new Set(headingsOf(prose).flatMap(({ title }) => lexicon.words(title)));
  const uses = lexicon.tokens(prose).flatMap((token) => token.words.map((word) => ({ word, token })));
  const ranked = [...groupBy(uses, ({ word }) => word)].flatMap(([word, own]) => {
    if (!headed.has(word)) return [];
    const spellings = [...new Set(own.flatMap(({ token }) => (token.isCompound ? [] : token.name)))];
    const pages = Math.max(1, ...spellings.map((spelling) => docs.pagesMentioning(spelling).length));
    const [spelling] = spellings;
    return spelling === undefined ? [] : { word, spelling, score: own.length * Math.log((siteSize + 1) / pages) };
  });
  return new Map(ranked.sort((a, b) => b.score - a.score).map(({ word, spelling }) => [word, spelling]));
}

function titleOf(text: string): string | undefined {
  const start = frontMatterLength(text);
  const declared = /^title *[:=] *["']?(.*)/m.exec(text.slice(0, start))?.[1]?.replace(/["']$/, "");
  const body = text.slice(start, fencedSpans(text)[0]?.start);
  const [banner, heading] = [/<h1[^>]{0,200}>([^<]{1,200})</.exec(body), headingsOf(body)[0]];
  // An `<h1>` right above a heading is the site's banner. With prose between them, it is the page's title.
  const isBannerTitle = banner && heading && /\w/.test(body.slice(banner.index + banner[0].length + 4, heading.start));
  return [declared, isBannerTitle ? banner[1] : undefined, heading?.title.split("\n")[0], banner?.[1]]
    .map((written = "") => written.slice(0, 500).replace(MARKUP, ""))
    .map((plain) => [...oneLine(plain)].slice(0, MAX_TITLE_LENGTH).join(""))
    .find((title) => /[\p{L}\p{N}]/u.test(title));
}
