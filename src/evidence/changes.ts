import { CODE, CODE_AND_COMMENTS, linesIn, type Span, spansOf } from "../code/excerpt.js";
import { digest } from "../common/hash.js";
import type { Definition } from "./definitions.js";

/** A shorter definition is always shown whole. */
const LONG = 15;
const MARK_LENGTH = 3;
const CONTEXT_LINES = 3;

/** A few characters for each line of a long definition, by which a later audit can tell which lines are new. */
export function marksOf(definition: Definition): string {
  const lines = linesIn(definition.file, definition, CODE_AND_COMMENTS);
  return lines.length < LONG ? "" : lines.map((line) => markOf(definition, line)).join("");
}

/** The parts of an edited definition that are worth showing: its head, and its new lines with some context. */
export function editedSpans(definition: Definition, earlierMarks: string): Span[] {
  const { file, from, to } = definition;
  const earlier = new Set(earlierMarks.match(/.../g));
  const lines = linesIn(file, definition, CODE_AND_COMMENTS);
  const added = lines.filter((line) => !earlier.has(markOf(definition, line)));
  // Where lines were only removed, no line shows it.
  if (added.length === 0 || added.length > lines.length / 2) return [{ from, to }];
  const head = linesIn(file, definition, CODE)[0];
  const all = Array.from({ length: to - from + 1 }, (_, offset) => from + offset);
  return spansOf(all.filter((line) => line === head || added.some((one) => Math.abs(one - line) <= CONTEXT_LINES)));
}

function markOf({ file }: Definition, line: number): string {
  return digest(file.lines[line - 1]?.trim() ?? "", MARK_LENGTH);
}
