import type { CodeFile } from "./code-file.js";
import type { LineKind } from "./line-kinds.js";

const MAX_LINE_LENGTH = 400;

export const CODE: readonly LineKind[] = ["code"];
export const CODE_AND_COMMENTS: readonly LineKind[] = ["code", "comment"];
export const EVERYTHING: readonly LineKind[] = ["code", "comment", "sample", "test"];

export interface Span {
  from: number;
  to: number;
}

/** The numbers of the lines in a span that are of the given kinds. */
export function linesIn({ kinds }: CodeFile, { from, to }: Span, wanted: readonly LineKind[]): number[] {
  const lines: number[] = [];
  for (let line = Math.max(from, 1); line <= Math.min(to, kinds.length); line++) {
    if (wanted.includes(kinds[line - 1] as LineKind)) lines.push(line);
  }
  return lines;
}

/** The text of each of `lines`, with one space for each level of indentation: the same shape in fewer bytes. */
export function compactLines(file: CodeFile, lines: readonly number[]): string[] {
  const texts = lines.map((line) => file.lines[line - 1] ?? "");
  const depths = [...new Set(texts.map((text) => text.search(/\S/)))].sort((a, b) => a - b);
  return texts.map((text) => {
    const content = text.trim().replace(/(?<=\S) {3,}/g, "  ");
    const clipped = content.length > MAX_LINE_LENGTH ? `${content.slice(0, MAX_LINE_LENGTH)}…` : content;
    return " ".repeat(depths.indexOf(text.search(/\S/))) + clipped;
  });
}

/** Sorted line numbers as runs. */
export function spansOf(lines: Iterable<number>): Span[] {
  const spans: Span[] = [];
  for (const line of lines) {
    const last = spans.at(-1);
    if (last?.to === line - 1) last.to = line;
    else spans.push({ from: line, to: line });
  }
  return spans;
}
