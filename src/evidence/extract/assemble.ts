import { digest } from "../../common/hash.js";
import type { Definition, Unit, UnitKind } from "../unit.js";
import { type Cut, MAX_WEIGHT } from "./cuts.js";
import { proseBreaks } from "./prose.js";
import type { SourceText } from "./source-text.js";

const MAX_LINE_LENGTH = 2000;
const MAX_SYMBOL_LENGTH = 120;
const CLOSING_LINE = /^[\s)\]}>;,"'`*/#-]*$|^\s*(end|#endif)\s*$/;
const COMMENT_MARKS = /^[ \t]*(?:\/\/[/!]?|\/\*+|\*+|#+)|\/\*+|\*\//gm;
/** What formatters add, drop or swap. */
const LAYOUT = /[\s"'`,;(){}\\]+/g;
const RAISES = /\b(throw|raise|panic|bail|ensure|abort|Errorf|errors\.New)\b|\bErr\(/;

/** The units between the cuts, each with the definitions on its lines. */
export function assemble(source: SourceText, cuts: Cut[], definitions: Definition[]): Unit[] {
  const starts = onePerLine(source, cuts);
  const units = starts.flatMap(({ at, kind, symbol }, index) => {
    if (kind === "omit") return [];
    const end = starts[index + 1]?.at ?? source.text.length + 1;
    const limit = kind === "doc" || kind === "chunk" ? MAX_WEIGHT : 2 * MAX_WEIGHT;
    const offsets = [at, ...(source.weight(at, end) > limit ? proseBreaks(source, { start: at, end }) : [])];
    return offsets.flatMap((start, part) => toUnit(source, start, offsets[part + 1] ?? end, kind, symbol) ?? []);
  });
  let index = 0;
  for (const definition of definitions.toSorted((a, b) => a.line - b.line)) {
    while ((units[index + 1]?.line ?? Infinity) <= definition.line) index++;
    const unit = units[index];
    if (!unit) break;
    unit.defines.push(definition);
    if (unit.kind !== "test" && (definition.role === "flag" || definition.role === "env")) unit.kind = definition.role;
  }
  return units;
}

/** Moves each cut to the start of its line. The last on a line wins, as it is the most specific. */
function onePerLine(source: SourceText, cuts: Cut[]): Cut[] {
  const byOffset = new Map<number, Cut>();
  for (const cut of cuts) {
    const at = source.startOf(source.rowAt(cut.at));
    byOffset.set(at, { ...cut, at });
  }
  return [...byOffset.values()].sort((a, b) => a.at - b.at);
}

function toUnit(source: SourceText, start: number, end: number, kind: UnitKind, fullSymbol: string): Unit | undefined {
  const lines = source.text.slice(start, end - 1).split("\n");
  const first = lines.findIndex((line) => !CLOSING_LINE.test(line) || line.includes("/*"));
  const last = lines.findLastIndex((line) => !CLOSING_LINE.test(line));
  if (last < 0 || source.weight(start, end) === 0) return undefined;
  const text = dedent(lines.slice(first, last + 1));
  const symbol = fullSymbol.slice(-MAX_SYMBOL_LENGTH);
  return {
    kind: kind === "branch" && RAISES.test(text) ? "guard" : kind,
    line: source.rowAt(start) + first + 1,
    text,
    symbol,
    hash: digest(`${symbol}\n${withoutLayout(text)}`, 10),
    defines: [],
  };
}

function dedent(lines: string[]): string {
  let indent = Infinity;
  for (const line of lines) {
    const own = line.search(/[^ \t]/);
    if (own >= 0 && own < indent) indent = own;
  }
  return lines.map((line) => shortened(line.slice(indent).trimEnd())).join("\n");
}

function shortened(line: string): string {
  return line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line;
}

function withoutLayout(text: string): string {
  const dense = text.replace(COMMENT_MARKS, "").replace(LAYOUT, "");
  // Closers at the end may be on a line that was left out; a wrapped union gains a leading bar.
  let end = dense.length;
  while (end > 0 && "]>".includes(dense.charAt(end - 1))) end--;
  return dense.slice(0, end).replace(/([=:<])\|/g, "$1");
}
