import type { Definition, Unit, UnitKind } from "../unit.js";
import { type Cut, MAX_WEIGHT } from "./cuts.js";
import { proseBreaks } from "./prose.js";
import type { SourceText } from "./source-text.js";
import { unitHash } from "./unit-hash.js";

const MAX_LINE_LENGTH = 2000;
const MAX_SYMBOL_LENGTH = 120;
const END = /^\s*(end|#endif)\s*$/;
const RAISES = /\b(throw|raise|panic|bail|ensure|abort|Errorf|errors\.New)\b|\bErr\(/;

/** The units between the cuts, each with the definitions on its lines. */
export function assemble(source: SourceText, cuts: Cut[], definitions: Definition[]): Unit[] {
  const starts = onePerLine(source, cuts);
  const units: Unit[] = [];
  starts.forEach(({ at, kind, symbol }, index) => {
    if (kind === "omit") return;
    const end = starts[index + 1]?.at ?? source.text.length + 1;
    const limit = kind === "doc" || kind === "chunk" ? MAX_WEIGHT : 2 * MAX_WEIGHT;
    const ends = source.weight(at, end) > limit ? [...proseBreaks(source, { start: at, end }), end] : [end];
    let start = at;
    for (const next of ends) {
      const unit = toUnit(source, start, next, kind, symbol);
      if (unit) units.push(unit);
      start = next;
    }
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
    byOffset.set(at, { at, kind: cut.kind, symbol: cut.symbol });
  }
  return [...byOffset.values()].sort((a, b) => a.at - b.at);
}

function toUnit(source: SourceText, start: number, end: number, kind: UnitKind, fullSymbol: string): Unit | undefined {
  if (source.weight(start, end) === 0) return undefined;
  let first = source.rowAt(start);
  let last = source.rowAt(end - 1);
  const isBare = (row: number): boolean => source.weight(source.startOf(row), source.startOf(row + 1)) === 0;
  while (isBare(first) && !source.line(first).includes("/*")) first++;
  while (last >= first && (isBare(last) || END.test(source.line(last)))) last--;
  if (last < first) return undefined;
  const text = dedent(source, first, last);
  const symbol = fullSymbol.slice(-MAX_SYMBOL_LENGTH);
  return {
    kind: kind === "branch" && RAISES.test(text) ? "guard" : kind,
    line: first + 1,
    text,
    symbol,
    hash: unitHash(symbol, text),
    defines: [],
  };
}

function dedent(source: SourceText, first: number, last: number): string {
  let indent = Infinity;
  for (let row = first; row <= last; row++) indent = Math.min(indent, source.indentOf(row));
  const lines: string[] = [];
  for (let row = first; row <= last; row++) {
    const line = source.text.slice(source.startOf(row) + indent, source.startOf(row + 1) - 1).trimEnd();
    lines.push(line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line);
  }
  return lines.join("\n");
}
