import type { Comment } from "../code/facts/comments.js";
import type { Member, Module } from "../code/facts/module.js";
import type { Parameter } from "../code/facts/parameters.js";

/** What a doc comment says of one parameter. */
export interface Entry {
  name: string;
  line: number;
  /** The entry's lines, the first one whole. */
  lines: string[];
}

export interface Described {
  member: Member;
  parameters: Parameter[];
  entries: Entry[];
}

const TAGGED = [
  /^\s*[@\\]param(?:\[[a-z, ]+\])?\s+(?:\{.*?\}+(?:\[\])*\s+)?\[?([\w$.[\]]*[\w$])(?=[\s\]=:,]|$)/,
  /^\s*<param name="(\w+)"/,
  /^\s*:param (?:[^:]*\s)?(\w+):/,
];
const TYPE_FIRST: Record<string, RegExp> = {
  php: /^\s*@param\s[^$]*\$(\w+)(?![\w:)[,])/,
  ruby: /^\s*@param\s+(?:\[.*?\]\s+)?(\w+)/,
};
/** The comment declares something of its own, or speaks for several signatures. */
const STANDS_ALONE = /[@\\](callback|typedef|overload|event|name|method|function|fn|type|!method|yield\w*)\b/;

/** Each function of a module, with what its doc comment, or for a Python constructor its class's, lists. */
export function* describedFunctions({ members, family }: Module): Generator<Described> {
  for (const member of members) {
    const { parameters, name, parent } = member;
    if (!parameters) continue;
    const entries = [member.comment, name === "__init__" ? parent?.comment : undefined].flatMap((comment) =>
      comment && !comment.lines.some((line) => STANDS_ALONE.test(line)) ? entriesIn(comment, family) : [],
    );
    yield { member, parameters, entries };
  }
}

function entriesIn({ line: first, lines }: Comment, family: string): Entry[] {
  const entries: Entry[] = [];
  const patterns = TYPE_FIRST[family] ? [TYPE_FIRST[family]] : TAGGED;
  let section: { indent: number; entry: RegExp; depth?: number } | undefined;
  let open: Entry | undefined;
  let isSample = false;
  for (const [row, line] of lines.entries()) {
    const indent = line.search(/\S/);
    if (/^\s*(```|@example)/.test(line)) isSample = !isSample;
    if (indent < 0 || isSample || /^\s*-{3,}\s*$/.test(line)) continue;
    const isUnderlined = /^\s*-{3,}\s*$/.test(lines[row + 1] ?? "");
    if (section && (isUnderlined || indent < section.indent || /^\s*#/.test(line)))
      [section, open] = [undefined, undefined];
    if (section) section.depth ??= indent;
    const listed = section && indent === section.depth ? section.entry.exec(line)?.[1] : undefined;
    const name = listed ?? patterns.map((pattern) => pattern.exec(line)?.[1]).find(Boolean);
    if (name !== undefined) {
      open = { name, line: first + row, lines: [line] };
      entries.push(open);
    } else if (/^\s*([@:]\w|<\w+)/.test(line) || indent === section?.depth) open = undefined;
    else open?.lines.push(line);

    if (isUnderlined && line.trim() === "Parameters") section = { indent, entry: /^\s*([a-z_]\w*) ?:/ };
    else if (family === "python" && /^\s*(Args|Arguments|Parameters):\s*$/.test(line))
      section = { indent: indent + 1, entry: /^\s*([a-z_]\w*)(?: \(.*?\))?:(?!\/)/ };
    else if (family === "rust" && /^#+ (Arguments|Parameters)/.test(line))
      section = { indent: 0, entry: /^\s*[*-] `(\w+)`\s*[-:–]/ };
  }
  return entries;
}
