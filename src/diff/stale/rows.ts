import { squash } from "../../common/text.js";
import { isComment, TOKEN } from "./mentions.js";

const NEIGHBOURS = 6;
const MAX_DISTANCE = 150;
/** A name that stands further right is an argument or a type, not what the line is about. */
const MAX_NAMES = 5;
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
  return names.map(({ 0: name, index }) => {
    const before = text
      .slice(0, index)
      .replace(ANY_WORD, "w")
      .replace(/(?<=\S) +/g, " ");
    const after = /^\??(\s*[^\w\s]|\s|$)/.exec(text.slice(index + name.length))?.[1]?.trim();
    return { name, id: squash(name), line, shape: `${before}${/^[A-Z]/.test(name) ? "A" : "a"}${after}` };
  });
}

/** The nearest rows of the same shape with other names, nearest first. */
export function neighboursOf(row: Row, lines: string[], counts: (id: string) => boolean = () => true): Row[] {
  const indent = lines[row.line - 1]?.search(/\S/);
  const found = new Map<string, Row>();
  for (let step = 2; step <= 2 * MAX_DISTANCE && found.size < NEIGHBOURS; step++) {
    const line = row.line + (step % 2 ? 1 : -1) * (step >> 1);
    const other =
      lines[line - 1]?.search(/\S/) === indent && rowsOn(lines, line).find(({ shape }) => shape === row.shape);
    if (other && other.id !== row.id && counts(other.id) && !found.has(other.id)) found.set(other.id, other);
  }
  return [...found.values()];
}
