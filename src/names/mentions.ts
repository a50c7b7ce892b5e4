import type { Lexicon } from "../common/terms.js";
import { squash } from "../common/text.js";

const TOKEN = /[\w\u00c0-\u052f]+(?:-\w+)*/g;
const FENCE = /^\s*(?:```|~~~)/;
const HEADING = /^(?:#{1,6}|={1,6}) /;
const COMMENT = /(?:^|\s)(?:#|\/\/)\s.*/;
/** Code spans, bold names, calls, names of several words, indented code and the first cell of a table's row. */
const CODE_IN_PROSE =
  /`[^`]{1,500}`|<code>[^<]{1,200}|\*\*[\w.-]{1,100}\*\*|\b[\w.]{1,100}\(|\b[A-Za-z\d]{1,60}(?:_|[a-z][A-Z])\w+|^ {4}(?=.*[=:(]).*|^ ?\| *[\w.-]{1,100} *\|/g;

/** The names that a page writes as code, and so surely means as names. All are squashed. */
export interface Mentions {
  /** How often each occurs. */
  coded: Map<string, number>;
  /** How often outside the samples: the page explains these, where it only uses the others. */
  explained: Map<string, number>;
  headings: string[];
}

export function mentionsIn(text: string, lexicon: Lexicon): Mentions {
  const mentions: Mentions = { coded: new Map(), explained: new Map(), headings: [] };
  const { coded, explained, headings } = mentions;
  let inFence = false;
  for (const line of text.split("\n")) {
    if (FENCE.test(line)) {
      inFence = !inFence;

      continue;
    }
    if (!inFence && HEADING.test(line)) headings.push(line);
    const code = inFence ? line.replace(COMMENT, "") : line.match(CODE_IN_PROSE)?.join(" ");
    for (const token of code?.match(TOKEN) ?? []) {
      const id = lexicon.token(token).name;
      coded.set(id, (coded.get(id) ?? 0) + 1);
      if (!inFence) explained.set(id, (explained.get(id) ?? 0) + 1);
    }
  }
  return mentions;
}

/** The first of `ids` that the page has: the line of its heading, or else where it is first used. */
export function nameFinder(text: string): (ids: string[]) => number {
  const inHeadings = new Map<string, number>();
  const inCode = new Map<string, number>();
  const inProse = new Map<string, number>();
  let inFence = false;
  for (const [index, line] of text.split("\n").entries()) {
    if (FENCE.test(line)) inFence = !inFence;
    const found = !inFence && HEADING.test(line) ? inHeadings : inFence || line.includes("`") ? inCode : inProse;
    for (const token of line.match(TOKEN) ?? []) if (!found.has(token)) found.set(token, index + 1);
  }
  const lines = new Map<string, number>();
  for (const found of [inHeadings, inCode, inProse])
    for (const [token, line] of found) if (!lines.has(squash(token))) lines.set(squash(token), line);
  return (ids) => ids.map((id) => lines.get(id)).find((line) => line !== undefined) ?? 1;
}
