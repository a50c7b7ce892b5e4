import { posix } from "node:path";
import { oneLine, squash } from "../../common/text.js";
import { fencedSpans, frontMatterLength } from "../../docs/lines.js";
import type { DocsIndex } from "../../evidence/index.js";
import { mentionsIn } from "../../evidence/names/mentions.js";
import { headingsOf } from "../../evidence/sections.js";
import type { Lexicon, Token } from "../../evidence/terms.js";
import { stemOf, topicOf } from "../../evidence/topic.js";

const MAX_TITLE_LENGTH = 100;
/** A name on more pages than this is less and less any one page's own. */
const FEW_PAGES = 3;

export interface UsedName {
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

export function subjectOf(path: string, text: string, { docs, siteSize, lexicon }: Site): Subject {
  const title = titleOf(path, text);
  const topic = topicOf(text, { title, path, keywords: [], sharedKeywords: [] }, lexicon);
  const { coded, explained, headings } = mentionsIn(text, lexicon);
  const inHeadings = new Set([title, ...headings].flatMap((heading) => heading.match(/[\w-]+/g)?.map(squash) ?? []));
  const names = new Map<string, UsedName>();
  for (const spelling of new Set(text.match(/-{0,2}[\p{L}_][\p{L}\p{N}_-]{1,80}/gu))) {
    const id = squash(spelling);
    const uses = coded.get(id) ?? 0;
    if (uses === 0 || id.length < 3 || (names.has(id) && !spelling.startsWith("--"))) continue;
    const { isCompound, words } = lexicon.token(spelling);
    if (words.length === 0) continue;
    const isExplained = explained.has(id) || inHeadings.has(id);
    const care = 0.2 + (0.4 * uses) / (uses + 3) + (explained.has(id) ? 0.2 : 0) + (inHeadings.has(id) ? 0.2 : 0);
    const rarity =
      id === squash(stemOf(path)) ? 1 : Math.min(1, Math.sqrt(FEW_PAGES / docs.pagesMentioning(id).length));
    names.set(id, { care, weight: care * rarity, isCompound, isExplained, spelling });
  }
  // The product's own name is in many titles, and says nothing of what one page is about.
  const isOwn = ({ name }: Token): boolean => docs.pagesMentioning(name).length <= Math.max(FEW_PAGES, 0.8 * siteSize);
  const titleWords = new Set([
    ...lexicon.tokens(title).flatMap((token) => (isOwn(token) ? token.words : [])),
    ...lexicon.words(stemOf(path)),
  ]);
  const citedPaths = [...new Set(text.match(/[\w./@-]+/g))].filter((run) => /\/[\w.-]{1,100}\.\w{1,8}$/.test(run));
  return {
    path,
    title,
    titleWords,
    words: topic.weights,
    names,
    citedPaths,
  };
}

function titleOf(path: string, text: string): string {
  const start = frontMatterLength(text);
  const declared = /^title *[:=] *["']?(.*)/m.exec(text.slice(0, start))?.[1]?.replace(/["']$/, "");
  const body = text.slice(start, fencedSpans(text)[0]?.start);
  const heading = /<h1[^>]{0,200}>([^<]{1,200})</.exec(body)?.[1] ?? headingsOf(body)[0]?.title.split("\n")[0];
  const plain = (declared || heading || "")
    .slice(0, 500)
    .replace(/^[#=]+ |!\[[^\]]*\]\([^)]*\)|\]\([^)]*\)|<[^<>]*>|\{#[^}]*\}|[`*[\]]/g, "");
  const title = [...oneLine(plain)].slice(0, MAX_TITLE_LENGTH).join("");
  return /[\p{L}\p{N}]/u.test(title) ? title : stemOf(path) || posix.parse(path).name;
}
