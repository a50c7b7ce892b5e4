import { jsonBytes } from "../common/text.js";
import { fencedSpans, frontMatterLength, isWithin } from "./lines.js";

/** Markdown, AsciiDoc, and the underlined headings of reStructuredText. */
const HEADING = /^(?:#{1,6}|={1,6}) +\S.*|^\S.*\n(?:={3,}|-{3,}|~{3,}|\^{3,})$/gm;

export function headingsOf(text: string): { start: number; title: string }[] {
  const fences = fencedSpans(text);
  const body = frontMatterLength(text);
  return [...text.matchAll(HEADING)]
    .filter(({ index }) => index >= body && !isWithin(fences, index))
    .map(({ 0: title, index }) => ({ start: index, title }));
}

/** The page cut before each heading. Joined, the pieces are the page again. */
export function sectionsOf(text: string): string[] {
  const starts = [...new Set([0, ...headingsOf(text).map(({ start }) => start)])];
  return starts.map((start, index) => text.slice(start, starts[index + 1]));
}

/** Parts of about equal size and at most `maxBytes` of JSON, cut at the largest break that will do. Nothing is lost. */
export function splitText(text: string, maxBytes: number): string[] {
  const total = jsonBytes(text);
  const even = total / Math.ceil(total / maxBytes);
  const parts: string[] = [];
  let size = Number.POSITIVE_INFINITY;
  for (const piece of piecesOf(text, maxBytes, BREAKS)) {
    const bytes = jsonBytes(piece);
    if (size >= even || size + bytes > maxBytes) {
      parts.push("");
      size = 0;
    }
    parts[parts.length - 1] += piece;
    size += bytes - 2;
  }
  return parts;
}

type Break = (text: string) => string[];

const BREAKS: Break[] = [
  sectionsOf,
  (text) => text.split(/(?<=\n\n)/),
  (text) => text.split(/(?<=\n)/),
  (text) => text.match(/.{1,40}/gsu) ?? [],
];

function piecesOf(text: string, maxBytes: number, [cut, ...finer]: Break[]): string[] {
  if (!cut || jsonBytes(text) <= maxBytes) return [text];
  return cut(text).flatMap((piece) => piecesOf(piece, maxBytes, finer));
}
