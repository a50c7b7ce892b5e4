import { sum } from "../common/collections.js";
import type { Pace } from "../common/pace.js";
import { lazy } from "../common/sharing.js";
import { hyphenatedNames, type Lexicon, type Token } from "../common/terms.js";
import { squash } from "../common/text.js";
import { redact } from "../repos/redact.js";

const PAGES_SEARCHED = 12;
const PASSAGE_CHARS = 700;
const NAME_WEIGHT = 3;

interface Passage {
  path: string;
  line: number;
  text: string;
}

/** What a whole docs site says. */
export interface DocsIndex {
  /** The paths of the pages that have `name` in any case style. */
  pagesMentioning(name: string): string[];
  /** A page as a reader sees it. It is not redacted. */
  textOf(path: string): string | undefined;
  /** The passages most likely to state a fact, best first. */
  search(query: string, names: string[], limit: number): Passage[];
}

export async function indexDocs(
  pages: ReadonlyMap<string, { text: string; pageLines: number[] }>,
  lexicon: Lexicon,
  pace: Pace,
): Promise<DocsIndex> {
  const byName = new Map<string, string[]>();
  const tokensByPage = new Map<string, Token[]>();
  for (const [path, { text }] of pages) {
    await pace();
    const tokens = lexicon.distinctTokens(text);
    tokensByPage.set(path, tokens);
    for (const name of hyphenatedNames(text)) post(byName, name, path);
    for (const { name } of tokens) post(byName, name, path);
  }
  // Only a search needs words, and an audit without a model makes none.
  const byWord = lazy(() => wordPostings(tokensByPage));

  const pagesMentioning = (name: string): string[] => {
    const whole = byName.get(squash(name));
    if (whole) return whole;
    // `server.port` may be written as nested keys.
    const [first = [], ...rest] = name
      .split(/[.:/ ]+/)
      .flatMap((part) => (part ? [byName.get(squash(part)) ?? []] : []));
    return first.filter((path) => rest.every((paths) => paths.includes(path)));
  };

  const search = (query: string, names: string[], limit: number): Passage[] => {
    const rarity = (paths: string[]): number => Math.log(1 + pages.size / (1 + paths.length));
    const wanted = [
      ...lexicon
        .words([query, ...names].join(" "))
        .map((word) => ({ word, paths: byWord().get(word) ?? [], boost: 1 })),
      ...names.map((name) => ({ word: lastName(name), paths: pagesMentioning(name), boost: NAME_WEIGHT })),
    ].map((term) => ({ ...term, weight: term.boost * rarity(term.paths) }));
    const pageScores = new Map<string, number>();
    for (const { paths, weight } of wanted) {
      for (const path of paths) pageScores.set(path, (pageScores.get(path) ?? 0) + weight);
    }
    const scoreOf = ({ text }: Passage): number => {
      const found = termsOf(text, lexicon);
      return sum(wanted, ({ word, boost, weight }) =>
        (boost === 1 ? found.words : found.names).has(word) ? weight : 0,
      );
    };
    return best([...pageScores.keys()], (path) => pageScores.get(path) ?? 0, PAGES_SEARCHED)
      .flatMap((path) => passagesOf(path, redact(pages.get(path)?.text ?? "")))
      .map((passage) => ({ passage, score: scoreOf(passage) }))
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score)
      .slice(0, limit)
      .map(({ passage }) => ({ ...passage, line: pages.get(passage.path)?.pageLines[passage.line - 1] ?? 1 }));
  };

  return { pagesMentioning, search, textOf: (path) => pages.get(path)?.text };
}

function post(postings: Map<string, string[]>, term: string, path: string): void {
  const paths = postings.get(term);
  if (!paths) postings.set(term, [path]);
  else if (paths[paths.length - 1] !== path) paths.push(path);
}

function wordPostings(tokensByPage: Map<string, Token[]>): Map<string, string[]> {
  const postings = new Map<string, string[]>();
  for (const [path, tokens] of tokensByPage) {
    for (const { words } of tokens) for (const word of words) post(postings, word, path);
  }
  return postings;
}

function termsOf(text: string, lexicon: Lexicon): { names: Set<string>; words: Set<string> } {
  const names = new Set(hyphenatedNames(text));
  const words = new Set<string>();
  for (const token of lexicon.distinctTokens(text)) {
    names.add(token.name);
    for (const word of token.words) words.add(word);
  }
  return { names, words };
}

function lastName(qualified: string): string {
  return squash(qualified.split(/[.:/]/).findLast(Boolean) ?? "");
}

function best(paths: string[], scoreOf: (path: string) => number, limit: number): string[] {
  return paths.sort((a, b) => scoreOf(b) - scoreOf(a)).slice(0, limit);
}

/** Runs of lines that end at a heading, at a blank line once they have some length, or when they are full. */
function passagesOf(path: string, text: string): Passage[] {
  const passages: Passage[] = [];
  let open: Passage | undefined;
  for (const [index, line] of text.split("\n").entries()) {
    const isBlank = line.trim() === "";
    const length = open?.text.length ?? 0;
    if (/^#{1,6} /.test(line) || length + line.length > PASSAGE_CHARS || (isBlank && length > PASSAGE_CHARS / 2)) {
      open = undefined;
    }
    if (open) open.text += `\n${line}`;
    else if (!isBlank) {
      for (let at = 0; at < line.length; at += 2 * PASSAGE_CHARS) {
        open = { path, line: index + 1, text: line.slice(at, at + 2 * PASSAGE_CHARS) };
        passages.push(open);
      }
    }
  }
  return passages;
}
