import type { Node } from "web-tree-sitter";
import type { SourceText } from "../extract/source-text.js";

const COMMENT_NODES = ["comment", "line_comment", "block_comment"];
const LINE_MARK = /^[ \t]*(?:\/\/[/!]?|\/\*+!?|\*+(?!\/)|#+) ?|[ \t]*\*+\/[ \t]*$/g;
const QUOTES = /^[rRuU]?(?:"""|''')|(?:"""|''')$/g;

/** A block comment, a docstring, or a run of line comments. */
export interface Comment {
  line: number;
  /** One for each line of the file, without comment marks. */
  lines: string[];
  /** Its marks say that it is documentation. */
  isDoc: boolean;
  /** It follows code on its line. */
  isTrailing: boolean;
}

export type Range = [start: number, end: number];

export function commentRanges(root: Node, source: SourceText): Range[] {
  const ranges: Range[] = [];
  for (const { startIndex: start, endIndex } of root.descendantsOfType(COMMENT_NODES)) {
    const end = source.text[endIndex - 1] === "\n" ? endIndex - 1 : endIndex;
    const last = ranges.at(-1);
    const goesOn =
      last !== undefined &&
      start - last[1] < 200 &&
      /^\n[ \t]*$/.test(source.text.slice(last[1], start)) &&
      isAlone(source, last[0]) &&
      markAt(source, start) === markAt(source, last[0]) &&
      !source.text.startsWith("/*", start);
    if (goesOn) last[1] = end;
    else ranges.push([start, end]);
  }
  return ranges;
}

export function commentAt(source: SourceText, [start, end]: Range): Comment {
  const raw = source.text.slice(start, end).trimEnd();
  const isDocstring = /^[rRuU]?["']/.test(raw);
  return {
    line: source.rowAt(start) + 1,
    lines: isDocstring
      ? raw.replace(QUOTES, "").split("\n")
      : raw.split("\n").map((line) => (line.length > 2000 ? "" : line.replace(LINE_MARK, ""))),
    isDoc: isDocstring || /^\/(\/[/!]|\*[*!])/.test(raw),
    isTrailing: !isAlone(source, start),
  };
}

/** `text` without the ranges, which are sorted. Every line stays where it is. */
export function withoutRanges(text: string, ranges: Range[]): string {
  let [kept, at] = ["", 0];
  for (const [start, end] of ranges) {
    if (start < at) continue;
    kept += text.slice(at, start) + text.slice(start, end).replace(/[^\n]+/g, "");
    at = end;
  }
  return kept + text.slice(at);
}

function markAt({ text }: SourceText, start: number): string | undefined {
  return /^(\/\/[/!]?|#)/.exec(text.slice(start, start + 3))?.[0];
}

function isAlone(source: SourceText, start: number): boolean {
  const row = source.rowAt(start);
  return source.startOf(row) + source.indentOf(row) === start;
}
