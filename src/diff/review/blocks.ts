import type { CodeFile } from "../../code/code-file.js";
import type { Span } from "../../code/excerpt.js";
import { flatten } from "../../code/outline.js";
import { redact } from "../../repos/redact.js";
import type { ChangedFile } from "../change.js";
import { type Hunk, linesOf } from "../hunks.js";

const CONTEXT_LINES = 8;
/** A longer function is shown only around its changed lines. */
const WHOLE_FUNCTION_LINES = 120;
const MAX_LINE_LENGTH = 400;

/** Lines of a diff that belong together, as a model sees them. */
export interface Block {
  text: string;
  /** The lines of the new file that it holds. */
  span?: Span;
  /** The symbols that it changes. */
  names: string[];
}

interface Row {
  text: string;
  line?: number;
}

/** A file's hunks, each within its function. No block is much over `room` bytes. `file` is absent once deleted. */
export async function blocksOf(changed: ChangedFile, file: CodeFile | undefined, room: number): Promise<Block[]> {
  const lines = linesOf(redact(changed.text));
  const oldLines = linesOf(redact(changed.oldText));
  const symbols = file && changed.hunks.length > 0 ? [...flatten(await file.outline())] : [];
  const windows: (Span & { hunks: Hunk[]; names: string[] })[] = [];
  for (const hunk of changed.hunks) {
    const [first, last] = [hunk.newLine, hunk.newLine + hunk.added.length - 1];
    const touched = symbols.filter(([, { from, to }]) => from <= Math.max(first, last) && first <= to);
    const whole = touched.flatMap(([, one]) => (one.isRoutine && one.to - one.from <= WHOLE_FUNCTION_LINES ? one : []));
    const from = Math.max(1, Math.min(first - CONTEXT_LINES, ...whole.map((one) => one.from)));
    const to = Math.min(lines.length, Math.max(last + CONTEXT_LINES, ...whole.map((one) => one.to)));
    const names = touched.flatMap(([name, one]) => (one.isRoutine || one.members.length === 0 ? name : []));
    const previous = windows.at(-1);
    if (!previous || previous.to + 1 < from) windows.push({ from, to, hunks: [hunk], names });
    else {
      previous.to = Math.max(previous.to, to);
      previous.hunks.push(hunk);
      previous.names = [...new Set([...previous.names, ...names])];
    }
  }
  const blocks = windows.flatMap(({ from, to, hunks, names }) => {
    const rows: Row[] = [];
    let line = from;
    const keepUntil = (end: number, mark = " "): void => {
      for (; line < end; line++) rows.push({ text: `${mark}${line} ${clip(lines[line - 1])}`, line });
    };
    for (const { oldLine, newLine, removed, added } of hunks) {
      keepUntil(newLine);
      for (const at of removed.keys()) rows.push({ text: `- ${clip(oldLines[oldLine - 1 + at])}` });
      keepUntil(newLine + added.length, "+");
    }
    keepUntil(to + 1);
    return cut(rows, room).map((some) => blockOf(some, names));
  });
  return blocks.length > 0 ? blocks : [{ text: "(no line changed)", names: [] }];
}

function cut(rows: Row[], room: number): Row[][] {
  const runs: Row[][] = [];
  let free = 0;
  for (const row of rows) {
    const size = Buffer.byteLength(row.text) + 1;
    if (size > free) {
      runs.push([]);
      free = room;
    }
    runs.at(-1)?.push(row);
    free -= size;
  }
  return runs;
}

function blockOf(rows: Row[], names: string[]): Block {
  const lines = rows.flatMap(({ line }) => line ?? []);
  const span = lines.length > 0 ? { from: lines[0] as number, to: lines.at(-1) as number } : undefined;
  return {
    text: [`@@ ${names.slice(0, 4).join(", ")}`.trim(), ...rows.map(({ text }) => text)].join("\n"),
    span,
    names,
  };
}

function clip(line = ""): string {
  return line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line;
}
