import { MAX_DEPTH, type Span } from "./cuts.js";
import type { SourceText } from "./source-text.js";

/** A key or list item of a data file. It starts at the comments above it. */
export interface Entry extends Span {
  /** Empty for a list item. */
  key: string;
  /** The rest of its line. */
  value: string;
  row: number;
  comment: string;
  indent: number;
  children: Entry[];
}

const NESTED_KEY = /^(?:"([^"]{1,200})"|'([^']{1,200})'|([^\s"'{[#][^:#]{0,200})):(?:\s+|$|(?<=":))/;
const FLAT_KEY = /^(?:"([^"]{1,200})"|'([^']{1,200})'|([\w.-]{1,200}))\s*=\s*/;
const TABLE = /^\[\[?\s*([^\],]{1,200})\]\]?\s*(?:[#;].*)?$/;

/**
 * Reads JSON and YAML by indentation, or (`isFlat`) TOML and INI by their tables. A real parser would give up on the
 * templates and dialects that repositories hold, and would drop the comments, which are the best evidence.
 */
export function entriesOf(source: SourceText, isFlat: boolean): Entry[] {
  const root: Entry = { key: "", value: "", row: 0, comment: "", indent: -2, start: 0, end: 0, children: [] };
  const open = [root];
  let commentRow: number | undefined;
  let inString = false;

  const add = (row: number, indent: number, key: string, value: string): void => {
    while ((open.at(-1) as Entry).indent >= indent) open.pop();
    if (open.length > MAX_DEPTH) return;
    const start = source.startOf(commentRow ?? row);
    const comment = source.text.slice(start, source.startOf(row));
    const entry = { key, value, row, comment, indent, start, end: start, children: [] };
    (open.at(-1) as Entry).children.push(entry);
    open.push(entry);
    commentRow = undefined;
  };

  for (let row = 0; row < source.lineCount; row++) {
    const line = source.line(row);
    const content = line.trim();
    const indent = line.length - line.trimStart().length;
    const last = open.at(-1) as Entry;
    const isText = inString || (!isFlat && indent > last.indent && /^(?:[|>]|[^\s{[&!#])/.test(last.value));
    if (content === "") continue;
    if (!isText && /^(#|;|\/\/)/.test(content)) {
      commentRow ??= row;
      continue;
    }
    if (isFlat) {
      const table = inString ? null : TABLE.exec(line);
      const key = inString ? null : FLAT_KEY.exec(content);
      if (table) add(row, -1, table[1] ?? "", "");
      else if (key) add(row, 0, keyIn(key), content.slice(key[0].length));
      if (content.split(/"""|'''/).length % 2 === 0) inString = !inString;
    } else if (!isText && !/^[\]}]/.test(content) && content !== "---" && !(content === "{" && indent === 0)) {
      const dash = /^-(?:\s+|$)/.exec(content)?.[0].length ?? 0;
      const key = NESTED_KEY.exec(content.slice(dash));
      // YAML lets a list's dashes line up with its key.
      if (dash > 0 || !key) add(row, indent + (dash > 0 ? 0.5 : 0), "", key ? "" : content.slice(dash));
      if (key) add(row, indent + dash, keyIn(key), content.slice(dash + key[0].length));
    }
    commentRow = undefined;
    for (const entry of open) entry.end = source.startOf(row + 1) - 1;
  }
  return root.children;
}

function keyIn(match: RegExpExecArray): string {
  return (match[1] ?? match[2] ?? match[3] ?? "").trim();
}
