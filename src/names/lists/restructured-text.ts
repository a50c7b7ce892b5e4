import { indentOf } from "../../docs/markup/builder.js";
import { type Outline, type Part, rowsOf, type Sample } from "./outline.js";

const RULE = /^([=\-~^"'*+#`.])\1{2,}\s*$/;
const BORDER = /^\s*=+( +=+)+\s*$/;
const SUBJECT =
  /^\s*\.\. (?:\w+:)?(?:data|(?:cmd)?option|envvar|confval|setting|attribute|property|(?:class|static)?method|function|class|macro|member|describe|object):: +(.*)/;
const CODE = /^\s*\.\. (?:code-block|code|sourcecode|testcode|doctest)::\s*(\w*)|^(?!\s*\.\. ).*::\s*$/;
const OPTION = /^\s*(-{1,2}[A-Za-z][\w-]*(?:[ =]\S+)?(?:, -{1,2}\S+(?: \S+)?)*)(?: {2,}\S|$)/;

export function restructuredTextOutline(text: string): Outline {
  const lines = text.split("\n");
  const prose = lines.map(asMarkdown);
  const [parts, samples, styles]: [Part[], Sample[], string[]] = [[], [], []];
  for (let at = 0; at < lines.length; at++) {
    const [line = "", next = ""] = lines.slice(at, at + 2);
    const depth = indentOf(line);
    if (!line.trim() || RULE.test(line)) continue;
    const add = (kind: Part["kind"], lead: string, level = depth): number =>
      parts.push({ kind, lead, depth: level, line: at + 1 });
    const subject = SUBJECT.exec(line)?.[1] ?? OPTION.exec(line)?.[1] ?? /^\s*:param (?:.* )?(\w+):/.exec(line)?.[1];
    const item = /^\s*(?:[-*+]|[\d#]+\.) +(.*)/.exec(prose[at] as string)?.[1];
    const table = tableAt(lines, at);
    if (table) {
      parts.push(...rowsOf(table.rows));
      at = table.end - 1;
    } else if (RULE.test(next)) {
      const style = `${next[0]}${lines[at - 1] === next}`;
      if (!styles.includes(style)) styles.push(style);
      add("heading", (prose[at] as string).trim(), styles.indexOf(style) + 1);
    } else if (subject) add("item", `\`${subject}\``);
    else if (item) add("item", item);
    else if (!lines[at - 1]?.trim() && next.trim() && indentOf(next) > depth && !/^\s*\.\. /.test(line))
      add("term", (prose[at] as string).trim());

    const code = CODE.exec(line);
    if (!code) continue;
    const end = blockEnd(lines, at, item ? depth + 2 : depth);
    samples.push({ language: code[1] ?? "", line: at + 2, text: lines.slice(at + 1, end).join("\n") });
    prose.fill("", at + 1, end);
    at = end - 1;
  }
  return { parts, samples, prose };
}

function asMarkdown(line: string): string {
  return line.replaceAll("``", "`").replace(/:[\w:]+:`[~!]?([^`<]*?)(?: <[^`]*>)?`/g, "`$1`");
}

/** The index of the first line after `at` that is indented no deeper than `depth`. */
function blockEnd(lines: string[], at: number, depth: number): number {
  let end = at + 1;
  while (end < lines.length && (!lines[end]?.trim() || indentOf(lines[end] as string) > depth)) end++;
  return end;
}

type Rows = { text: string; line: number }[][];

/** A simple table, a grid table or a `list-table` that starts at a line. */
function tableAt(lines: string[], start: number): { rows: Rows; end: number } | undefined {
  const first = lines[start] as string;
  const rows: Rows = [];
  const put = (cells: string[], at: number, isNewRow: boolean): void => {
    if (isNewRow) rows.push(cells.map((text) => ({ text: asMarkdown(text).trim(), line: at + 1 })));
    else
      for (const [column, cell] of (rows.at(-1) ?? []).entries())
        cell.text += ` ${asMarkdown(cells[column] ?? "").trim()}`;
  };
  let at = start + 1;
  if (BORDER.test(first)) {
    const starts = [...first.matchAll(/=+/g)].map(({ index }) => index);
    for (; at < lines.length && !(BORDER.test(lines[at] as string) && !lines[at + 1]?.trim()); at++) {
      const line = lines[at] as string;
      // An edit may have pushed a cell a little into the gap before its column.
      const cuts = starts.map((from) =>
        from > 0 && /\S/.test(line[from] ?? "") ? line.lastIndexOf(" ", from) + 1 : from,
      );
      const cells = cuts.map((from, column) => line.slice(from, cuts[column + 1]));
      if (!BORDER.test(line)) put(cells, at, cells[0]?.trim() !== "");
    }
    return { rows, end: at + 1 };
  }
  if (/^\s*\+-[-+]+\+\s*$/.test(first)) {
    for (; /^\s*[+|]/.test(lines[at] ?? ""); at++)
      if (/^\s*\|/.test(lines[at] as string))
        put(lines[at]?.split("|").slice(1) ?? [], at, /^\s*\+/.test(lines[at - 1] as string));
    return { rows, end: at };
  }
  if (!/^\s*\.\. list-table::/.test(first)) return undefined;
  for (const end = blockEnd(lines, start, indentOf(first)); at < end; at++) {
    const [, star, text] = /^\s*(\* +)?-(?: +(.*)|$)/.exec(lines[at] as string) ?? [];
    if (star) rows.push([]);
    if (star || /^\s*-( |$)/.test(lines[at] as string))
      rows.at(-1)?.push({ text: asMarkdown(text ?? ""), line: at + 1 });
  }
  return { rows, end: at };
}
