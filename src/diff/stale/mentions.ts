import { cached } from "../../common/collections.js";
import { opensCodeSpan, squash } from "../../common/text.js";
import { countLineEnds, fencedSpans, isWithin, lineFinder } from "../../docs/lines.js";
import { isShaped } from "../../names/lists/entry.js";
import { listsOn } from "../../names/lists/index.js";
import type { Page } from "../docs.js";

/** A name. A flag keeps its dashes. */
export const TOKEN = /(?<![\w-])-{0,2}[A-Za-z]\w*(?:-\w+)*/g;
const COMMENT = /^\s*(\/\/|#(?![[!]|define)|\/?\*)/;
const HEADING = /^(#{1,6}|={1,6}) /;
/** What is only deprecated, or is to be removed, is still promised. */
const GONE = /\b((?<!\bbe )(removed|dropped)|renamed|no longer|formerly|previously|replace[sd]|used to|old)\b/i;

export interface Mention {
  page: Page;
  line: number;
  /** As the page spells it. */
  name: string;
  /** The line that it stands on, and what of it comes before the name. */
  text: string;
  lead: string;
  isInSample: boolean;
  /** Its sentence, or the heading over it, says that it is gone. */
  isOfThePast: boolean;
}

export function isComment(line: string): boolean {
  return COMMENT.test(line);
}

/** The squashed names in code, comments aside. */
export function idsIn(code: string): Set<string> {
  const lines = code.split("\n").filter((line) => !isComment(line));
  return new Set([...new Set(lines.join("\n").match(TOKEN))].map(squash));
}

/** Where the pages write each of `ids` as code, in any case style. */
export function mentionsOf(pages: Page[], ids: ReadonlySet<string>): Map<string, Mention[]> {
  const mentions = new Map<string, Mention[]>();
  const idsByToken = new Map<string, string>();
  for (const page of ids.size > 0 ? pages : []) {
    const hits = [...page.text.matchAll(TOKEN)].filter(([name]) =>
      ids.has(cached(idsByToken, name, () => squash(name))),
    );
    if (hits.length === 0) continue;
    const [isSample, lineAt, lines] = [sampleTest(page), lineFinder(page.text), page.text.split("\n")];
    for (const { 0: name, index } of hits) {
      const line = lineAt(index);
      const [text, isInSample] = [lines[line - 1] ?? "", isSample(index, line)];
      const lead = page.text.slice(page.text.lastIndexOf("\n", index) + 1, index);
      if (!isCode(name, text, lead, isInSample)) continue;
      const heading = lines.findLast((other, at) => at < line && HEADING.test(other));
      // A row's or an item's description is of what the thing does.
      const sentence = /^\s*(\||[*+-] +\W*$)/.test(lead) ? (/[([].*?[)\]]/.exec(text)?.[0] ?? "") : text;
      const isOfThePast = GONE.test(`${heading} ${sentence}`.replaceAll(name, "").replace(/`[^`]*`/g, ""));
      cached(mentions, squash(name), () => []).push({ page, line, name, text, lead, isInSample, isOfThePast });
    }
  }
  return mentions;
}

/** Tildes underline a title in other formats, and finding their samples takes a whole parse. */
function sampleTest({ path, text }: Page): (offset: number, line: number) => boolean {
  if (!/\.(rst|a(scii)?doc)$/i.test(path)) {
    const spans = fencedSpans(text);
    return (offset) => isWithin(spans, offset);
  }
  const { samples } = listsOn(path, text);
  return (_, line) => samples.some((one) => one.line <= line && line <= one.line + countLineEnds(one.text.trimEnd()));
}

function isCode(name: string, text: string, lead: string, isInSample: boolean): boolean {
  // Part of an address or of an anchor.
  if (/(:\/\/|\]\()[^\s)]*$/.test(lead)) return false;
  const isInSpan = opensCodeSpan(lead) || /<code>[^<]*$/.test(lead);
  const rest = text.slice(lead.length + name.length);
  const isKey = /^[\s#/"'-]*$/.test(lead) && /^["']?\s*[:=]/.test(rest) && (isInSample || /^\s{2}/.test(lead));
  const isEntry = /^\s*(#+|[|*-])\s*[*_[]*$/.test(lead) && /^[*_\]]*\s*($|[|(:])/.test(rest) && /^[a-z]/.test(name);
  const isWords = /^[A-Za-z]+(-[A-Za-z]+)+$/.test(name);
  return isInSpan || isKey || isEntry || (isShaped(name) && (!isWords || isInSample));
}
