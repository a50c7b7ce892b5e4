/** A line of a page that may start an entry. Lines count from 1. */
export interface Part {
  kind: "heading" | "item" | "row" | "term";
  /** A heading's level, the indentation of an item or term, or the line of a row's header. */
  depth: number;
  line: number;
  /** The heading, or what the item, row or term starts with, in Markdown's markup. */
  lead: string;
  /** A row's cells, each with the title of its column. */
  cells?: { title: string; text: string; line: number }[];
}

/** A block of code. `line` is that of its first line of code. */
export interface Sample {
  language: string;
  line: number;
  text: string;
}

/** The structure that all page formats share. */
export interface Outline {
  parts: Part[];
  samples: Sample[];
  /** The page's lines in Markdown's markup, with those of samples left empty. */
  prose: string[];
}

type Cell = { text: string; line: number };

/** The rows of a table whose first row is its header. */
export function rowsOf([header = [], ...rows]: Cell[][]): Part[] {
  return rows.flatMap((row): Part[] => {
    const cells = row.map((cell, at) => ({ ...cell, text: cell.text.trim(), title: header[at]?.text.trim() ?? "" }));
    const [first] = cells;
    return first ? [{ kind: "row", depth: header[0]?.line ?? 0, line: first.line, lead: first.text, cells }] : [];
  });
}
