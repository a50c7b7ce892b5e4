import { extensionOf } from "./languages/index.js";

/** `sample`: a usage example inside a comment. `test`: a test module inside a source file. */
export type LineKind = "code" | "blank" | "comment" | "sample" | "test";

const HASH_COMMENTS = /^(pyi?|rb|rake|gemspec|sh|bash|zsh|pl|r|exs?|ya?ml|toml|ini|cfg|cmake|tf|nix)$/;
const DASH_COMMENTS = /^(lua|sql|hs|elm)$/;
const PROSE = /^(mdx?|markdown|mdoc|rst|adoc|asciidoc|txt|\d)$/;

/** What each line holds. It needs no parser, so a search can afford it for every file with a hit. */
export function lineKinds(path: string, lines: readonly string[]): LineKind[] {
  const extension = extensionOf(path);
  const kinds = lines.map((line): LineKind => (/\S/.test(line) ? "code" : "blank"));
  if (PROSE.test(extension)) return kinds;
  const mark = HASH_COMMENTS.test(extension) ? "#" : DASH_COMMENTS.test(extension) ? "--" : "//";
  const paint = (from: number, to: number, kind: LineKind): void => {
    for (let row = from; row <= to; row++) if (kinds[row] !== "blank") kinds[row] = kind;
  };
  const rowWith = (text: string, from: number): number => {
    let row = from;
    while (row < lines.length - 1 && !lines[row]?.includes(text)) row++;
    return row;
  };
  for (let row = 0; row < lines.length; row++) {
    const line = (lines[row] as string).trim();
    const from = row;
    const quotes = extension.startsWith("py") ? /"""|'''/.exec(line) : null;
    if (line.startsWith(mark)) kinds[row] = "comment";
    else if (mark === "//" && line.startsWith("/*")) {
      row = rowWith("*/", row);
      paint(from, lines[row]?.trimEnd().endsWith("*/") ? row : row - 1, "comment");
    } else if (quotes) {
      if (line.split(quotes[0]).length % 2 === 0) row = Math.min(rowWith(quotes[0], row + 1), lines.length - 1);
      // A string that opens its line is a docstring; any other is only passed over.
      if (quotes.index <= 1) paint(from, row, "comment");
    } else if (lines[row] === "#[cfg(test)]" && lines[row + 1]?.endsWith("{")) {
      const end = lines.indexOf("}", row);
      row = end < 0 ? lines.length - 1 : end;
      paint(from, row, "test");
    }
  }
  markSamples(lines, kinds);
  return kinds;
}

/** Fenced blocks, and doctests up to the next blank line. */
function markSamples(lines: readonly string[], kinds: LineKind[]): void {
  let open: "fence" | "doctest" | undefined;
  for (const [row, kind] of kinds.entries()) {
    const line = lines[row] as string;
    if (kind !== "comment") {
      if (kind !== "blank" || open === "doctest") open = undefined;
      continue;
    }
    const isFence = /^[\s/*!#]*```[^`]*$/.test(line);
    if (!open && /^\s*>>>/.test(line)) open = "doctest";
    if (open || isFence) kinds[row] = "sample";
    if (isFence) open = open ? undefined : "fence";
  }
}
