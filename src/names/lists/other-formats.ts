import { markdownOutline } from "./markdown.js";
import { type Outline, rowsOf } from "./outline.js";

const MAN_PAGE = /(?<!\d)\.[1-8](\.in)?$|\.(man|roff)$/;

export function isManPage(path: string): boolean {
  return MAN_PAGE.test(path);
}

/** A man page in the `man` or `mdoc` macros as Markdown, line for line. */
export function manAsMarkdown(text: string): string {
  const lines = text
    .replace(/\\f(\[\w*\]|\(..|.)|\\[&%^|,/c]/g, "")
    .replace(/\\-|\\\((hy|mi)/g, "-")
    .split("\n");
  const converted = lines.map((line, at) => {
    const [, macro = "", rest = line] = /^\.(\w+|\\") ?(.*)/.exec(line) ?? [];
    const words = rest
      .replaceAll('"', "")
      .replace(/\bFl (?:Fl )?(\S+)/g, (all, name) => `${all.includes("Fl Fl") ? "--" : "-"}${name}`);
    if (/^S[HhSs]$/.test(macro)) return `${/h/i.test(macro) ? "#" : "##"} ${words}`;
    const isTerm =
      /^\.T[PQ]\b/.test(lines[at - 1] ?? "") || /^(IP|It)$/.test(macro) || /^\.RS\b/.test(lines[at + 1] ?? "");
    if (isTerm && words) return `- \`${words.replace(/\b(Ev|Cm|Ic|Ar) /g, "")}\``;
    return macro === '\\"' ? "" : `  ${/^[BI]R?$/.test(macro) ? `\`${words}\`` : rest}`;
  });
  return converted.join("\n");
}

export function asciidocOutline(text: string): Outline {
  const lines = text.split("\n");
  const tables: { cells: { text: string; line: number }[]; width: number }[] = [];
  let [inTable, inCode] = [false, false];
  const converted = lines.map((line, at) => {
    if (/^(-{4,}|\.{4,})\s*$/.test(line)) {
      inCode = !inCode;
      return `~~~~${inCode ? (/^\[(?:source)?, ?(\w+)/.exec(lines[at - 1] ?? "")?.[1] ?? "") : ""}`;
    }
    if (inCode) return line;
    const table = tables.at(-1);
    if (line.startsWith("|===")) {
      inTable = !inTable;
      if (inTable) tables.push({ cells: [], width: 0 });
      return "";
    }
    if (inTable && table) {
      const cells = /^\S{0,6}\|/.test(line) ? line.split(/(?<!\\)\|/).slice(1) : [];
      table.cells.push(...cells.map((cell) => ({ text: cell, line: at + 1 })));
      // The header ends at the first empty line, unless it is all on one.
      if (!table.width && (cells.length > 1 || !line.trim())) table.width = table.cells.length;
      return "";
    }
    return line
      .replace(/^(=+) /, (_, marks: string) => `${"#".repeat(marks.length)} `)
      .replace(/^(\*+) /, (_, marks: string) => `${"  ".repeat(marks.length - 1)}- `)
      .replace(/^(?:\[\[.*?\]\] ?)?(\S.*?):{2,4}(?: |$)/, "- $1: ")
      .replace(/^\/\/.*|(?<=`)\+|\+(?=`)/g, "");
  });
  const outline = markdownOutline(converted.join("\n"));
  const rows = tables.flatMap(({ cells, width }) =>
    rowsOf(
      Array.from({ length: width && Math.ceil(cells.length / width) }, (_, row) =>
        cells.slice(row * width, (row + 1) * width),
      ),
    ),
  );
  return { ...outline, parts: [...outline.parts, ...rows].sort((a, b) => a.line - b.line) };
}
