import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { isComment, TOKEN } from "./mentions.js";

const NEIGHBOURS = 6;
const MAX_DISTANCE = 150;
/** A name that stands further right is an argument or a type, not what the line is about. */
const MAX_NAMES = 7;
const LISTED = /(?<=[({,] ?[$:]?)[A-Za-z]\w*(?=\?? ?[,=:)}])/g;
const ANY_WORD = /\b(?!pub\b|private\b|protected\b|export\b)\w[\w-]*/g;

/**
 * A name on a line of code. Macros, tables and calls declare options in more ways than a parser knows, but each way
 * repeats one `shape`: the same indentation and punctuation around the name.
 */
export interface Row {
  name: string;
  id: string;
  line: number;
  shape: string;
}

export function rowsOn(lines: string[], line: number): Row[] {
  const text = lines[line - 1]?.slice(0, 200) ?? "";
  const names = isComment(text) ? [] : [...text.matchAll(TOKEN)].slice(0, MAX_NAMES);
  const rows = names.map(({ 0: name, index }) => {
    const before = text
      .slice(0, index)
      .replace(ANY_WORD, "w")
      .replace(/(?<=\S) +/g, " ");
    const after = /^\??(\s*[^\w\s]|\s|$)/.exec(text.slice(index + name.length))?.[1]?.trim();
    return { name, id: squash(name), line, shape: `${before}${/^[A-Z]/.test(name) ? "A" : "a"}${after}` };
  });
  return [...rows, ...rowsWithin(lines, line)];
}

/** The names that a line sets side by side, as a signature or a destructuring does. They have no shape. */
function rowsWithin(lines: string[], line: number): Row[] {
  const text = lines[line - 1]?.slice(0, 400) ?? "";
  const names = isComment(text) ? [] : (text.match(LISTED) ?? []);
  return names.map((name) => ({ name, id: squash(name), line, shape: "" }));
}

/**
 * The nearest rows of the same shape with other names, nearest first. An identifier's are in its own block. A string
 * may have a block to itself, as when each option is a call or a class.
 */
export function neighboursOf(row: Row, lines: string[], counts: (id: string) => boolean = () => true): Row[] {
  if (row.shape === "") return rowsWithin(lines, row.line).filter(({ id }) => id !== row.id && counts(id));
  const indent = lines[row.line - 1]?.search(/\S/) ?? 0;
  const isString = /["']$/.test(row.shape);
  const along = (step: number): Row[] => {
    const rows: Row[] = [];
    for (let line = row.line + step; Math.abs(line - row.line) <= MAX_DISTANCE; line += step) {
      const depth = lines[line - 1]?.search(/\S/) ?? -1;
      if (rows.length >= 2 * NEIGHBOURS || (!isString && depth >= 0 && depth < indent)) break;
      const other = depth === indent && rowsOn(lines, line).find(({ shape }) => shape === row.shape);
      if (other && other.id !== row.id && counts(other.id)) rows.push(other);
    }
    return rows;
  };
  const all = [...along(-1), ...along(1)].sort((a, b) => Math.abs(a.line - row.line) - Math.abs(b.line - row.line));
  return [...groupBy(all, ({ id }) => id).values()].slice(0, NEIGHBOURS).map(([first]) => first as Row);
}
