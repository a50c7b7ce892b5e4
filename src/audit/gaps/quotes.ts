import { squash } from "../../common/text.js";

/** Anything shorter turns up by chance. */
const SHORTEST_QUOTE = 6;

/**
 * The lines of `text` that hold `quote`, with the index of the first. Only letters and digits are compared, since
 * models drop comment markers and indentation; callers publish these lines, never the quote itself.
 */
export function findQuote(text: string, quote: string): { index: number; lines: string[] } | undefined {
  const wanted = squash(quote);
  const lines = text.split("\n");
  const squashed = lines.map(squash);
  const exact =
    quote.trim().length >= SHORTEST_QUOTE && wanted ? lines.findIndex((line) => line.includes(quote.trim())) : -1;
  if (exact >= 0) return { index: exact, lines: lines.slice(exact, exact + 1) };
  const start = wanted.length < SHORTEST_QUOTE ? -1 : squashed.join("").indexOf(wanted);
  if (start < 0) return undefined;
  let offset = 0;
  const ends = squashed.map((line) => {
    offset += line.length;
    return offset;
  });
  const index = ends.findIndex((end) => end > start);
  const last = ends.findIndex((end) => end >= start + wanted.length);
  return { index, lines: lines.slice(index, last + 1) };
}
