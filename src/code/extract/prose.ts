import { breaksIn, MAX_WEIGHT, MIN_WEIGHT, type Span } from "./cuts.js";
import type { SourceText } from "./source-text.js";

const COMMENT_MARK = /^\s*(?:\/\/[/!]?|\/\*\*?|\*\/?|#+(?=\s|$))?/;
/** A list item, a doc tag, or a parameter in the NumPy or Google style. */
const ENTRY =
  /^(?:[-*+] |\d+\. |[@\\]\w|:\w|<(?:param|returns|exception|remarks)\b|\*{0,2}\w+(?: \([^)]*\))? ?:(?: |$))/;

/**
 * The offsets at which to split text that has no syntax: at paragraphs and list entries, or failing that at lines.
 * What comes before `proseStart` stays with the first paragraph.
 */
export function proseBreaks(source: SourceText, span: Span, proseStart = span.start): number[] {
  const offsets: number[] = [];
  let from = span.start;
  for (const paragraph of paragraphsOf(source, { start: proseStart, end: span.end })) {
    // A heading stays with what follows it.
    if (paragraph.start > proseStart && source.weight(from, paragraph.start) >= MIN_WEIGHT) {
      from = paragraph.start;
      offsets.push(from);
    }
    // Cuts between lines do not survive rewrapping, so a paragraph may be heavier than other units.
    if (source.weight(paragraph.start, paragraph.end) <= 2 * MAX_WEIGHT) continue;
    for (const line of breaksIn(source, linesOf(source, paragraph))) offsets.push(line.start);
  }
  return offsets;
}

function paragraphsOf(source: SourceText, span: Span): Span[] {
  const paragraphs: Span[] = [];
  let [afterBlank, inFence, inSession] = [true, false, false];
  for (const line of linesOf(source, span)) {
    const content = source.text.slice(line.start, line.end).replace(COMMENT_MARK, "").trim();
    const current = paragraphs.at(-1);
    inSession = content.startsWith(">>>") || (inSession && content !== "");
    if (current && (content === "" || inFence || !(afterBlank || (!inSession && ENTRY.test(content)))))
      current.end = line.end;
    else paragraphs.push(line);
    if (content.startsWith("```")) inFence = !inFence;
    afterBlank = content === "";
  }
  return paragraphs;
}

function linesOf(source: SourceText, { start, end }: Span): Span[] {
  const lines: Span[] = [];
  for (let row = source.rowAt(start); row < source.lineCount && source.startOf(row) < end; row++)
    lines.push({ start: source.startOf(row), end: source.startOf(row + 1) - 1 });
  return lines;
}
