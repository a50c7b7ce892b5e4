import { squash } from "../../common/text.js";

const TOKEN = /[\p{L}\p{N}_]+(?:-[\p{L}\p{N}_]+)*/gu;
const FENCE = /^\s*(?:```|~~~)/;
const COMMENT = /(?:^|\s)(?:#|\/\/)\s.*/;
const CODE_IN_PROSE = /`[^`]+`|<code>[^<]{1,200}<|\*\*[\w.-]+\*\*|[\w.]{1,100}\(|^ {4}.*[=:(].*|^\s*\|\s*[\w.-]+\s*\|/g;

/** The names on a page, all squashed. */
export interface Mentions {
  /** Anywhere, prose included. */
  said: Set<string>;
  /** How often each is written as code, and so is surely meant as a name. */
  coded: Map<string, number>;
  /** How often outside the samples: the page explains these, where it only uses the others. */
  explained: Map<string, number>;
  headings: string[];
}

export function mentionsIn(text: string): Mentions {
  const mentions: Mentions = { said: new Set(), coded: new Map(), explained: new Map(), headings: [] };
  const { said, coded, explained, headings } = mentions;
  for (const token of new Set(text.match(TOKEN))) for (const id of idsOf(token)) said.add(id);
  let inFence = false;
  for (const line of text.split("\n")) {
    if (FENCE.test(line)) {
      inFence = !inFence;
      continue;
    }
    if (!inFence && /^(#{1,6}|={1,6}) /.test(line)) headings.push(line);
    const code = inFence ? line.replace(COMMENT, "") : (line.match(CODE_IN_PROSE)?.join(" ") ?? "");
    const compounds = inFence
      ? []
      : (line.replace(CODE_IN_PROSE, "").match(/\b[A-Za-z\d]{1,60}(?:_|[a-z][A-Z])\w+/g) ?? []);
    for (const token of [...(code.match(TOKEN) ?? []), ...compounds]) {
      const id = squash(token);
      coded.set(id, (coded.get(id) ?? 0) + 1);
      if (!inFence) explained.set(id, (explained.get(id) ?? 0) + 1);
    }
  }
  return mentions;
}

/** The line that has the most of `wanted`, a heading before others. The earlier a name is listed, the more it counts. */
export function bestLine(lines: Map<string, number>, wanted: string[]): number {
  return wanted.map((id) => lines.get(id)).find((line) => line !== undefined) ?? 1;
}

/** For each name, the heading that has it, or else the first line that does. */
export function firstLines(text: string): Map<string, number> {
  const [inHeadings, inCode, inProse] = [
    new Map<string, number>(),
    new Map<string, number>(),
    new Map<string, number>(),
  ];
  let inFence = false;
  for (const [index, line] of text.split("\n").entries()) {
    if (FENCE.test(line)) inFence = !inFence;
    if (/^import .* from /.test(line) && !inFence) continue;
    const found = !inFence && /^#{1,6} /.test(line) ? inHeadings : inFence || line.includes("`") ? inCode : inProse;
    for (const token of line.match(TOKEN) ?? []) if (!found.has(squash(token))) found.set(squash(token), index + 1);
  }
  return new Map([...inProse, ...inCode, ...inHeadings]);
}

function idsOf(token: string): string[] {
  return token.includes("-") ? [token, ...token.split("-")].map(squash) : [squash(token)];
}
