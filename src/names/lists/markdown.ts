import { countLineEnds, fencedSpans, frontMatterLength, lineFinder } from "../../docs/lines.js";
import { indentOf } from "../../docs/markup/builder.js";
import { type Outline, type Part, rowsOf, type Sample } from "./outline.js";

const ITEM = /^\s*(?:[-*+]|\d+\.) +(.*)/;
const DIVIDER = /^(?=.*\|)(?=.*-)[\s|:-]+$/;
/** A paragraph that opens with a name in code or bold, and then describes it. */
const TERM = /^\s*(?:(?:\*\*|__)?`[^`]+`(?:\*\*|__)?|\*\*[^*]+\*\*)(?:\s*$|\s*[:,(=–—\\<]|\s+-\s)/;
/** Mintlify's `<ParamField path="a" default="1">` and its like. */
const FIELD = /^\s*<\w*(?:Field|Param|Property|Option)\w*\s[^>]*?\b(?:name|path|query|body|header)="([^"]+)"/;
const DIRECTIVE = /^\{(?:\w+:)?(option|envvar|confval|data|attribute|method|function)\} +(.*)/;

export function markdownOutline(text: string): Outline {
  const lineAt = lineFinder(text);
  const prose = text.split("\n");
  const samples: Sample[] = [];
  prose.fill("", 0, countLineEnds(text.slice(0, frontMatterLength(text))));
  for (const { start, end } of fencedSpans(text)) {
    const [first, last] = [lineAt(start), lineAt(end)];
    const info = prose[first - 1]?.replace(/^[^`~]*[`~]+\s*/, "") ?? "";
    const subject = DIRECTIVE.exec(info)?.[2];
    if (subject) prose[first - 1] = `- \`${subject}\``;
    if (subject) continue;
    const language = /\w+/.exec(info)?.[0].toLowerCase() ?? "";
    samples.push({ language, line: first + 1, text: prose.slice(first, last - 1).join("\n") });
    // A reference may set an entry's facts in a block.
    for (let at = first - 1; at < last; at++) if (language || !/^default ?:/i.test(prose[at] ?? "")) prose[at] = "";
  }
  const uncommented = prose
    .join("\n")
    .replace(/<!--[\s\S]*?(-->|$)/g, (comment, end) => (end ? comment.replace(/.+/g, "") : comment));
  return { ...partsOf(uncommented), samples };
}

function partsOf(text: string): Omit<Outline, "samples"> {
  const [prose, parts]: [string[], Part[]] = [text.split("\n"), []];
  for (let at = 0; at < prose.length; at++) {
    const [line = "", next = ""] = prose.slice(at, at + 2);
    const depth = indentOf(line);
    if (!line.trim()) continue;
    const add = (kind: Part["kind"], lead: string, level = depth): number =>
      parts.push({ kind, lead, depth: level, line: at + 1 });
    const [, hashes, title = ""] = /^ {0,3}(#{1,6}) +(.*)/.exec(line) ?? [];
    const [item, field] = [ITEM.exec(line)?.[1], FIELD.exec(line)?.[1]];
    if (hashes) add("heading", title, hashes.length);
    else if (line.includes("|") && DIVIDER.test(next)) {
      const rows = [cellsOf(line, at + 1)];
      for (at += 2; prose[at]?.includes("|"); at++) rows.push(cellsOf(prose[at] as string, at + 1));
      parts.push(...rowsOf(rows));
      at--;
    } else if (item) add("item", item);
    else if (field) add("item", `\`${field}\``);
    else if (/^(={3,}|-{3,})\s*$/.test(next)) add("heading", line, next.startsWith("=") ? 1 : 2);
    else if (/^\s*: /.test(next) || (!prose[at - 1]?.trim() && TERM.test(line))) add("term", line.trim());
  }
  return { parts: [...parts, ...htmlRows(text)].sort((a, b) => a.line - b.line), prose };
}

function cellsOf(row: string, line: number): { text: string; line: number }[] {
  const cells = row.replace(/^\s*\||\|\s*$/g, "").split(/(?<!\\)\|/);
  return cells.map((text) => ({ text, line }));
}

function htmlRows(text: string): Part[] {
  if (!text.includes("<table")) return [];
  const lineAt = lineFinder(text);
  const tables: { text: string; line: number }[][][] = [];
  for (const { 1: tag, 2: cell = "", index } of text.matchAll(
    /<(table|tr|td|th)\b[^>]{0,300}>((?:[^<]|<(?!\/?t[dhra])){0,2000})/g,
  )) {
    if (tag === "table") tables.push([]);
    else if (tag === "tr") tables.at(-1)?.push([]);
    else
      tables
        .at(-1)
        ?.at(-1)
        ?.push({ text: cell.replace(/\s+/g, " "), line: lineAt(index) });
  }
  return tables.flatMap(rowsOf);
}
