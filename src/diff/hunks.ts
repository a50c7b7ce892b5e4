import { diffArrays } from "diff/lib/diff/array.js";

/** Comparing takes the square of this many steps. A file with more edits counts as rewritten between the first and last. */
const MAX_EDITS = 2500;

/** One run of changed lines. `oldLine` and `newLine` are where it starts, counted from 1. */
export interface Hunk {
  oldLine: number;
  newLine: number;
  removed: string[];
  added: string[];
}

export function linesOf(text: string): string[] {
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

export function hunksBetween(before: string[], after: string[]): Hunk[] {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const [removed, added] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
  let hunk: Hunk = { oldLine: head + 1, newLine: head + 1, removed: [], added: [] };
  const runs = removed.length > 0 && added.length > 0 && diffArrays(removed, added, { maxEditLength: MAX_EDITS });
  const hunks = [runs ? hunk : { ...hunk, removed, added }];
  for (const run of runs || []) {
    if (run.removed) hunk.removed = hunk.removed.concat(run.value);
    else if (run.added) hunk.added = hunk.added.concat(run.value);
    else {
      const oldLine = hunk.oldLine + hunk.removed.length + run.count;
      hunk = { oldLine, newLine: hunk.newLine + hunk.added.length + run.count, removed: [], added: [] };
      hunks.push(hunk);
    }
  }
  return hunks.filter((one) => sizeOf(one) > 0);
}

export function sizeOf({ removed, added }: Hunk): number {
  return removed.length + added.length;
}

export function hunkThatRemoves(hunks: Hunk[], line: number): Hunk | undefined {
  return hunks.find(({ oldLine, removed }) => oldLine <= line && line < oldLine + removed.length);
}

export function hunkThatAdds(hunks: Hunk[], line: number): Hunk | undefined {
  return hunks.find(({ newLine, added }) => newLine <= line && line < newLine + added.length);
}
