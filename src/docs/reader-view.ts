import path from "node:path";
import { cached } from "../common/collections.js";
import { MAX_FILE_BYTES, type ReadResult, readRepoFile } from "../repos/text.js";
import type { Include } from "./includes/include.js";
import { findIncludes } from "./includes/index.js";
import { countLineEnds, frontMatterLength } from "./lines.js";
import { isPagePath } from "./pages.js";

const MAX_DEPTH = 12;
const MAX_INCLUDES = 5000;

type ReaderView =
  | {
      ok: true;
      text: string;
      /** The files that were taken in. */
      includes: string[];
      /** For each line of `text`, the line of the page's own file that it comes from or is included at. */
      pageLines: number[];
    }
  | { ok: false; why: string };

interface Expansion {
  read(file: string): ReadResult | undefined;
  used: Set<string>;
  /** What may still be taken in, so that files which include each other many times cannot fill the memory. */
  left: { bytes: number; includes: number };
}

/**
 * The page as a reader sees it, with snippets, partials and includes in their place. An include stays as written when
 * its file is missing, outside the repository, refused by `isOffLimits` or part of a cycle.
 */
export function readerView(root: string, pagePath: string, isOffLimits?: (file: string) => boolean): ReaderView {
  const page = readRepoFile(root, pagePath);
  if (!page.ok) return { ok: false, why: page.why };
  const files = new Map<string, ReadResult>();
  const expansion: Expansion = {
    read: (file) => (isOffLimits?.(file) ? undefined : cached(files, file, () => readRepoFile(root, file))),
    used: new Set(),
    left: { bytes: MAX_FILE_BYTES, includes: MAX_INCLUDES },
  };
  const pieces = expand(expansion, page.text, [pagePath]);
  const pageLines = [1];
  let line = 1;
  for (const { text, replaces } of pieces) {
    for (let ends = countLineEnds(text); ends > 0; ends--) pageLines.push(replaces === undefined ? ++line : line);
    if (replaces === undefined) continue;
    line += countLineEnds(replaces);
    if (replaces.endsWith("\n")) pageLines[pageLines.length - 1] = line;
  }
  return { ok: true, text: pieces.map(({ text }) => text).join(""), includes: [...expansion.used], pageLines };
}

/** `chain` leads from the page to the file that `text` is from. */
function expand(expansion: Expansion, text: string, chain: string[]): { text: string; replaces?: string }[] {
  const pieces: { text: string; replaces?: string }[] = [];
  let done = 0;
  for (const include of chain.length > MAX_DEPTH ? [] : findIncludes(chain.at(-1) as string, text)) {
    const content = include.start < done ? undefined : contentOf(expansion, include, chain);
    if (content === undefined) continue;
    const lead = text.slice(text.lastIndexOf("\n", include.start - 1) + 1, include.start);
    const startsLine = /^[ \t>]*$/.test(lead);
    const inset = startsLine ? content.replaceAll("\n", `\n${lead}`) : content;
    pieces.push(
      { text: text.slice(done, include.start) },
      {
        text: include.codeLanguage === undefined || startsLine ? inset : `\n${inset}\n`,
        replaces: text.slice(include.start, include.end),
      },
    );
    done = include.end;
  }
  return [...pieces, { text: text.slice(done) }];
}

function contentOf(expansion: Expansion, include: Include, chain: string[]): string | undefined {
  const { left } = expansion;
  if (left.includes-- <= 0) return undefined;
  for (const file of include.candidates) {
    const source = chain.includes(file) ? undefined : expansion.read(file);
    if (!source?.ok) continue;
    const selected = (include.select ? include.select(source.text) : source.text)?.trimEnd();
    if (selected === undefined || selected.length > left.bytes) return undefined;
    left.bytes -= selected.length;
    expansion.used.add(file);
    if (include.codeLanguage !== undefined) return fenced(selected, include.codeLanguage || languageOf(file));
    if (!isPagePath(file)) return selected;
    const body = selected.slice(frontMatterLength(selected));
    return expand(expansion, body, [...chain, file])
      .map(({ text }) => text)
      .join("");
  }
  return undefined;
}

function languageOf(file: string): string {
  return isPagePath(file) ? "" : path.posix.extname(file).slice(1);
}

function fenced(code: string, language: string): string {
  const longest = (code.match(/`{3,}/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${code}\n${fence}`;
}
