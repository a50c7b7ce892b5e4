// Chooses stated defaults that the code has as literals, and changes them in the docs.
import { idOf, mentionOf, outline } from "./entries.mjs";
import { isProduct, NOT_CODE, pagesOf } from "./project.mjs";

const [PER_PROJECT, PER_LIST] = [12, 2];
const LINES_SEARCHED = 30;
const VALUE = String.raw`(\d+(?![.,]?\d)|true\b|false\b|(?<=[\x60"'])[a-z][\w-]*(?=[\x60"']))`;
const IN_TEXT = new RegExp(
  String.raw`\bdefaults?(?: value)?(?: is| to|[*_ ]*[:=]|(?<=\(default))[\s:*_=\x60"']+${VALUE}`,
  "di",
);
const IN_CELL = new RegExp(String.raw`^[\s\x60"']*${VALUE}[a-z]{0,2}[\s\x60"']*$`, "di");

/** Where an entry states its default: in the cell under a `Default` header, or after that word in its own text. */
function statedFor(lines, parts, at) {
  const { kind, end } = parts[at];
  if (kind === "row") {
    const header =
      lines[parts.slice(0, at).findLastIndex((part, line) => part.kind === "frame" && /\w/.test(lines[line]))] ?? "";
    const cells = (line) => [...line.matchAll(line.includes("|") ? /[^|]+/g : /\S+( \S+)*/g)];
    const cell = cells(lines[at])[cells(header).findIndex(([title]) => /default/i.test(title))];
    const found = cell && IN_CELL.exec(cell[0]);
    if (found) return { line: at, column: cell.index + found.indices[1][0], value: found[1] };
  }
  for (let line = at; line < Math.min(end, at + LINES_SEARCHED) && (line === at || !parts[line].name); line++) {
    const found = IN_TEXT.exec(lines[line]);
    if (found) return { line, column: found.indices[1][0], value: found[1] };
  }
}

/** Up to PER_PROJECT defaults whose value stands in the source on a line with the name, or on one of the two after it. */
export function drawDefaults(project, files, read, hash) {
  const code = files.filter(isProduct).flatMap((file) => read(file).filter((line) => !NOT_CODE.test(line)));
  const stated = pagesOf(project, files).flatMap((page) => {
    const lines = read(page);
    const parts = outline(page, lines);
    return parts.flatMap(({ name, list }, at) => {
      const place = name && statedFor(lines, parts, at);
      return place
        ? { name, id: idOf(name), list, page, pages: [page], at, ...place, order: hash(`${page} ${name}`) }
        : [];
    });
  });
  const drawn = [];
  for (const entry of stated.sort((a, b) => (a.order < b.order ? -1 : 1))) {
    if (drawn.length === PER_PROJECT) break;
    if (/^(null|nil|none|undefined)$/i.test(entry.value) || drawn.some(({ id }) => id === entry.id)) continue;
    if (drawn.filter(({ list }) => list === entry.list).length === PER_LIST) continue;
    // A word is a literal only in quotes, and what is compared or returned is no default.
    const literal = /^(\d|true|false)/i.test(entry.value) ? entry.value : `["':]${entry.value}`;
    const [mention, value] = [
      mentionOf(entry.name),
      new RegExp(String.raw`(?<![\w.]|[=!<>]= ?|[<>] |return )${literal}(?![\w.])`, "i"),
    ];
    const isLiteral = (line, at) =>
      line.match(mention) && value.test(code.slice(at, /[;,]\s*$/.test(line) ? at + 1 : at + 3).join());
    if (code.some(isLiteral)) drawn.push(entry);
  }
  return drawn;
}

export function changeDefaults(file, lines, drawn) {
  const changed = [...lines];
  for (const { line, column, value } of drawn.filter(({ page }) => page === file)) {
    const other =
      { true: "false", false: "true", True: "False", False: "True" }[value] ??
      (/^\d/.test(value) ? value * 2 + 3 : "classic");
    changed[line] = lines[line].slice(0, column) + other + lines[line].slice(column + value.length);
  }
  return changed;
}
