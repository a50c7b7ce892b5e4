import type { CodeFile } from "../code/code-file.js";
import { squash } from "../common/text.js";
import type { Citation } from "../findings/finding.js";

/** Anything shorter turns up by chance. */
const SHORTEST_QUOTE = 6;
const MAX_QUOTE_LINES = 8;

export interface Quoted {
  index: number;
  lines: string[];
}

/** The first of `files` that holds `quote`, cited in its own words. `near` picks among lines that are alike. */
export function cite(files: Iterable<CodeFile>, quote: string, near = 1): Citation | undefined {
  for (const { repo, path, text } of files) {
    const found = findQuote(text, quote, near);
    if (!found) continue;
    const lines = found.lines.slice(0, MAX_QUOTE_LINES);
    const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
    const own = lines.map((line) => line.slice(indent, indent + 2000)).join("\n");
    return { repo, path, line: found.index + 1, quote: own.trim() };
  }
  return undefined;
}

/**
 * The lines of `text` that hold `quote`, with the index of the first. Only letters and digits are compared, since
 * models drop comment markers and indentation; callers publish these lines, never the quote itself.
 */
export function findQuote(text: string, quote: string, near = 1): Quoted | undefined {
  const lines = text.split("\n");
  const squashed = lines.map(squash);
  const find = (wanted: string): Quoted | undefined =>
    occurrences(lines, squashed, wanted).sort((a, b) => Math.abs(a.index + 1 - near) - Math.abs(b.index + 1 - near))[0];
  const unnumbered = quote.replace(/^\s*\d+ /gm, "");
  const whole = find(quote) ?? find(unnumbered);
  if (whole) return whole;
  // Excerpts leave comments out, so lines that a model saw side by side may stand apart.
  const parts = unnumbered.split(/\n|…/).filter((part) => squash(part).length >= SHORTEST_QUOTE);
  return parts.length > 1 && parts.every(find) ? find(parts[0] as string) : undefined;
}

function occurrences(lines: string[], squashed: string[], quote: string): Quoted[] {
  const wanted = squash(quote);
  if (wanted === "" || quote.trim().length < SHORTEST_QUOTE) return [];
  const exact = lines.flatMap((line, index) => (line.includes(quote.trim()) ? { index, lines: [line] } : []));
  if (exact.length > 0 || wanted.length < SHORTEST_QUOTE) return exact;
  const rows = squashed.flatMap((line, row) => new Array<number>(line.length).fill(row));
  const joined = squashed.join("");
  const found: Quoted[] = [];
  for (let at = joined.indexOf(wanted); at >= 0; at = joined.indexOf(wanted, at + wanted.length)) {
    const [index, last] = [rows[at] as number, rows[at + wanted.length - 1] as number];
    found.push({ index, lines: lines.slice(index, last + 1) });
  }
  return found;
}
