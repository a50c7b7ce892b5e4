import type { CodeFile } from "../code/code-file.js";
import { CODE_AND_COMMENTS, compactLines, linesIn, type Span } from "../code/excerpt.js";
import { cached, groupBy } from "../common/collections.js";
import { jsonBytes } from "../common/text.js";
import type { Bundle, ShownFile, ShownUnit } from "./bundle.js";
import type { Definition } from "./definitions.js";

/** How many that do not fit end the search for a smaller one that does. */
const MAX_MISFITS = 5;
const MAX_MAPPED_FILES = 30;

export interface Showing {
  isNew(definition: Definition): boolean;
  /** The parts of it to show. */
  spansOf(definition: Definition): Span[];
  isDiscovered(file: CodeFile): boolean;
}

/** Adds definitions to a bundle, in order, while `room` bytes last. Only one that could never fit is cut. */
export function addDefinitions(
  bundle: Bundle,
  definitions: Iterable<Definition>,
  room: number,
  showing: Showing,
): void {
  const files = new Map(bundle.evidence.map((file) => [`${file.repo}:${file.path}`, file]));
  const ids = new Set(bundle.evidence.flatMap(({ units }) => units.map(({ id }) => id)));
  let left = room;
  let misfits = 0;
  for (const definition of definitions) {
    if (ids.has(definition.id)) continue;
    const { repo, path } = definition.file;
    const header: ShownFile = {
      repo,
      path,
      ...(showing.isDiscovered(definition.file) && { discovered: true }),
      units: [],
    };
    const units = showing
      .spansOf(definition)
      .map((span) => unitOf({ ...definition, ...span }, showing.isNew(definition), room - jsonBytes(header) - 2))
      .filter(({ text }) => text !== "");
    const bytes = jsonBytes(units) - 1 + (files.has(`${repo}:${path}`) ? 0 : jsonBytes(header) + 1);
    if (bytes > left || units.length === 0) {
      if (++misfits === MAX_MISFITS) break;
      continue;
    }
    left -= bytes;
    ids.add(definition.id);
    cached(files, `${repo}:${path}`, () => header).units.push(...units);
  }
  bundle.evidence = [...files.values()];
}

function unitOf(definition: Definition, isNew: boolean, maxBytes: number): ShownUnit {
  const { id, file, from, symbol } = definition;
  const lines = linesIn(file, definition, CODE_AND_COMMENTS);
  const texts = compactLines(file, lines);
  for (let count = lines.length; ; count = Math.floor(count * 0.8)) {
    const text = texts.slice(0, count).join("\n");
    const unit = {
      id,
      line: lines[0] ?? from,
      to: lines[count - 1] ?? from,
      ...(symbol && { symbol }),
      ...(isNew && { new: true as const }),
      text,
    };
    if (count === 0 || jsonBytes(unit) <= maxBytes) return unit;
  }
}

/** The files, and as many of `definitions` as fit in `room`, each with its lines. */
export function mapOf(files: CodeFile[], definitions: Definition[], room: number): NonNullable<Bundle["map"]> {
  const listed = new Map<CodeFile, Definition[]>();
  let left = room;
  const list = (file: CodeFile): Definition[] | undefined => {
    const cost = listed.has(file) ? 0 : jsonBytes({ repo: file.repo, path: file.path, symbols: "" }) + 1;
    if (cost > left) return undefined;
    left -= cost;
    return cached(listed, file, () => []);
  };
  for (const file of files.slice(0, MAX_MAPPED_FILES)) if (left > room / 2) list(file);
  for (const definition of definitions.filter(({ symbol }) => symbol !== "")) {
    const siblings = list(definition.file);
    const hasOwner = siblings?.some((other) => ownerOf(other) === ownerOf(definition));
    left -= Buffer.byteLength(entryOf(definition) + (hasOwner ? "" : `${ownerOf(definition)}: `)) + 2;
    if (!siblings || left < 0) break;
    siblings.push(definition);
  }
  return [...listed].map(([{ repo, path }, own]) => {
    const groups = [
      ...groupBy(
        own.sort((a, b) => a.from - b.from),
        ownerOf,
      ),
    ];
    const symbols = groups
      .map(([owner, members]) => (owner && `${owner}: `) + members.map(entryOf).join(", "))
      .join("; ");
    return { repo, path, ...(symbols && { symbols }) };
  });
}

function ownerOf({ symbol }: Definition): string {
  return symbol.slice(0, Math.max(symbol.lastIndexOf("."), 0));
}

function entryOf({ symbol, from, to }: Definition): string {
  return `${symbol.slice(symbol.lastIndexOf(".") + 1)} ${from}-${to}`;
}
