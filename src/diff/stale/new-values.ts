import { squash } from "../../common/text.js";
import { idOf, wordsOf } from "../../names/spelling.js";
import { agree, readValue } from "../../names/values.js";
import type { ChangedFile } from "../change.js";
import type { Hunk } from "../hunks.js";
import { isSame } from "./members.js";
import { isComment, TOKEN } from "./mentions.js";
import { neighboursOf, rowsOn } from "./rows.js";
import type { Facts } from "./rule.js";

const LITERAL =
  /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?<![\w.])-?\d[\w.]*(?: ?(?:\*|<<) ?[\w.]+)*|\b(?:true|false|True|False|None|null|nil|undefined)\b|\b[A-Z]\w*::[A-Z]\w*/g;
/** What makes a value the one that holds when none is given. */
const FALLBACK = /default|\?\?|\|\||\bor\b|unwrap_or|\.(get|fetch)\(|getenv/i;
const IF_UNSET = /\bif\b.*(== *(""|''|0|nil|null|undefined)|is None|\.nil\?)/;
/** How far the name may stand above a line that only says `default = …`. */
const LINES_TO_NAME = 8;

/** A name to which a change gives another literal. Both are source text. */
export interface NewValue {
  /** The name's squashed spellings. */
  ids: string[];
  from: string;
  to: string;
  file: ChangedFile;
  line: number;
}

/** The defaults that a change alters: those of declared members, and the fallbacks in its other lines. */
export async function newValues({ members, listings }: Facts): Promise<NewValue[]> {
  const values: NewValue[] = [];
  for (const file of members.files) {
    const swaps = file.hunks.flatMap((hunk) => swapsIn(file, hunk));
    if (swaps.length === 0) continue;
    const before = await members.before(file);
    const declared: NewValue[] = [];
    for (const now of await members.after(file)) {
      const { name, aliases = [], value: to, line } = now.member;
      const alike = before.filter((then) => isSame(then, now));
      const from = alike[0]?.member.value;
      if (!now.set.isDeclared || !from || !to || alike.some(({ member }) => member.value === to)) continue;
      if (differ(from, to)) declared.push({ ids: [name, ...aliases].flatMap(idsOf), from, to, file, line });
    }
    const lines = file.text.split("\n");
    const isDefault = ({ line }: NewValue): boolean =>
      FALLBACK.test(lines[line - 1] ?? "") ||
      IF_UNSET.test(lines[line - 2] ?? "") ||
      [file.path, ...linesAround(lines, line)].some((outer) => /default/i.test(outer)) ||
      rowsOn(lines, line).some((row) => listings.of(neighboursOf(row, lines)).length > 0);
    const named = swaps.filter(isDefault).map((swap) => {
      const isTaken = declared.some(({ ids, from, to }) => ids.length > 0 && from === swap.from && to === swap.to);
      return swap.ids.length > 0 || isTaken ? swap : { ...swap, ids: idsAbove(lines, swap.line) };
    });
    values.push(...declared, ...named);
  }
  return values;
}

/** The literals that the like lines around a new value give to their names. */
export function valuesBeside({ file, line, ids }: NewValue): { id: string; value: string }[] {
  const lines = file.text.split("\n");
  const row = rowsOn(lines, line).find(({ id }) => ids.includes(id));
  return (row ? neighboursOf(row, lines) : []).flatMap(({ id, name, line }) => {
    const text = lines[line - 1] ?? "";
    const value = text.slice(text.indexOf(name) + name.length + 1).match(LITERAL)?.[0];
    return value === undefined ? [] : { id, value };
  });
}

/** The lines of a hunk that differ from a removed one in a single literal. */
function swapsIn(file: ChangedFile, { removed, added, newLine }: Hunk): NewValue[] {
  const shapeOf = (line: string): string => line.replace(LITERAL, "¤").replace(/\s+|\/\/.*| # .*/g, "");
  const olds = removed.filter((line) => !added.includes(line)).map((line) => ({ line, shape: shapeOf(line) }));
  return added.flatMap((line, at) => {
    const shape = removed.includes(line) || isComment(line) ? undefined : shapeOf(line);
    const [old] = olds.splice(olds.findIndex((one) => one.shape === shape) >>> 0, 1);
    if (!old) return [];
    const [was, is] = [old.line.match(LITERAL) ?? [], [...line.matchAll(LITERAL)]];
    const changed = is.flatMap(({ 0: to, index }, place) =>
      was[place] === to ? [] : { from: was[place] ?? "", to, index },
    );
    // A description often changes with the value that it describes.
    const [swap, ...more] = changed.filter(({ to }) => !/^["'].* .* /.test(to));
    if (!swap || more.length > 0 || !differ(swap.from, swap.to)) return [];
    const ids = (line.slice(0, swap.index).match(TOKEN) ?? []).flatMap(idsOf);
    return [{ ids, from: swap.from, to: swap.to, file, line: newLine + at }];
  });
}

/** The lines that open the blocks which hold a line. */
function linesAround(lines: string[], line: number): string[] {
  let depth = Infinity;
  return lines
    .slice(0, line)
    .reverse()
    .filter((text) => {
      const indent = text.search(/\S/);
      const opens = indent >= 0 && indent < depth;
      if (opens) depth = indent;
      return opens;
    });
}

/** What the block around a line is named, or the first name in quotes within it. */
function idsAbove(lines: string[], line: number): string[] {
  const opening = linesAround(lines, line)[1] ?? "";
  const start = Math.max(lines.lastIndexOf(opening, line), line - LINES_TO_NAME);
  const inQuotes = /["'](-{0,2}[A-Za-z][\w-]{2,})["']/.exec(lines.slice(start, line - 1).join("\n"))?.[1];
  return (inQuotes ? [inQuotes] : (opening.match(TOKEN) ?? []).slice(0, 1)).flatMap(idsOf);
}

/** `DEFAULT_TIMEOUT` is the default of `timeout`. */
function idsOf(name: string): string[] {
  const rest = wordsOf(name).filter((word) => !/^defaults?$/.test(word));
  const isOnlyDefault = /^(value|val|)$/.test(rest.join("")) && /default/i.test(name);
  return isOnlyDefault ? [] : [...new Set([squash(name), idOf(name), rest.join("")])];
}

/** A value that is now computed, or only written another way, may be the same. */
function differ(from: string, to: string): boolean {
  const [a, b] = [readValue(from), readValue(to)];
  const isLiteral = (text: string): boolean => text.match(LITERAL)?.[0] === text;
  return a && b ? agree(a, b) !== true : squash(from) !== squash(to) && (!!b || isLiteral(to));
}
