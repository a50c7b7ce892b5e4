import type { Definition, UnitKind } from "../unit.js";
import type { SourceText } from "./source-text.js";

/** Anything heavier is split: about ten lines of code. */
export const MAX_WEIGHT = 300;
/** Anything lighter says too little alone. */
export const MIN_WEIGHT = 40;
/** Structure below this depth is read as plain text. */
export const MAX_DEPTH = 48;

/** Where a unit starts. It runs to the next cut. */
export interface Cut {
  at: number;
  /** `omit` starts text that is no evidence, such as imports. */
  kind: UnitKind | "omit";
  symbol: string;
}

export interface Outline {
  cuts: Cut[];
  definitions: Definition[];
}

export interface Span {
  start: number;
  end: number;
}

/**
 * The neighbours that should start a new unit, so that each unit is light enough.
 * Each decides by its own content, so an edit moves no cut but those next to it.
 */
export function breaksIn<Item extends Span>(source: SourceText, run: Item[]): Item[] {
  const [first, last] = [run[0], run.at(-1)];
  if (!first || !last || source.weight(first.start, last.end) <= MAX_WEIGHT) return [];
  const breaks: Item[] = [];
  let from = first.start;
  for (const item of run) {
    if (source.weight(from, item.start) < MIN_WEIGHT) continue;
    const chance = source.weight(item.start, item.end) / (MAX_WEIGHT / 2);
    if (source.weight(from, item.end) <= MAX_WEIGHT && source.dice(item.start, item.end) >= chance) continue;
    breaks.push(item);
    from = item.start;
  }
  return breaks;
}

export function joinSymbol(outer: string, name: string): string {
  return outer && name ? `${outer}.${name}` : outer || name;
}
