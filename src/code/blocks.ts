import { digest } from "../common/hash.js";
import type { CodeFile } from "./code-file.js";
import { isOnShelf } from "./codebase.js";
import { CODE, CODE_AND_COMMENTS, linesIn, type Span } from "./excerpt.js";
import { type CodeSymbol, flatten, outlineByIndentation } from "./outline.js";

export const ID_LENGTH = 8;
/** Lines of code. Anything longer is split, so that a change to it can be shown. */
const LONG = 150;
/** Lines of code. Within something long, a shorter part stays with its neighbours. */
const PART = 8;
const IMPORT =
  /^\s*(?:import|from \S+ import|(?:pub )?use|using|package|require|#include|["']use strict|<\?php)\b|\brequire\(/;
/** What formatters add, drop or swap. */
const LAYOUT = /^\s*(?:\/\/+!?|\/?\*+|#)|[\s"'`,;(){}|\\]+/gm;

/** A whole definition, or what stands between two. Together they are a file's code. */
export interface Block extends Span {
  /** Of its name and content; the same after reformatting or moving. Stored state holds these. */
  id: string;
  /** Such as `Table.search`. Empty for statements at the top level. */
  symbol: string;
  /** The names of the symbols that start in it. */
  defines: string[];
}

export async function blocksOf(file: CodeFile): Promise<Block[]> {
  const outline = isOnShelf(file.path, "code") || isOnShelf(file.path, "tests") ? await file.outline() : [];
  const starts = [...flatten(outline)].map(([, symbol]) => symbol);
  const lengthOf = (span: Span): number => linesIn(file, span, CODE).length;
  const blocks: Block[] = [];

  const add = (symbol: string, { from, to }: Span): void => {
    const code = linesIn(file, { from, to }, CODE).map((line) => file.lines[line - 1] as string);
    if (!code.some((line) => /\w/.test(line) && line.trim() !== "end")) return;
    if (symbol === "" && IMPORT.test(code[0] as string)) return;
    const lines = linesIn(file, { from, to }, CODE_AND_COMMENTS);
    const content = lines.map((line) => file.lines[line - 1]).join("\n");
    const defines = starts.filter((one) => from <= one.from && one.from <= to).map(({ name }) => name);
    const id = digest(symbol + content.replace(LAYOUT, ""), ID_LENGTH);
    blocks.push({ id, symbol, from: lines[0] as number, to: lines.at(-1) as number, defines });
  };
  const addRest = (owner: string, { from, to }: Span): void => {
    let start = from;
    for (let line = from + 1; line <= to; line++) {
      const opensParagraph = file.kinds[line - 2] === "blank" && file.kinds[line - 1] !== "blank";
      const isBreak = owner === "" ? /^\S/.test(file.lines[line - 1] ?? "") : line - start > LONG;
      if (!(opensParagraph && isBreak) && line - start <= 2 * LONG) continue;
      add(owner, { from: start, to: line - 1 });
      start = line;
    }
    add(owner, { from: start, to });
  };
  const visit = (owner: string, span: Span, parts: CodeSymbol[]): void => {
    let at = span.from;
    for (const part of parts) {
      if (part.from < at) continue;
      addRest(owner, { from: at, to: part.from - 1 });
      const name = [owner, part.receiver, part.name].filter(Boolean).join(".");
      if (lengthOf(part) <= LONG && !part.members.some(holdsRoutine)) add(name, part);
      else visit(name, part, partsOf(part));
      at = part.to + 1;
    }
    addRest(owner, { from: at, to: span.to });
  };
  const partsOf = (symbol: CodeSymbol): CodeSymbol[] => {
    if (lengthOf(symbol) <= LONG) return symbol.members.filter(holdsRoutine);
    const head = linesIn(file, symbol, CODE)[0] ?? symbol.from;
    const members = symbol.members.length > 0 ? symbol.members : outlineByIndentation(file, head + 1, symbol.to);
    return members.filter((member) => holdsRoutine(member) || lengthOf(member) > PART);
  };

  visit("", { from: 1, to: file.lines.length }, joinConstants(outline));
  return blocks;
}

function holdsRoutine({ isRoutine, members }: CodeSymbol): boolean {
  return isRoutine === true || members.some(holdsRoutine);
}

/** Constants that stand line upon line are one set, named for the first. */
function joinConstants(symbols: CodeSymbol[]): CodeSymbol[] {
  const isPlain = (symbol: CodeSymbol): boolean => !symbol.isRoutine && symbol.members.length === 0;
  const joined: CodeSymbol[] = [];
  for (const symbol of symbols) {
    const last = joined.at(-1);
    if (last && isPlain(last) && isPlain(symbol) && symbol.from <= last.to + 1) last.to = Math.max(last.to, symbol.to);
    else joined.push({ ...symbol });
  }
  return joined;
}
