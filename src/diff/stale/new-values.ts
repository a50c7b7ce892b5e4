import { groupBy } from "../../common/collections.js";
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
  /(?<=[=:] ?)\[[^[\]]*\]|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?<![\w.])-?\d[\w.]*(?: ?(?:\*|<<) ?[\w.]+)*|\b(?:true|false|True|False|None|null|nil|undefined)\b|\b[A-Z]\w*::[A-Z]\w*/g;
/** What makes a value the one that holds when none is given. */
const FALLBACK = /default|\?\?|\|\||\bor\b|unwrap_or|\.(get|fetch)\(|getenv/i;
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
  /** The code shows it to be the default. Otherwise it may be what one caller passes. */
  isDefault?: boolean;
}

/** The values that a change alters: those of declared members, and the literals in its other lines. */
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
      if (differ(from, to))
        declared.push({ ids: [name, ...aliases].flatMap(idsOf), from, to, file, line, isDefault: true });
    }
    const lines = file.text.split("\n");
    const isDefault = ({ line }: NewValue): boolean =>
      FALLBACK.test(lines[line - 1] ?? "") ||
      [file.path, ...linesAround(lines, line)].some((outer) => /default/i.test(outer)) ||
      rowsOn(lines, line).some((row) => listings.of(neighboursOf(row, lines)).length > 0);
    const named = swaps.map((swap) => {
      const isTaken = declared.some(({ ids, from, to }) => ids.length > 0 && from === swap.from && to === swap.to);
      const ids = swap.ids.length > 0 || isTaken ? swap.ids : idsAbove(lines, swap.line);
      return { ...swap, ids, isDefault: isDefault(swap) };
    });
    values.push(...declared, ...named);
  }
  return values;
}

/** The literals on a line, each with the names before it that no earlier literal is assigned to. */
export function valuesOn(line: string): { ids: string[]; value: string }[] {
  let start = 0;
  return (isComment(line) ? [] : [...line.matchAll(LITERAL)]).map(({ 0: value, index }) => {
    const ids = (line.slice(start, index).match(TOKEN) ?? []).flatMap(idsOf);
    if (/[=:] ?$/.test(line.slice(0, index)) && line[index + value.length] === ",") start = index + value.length;
    return { ids, value };
  });
}

/** The literals that a new value's own line, and the like lines around it, give to other names. */
export function valuesBeside({ file, line, ids }: NewValue): { id: string; value: string }[] {
  const lines = file.text.split("\n");
  const row = rowsOn(lines, line).find(({ id }) => ids.includes(id));
  const around = (row ? neighboursOf(row, lines) : []).flatMap(({ id, line }) => {
    const given = valuesOn(lines[line - 1] ?? "").findLast((one) => one.ids.includes(id) && !/ .* /.test(one.value));
    return given ? { id, value: given.value } : [];
  });
  const own = valuesOn(lines[line - 1] ?? "").map(({ ids: names, value }) => ({ id: names.at(-1) ?? "", value }));
  return [...around, ...own.filter(({ id }) => !ids.includes(id))];
}

/** The lines of a hunk that differ from a removed one in a single literal. */
function swapsIn(file: ChangedFile, { removed, added, newLine }: Hunk): NewValue[] {
  const shapeOf = (line: string): string => line.replace(LITERAL, "¤").replace(/\s+|\/\/.*| # .*/g, "");
  const [before, after] = [new Set(removed), new Set(added)];
  const olds = groupBy(
    removed.filter((line) => !after.has(line)),
    shapeOf,
  );
  return added.flatMap((line, at) => {
    const old = before.has(line) ? undefined : olds.get(shapeOf(line))?.shift();
    const was = valuesOn(old ?? "");
    const changed = (old === undefined ? [] : valuesOn(line)).map(({ ids, value }, place) => ({
      ids,
      from: was[place]?.value ?? value,
      to: value,
    }));
    // A description often changes with the value that it describes.
    const [swap, ...more] = changed.filter(({ from, to }) => from !== to && !/^["'].* .* /.test(to));
    return swap && more.length === 0 && differ(swap.from, swap.to) ? { ...swap, file, line: newLine + at } : [];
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
  const isLiteral = (text: string): boolean => `=${text}`.match(LITERAL)?.[0] === text;
  return a && b ? agree(a, b) !== true : squash(from) !== squash(to) && (!!b || isLiteral(to));
}
