import { z } from "zod";
import type { FileRef } from "../code/code-file.js";
import type { Codebase } from "../code/codebase.js";
import { compactLines, type Span, spansOf } from "../code/excerpt.js";
import { cached, sum } from "../common/collections.js";
import { oneLine } from "../common/text.js";
import { type Lookup, lookUp, lookupSchema, type Piece } from "./lookups.js";

const MAX_LOOKUPS = 30;
/** A line that only closes brackets is not worth a number, and joins the line before. */
const CLOSERS = /^[\s)\]};,]+$/;

/** Text that a model was shown, with the file and the lines that it came from. */
const shownSchema = z.object({
  text: z.string(),
  repo: z.string().optional(),
  path: z.string().optional(),
  spans: z.array(z.object({ from: z.int(), to: z.int() })).optional(),
  /** Only the lines around a search's hits. */
  isGlimpse: z.literal(true).optional(),
});

export const roundSchema = z.object({
  lookups: z.array(lookupSchema),
  results: z.array(shownSchema),
  /** The model was told that it must answer now. */
  isLast: z.boolean(),
});

export type Shown = z.output<typeof shownSchema>;
export type Round = z.output<typeof roundSchema>;

/** The lines that a model has been shown, so that none is sent twice. */
class Seen {
  readonly #lines = new Map<string, Set<number>>();

  constructor(shown: Shown[]) {
    for (const { repo = "", path = "", spans = [] } of shown) this.add({ repo, path }, spans);
  }

  add(file: FileRef, spans: Span[]): void {
    const lines = this.#of(file);
    for (const { from, to } of spans) for (let line = from; line <= to; line++) lines.add(line);
  }

  unseen(file: FileRef, lines: number[]): number[] {
    const seen = this.#of(file);
    return lines.filter((line) => !seen.has(line));
  }

  #of({ repo, path }: FileRef): Set<number> {
    return cached(this.#lines, `${repo}:${path}`, () => new Set());
  }
}

/** The results of one round's look-ups, in about `room` bytes. Short results are whole, and long ones share the rest. */
export async function runLookups(
  codebase: Codebase,
  lookups: Lookup[],
  before: Shown[],
  room: number,
): Promise<Shown[]> {
  const taken = lookups.slice(0, MAX_LOOKUPS);
  const pieces: Piece[][] = [];
  for (const lookup of taken) pieces.push(await lookUp(codebase, lookup));
  const rehearsal = new Seen(before);
  const share = fairShare(
    pieces.map((each) => bytesOf(render(each, rehearsal, Infinity))),
    room,
  );
  const seen = new Seen(before);
  const results = taken.flatMap((lookup, index) => [
    { text: `## ${index + 1}. ${oneLine(`${lookup.tool} ${lookup.query} ${lookup.path}`).slice(0, 80)}` },
    ...render(pieces[index] as Piece[], seen, share),
  ]);
  return taken.length < lookups.length
    ? [...results, { text: `Only ${MAX_LOOKUPS} look-ups are run at once.` }]
    : results;
}

/** The excerpts among some results, without the remarks between them. */
export function excerptsIn(shown: Shown[]): string {
  return shown.flatMap(({ text, spans }) => (spans?.length ? text : [])).join("\n");
}

export function bytesOf(shown: Shown[]): number {
  return sum(shown, ({ text }) => Buffer.byteLength(text) + 1);
}

/** The largest cap under which all `sizes` together fit the room. */
function fairShare(sizes: number[], room: number): number {
  let left = room;
  for (const [index, size] of sizes.toSorted((a, b) => a - b).entries()) {
    const even = left / (sizes.length - index);
    if (size > even) return even;
    left -= size;
  }
  return Infinity;
}

function render(pieces: Piece[], seen: Seen, room: number): Shown[] {
  const shown: Shown[] = [];
  let left = room;
  const fits = (text: string): boolean => {
    left -= Buffer.byteLength(text);
    return left >= 0;
  };
  for (const { remark, file, excerpt, isGlimpse } of pieces) {
    const heading = oneLine(remark);
    const place = file && { repo: file.repo, path: file.path };
    if (!fits(`${heading}\n`)) return [...shown, { text: "(no room for more)" }];
    if (!excerpt) {
      shown.push({ text: heading, ...place });
      continue;
    }
    const lines = seen.unseen(excerpt.file, excerpt.lines);
    // Each line of a file starts with its number, so none can pass for a word of ours.
    const texts = compactLines(excerpt.file, lines).map((text, index) =>
      CLOSERS.test(text) && lines[index - 1] === (lines[index] as number) - 1
        ? text.trim()
        : `\n${lines[index]} ${text}`,
    );
    const cut = texts.findIndex((text) => !fits(text));
    const count = cut < 0 ? lines.length : cut;
    const spans = spansOf(lines.slice(0, count));
    seen.add(excerpt.file, spans);
    const repeats = lines.length < excerpt.lines.length ? " (less what you have seen)" : "";
    shown.push({ text: heading + repeats + texts.slice(0, count).join(""), ...place, spans, isGlimpse });
    if (cut >= 0) return [...shown, { text: `(no room from line ${lines[cut]} on)` }];
  }
  return shown;
}
