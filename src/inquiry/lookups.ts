import { z } from "zod";
import type { CodeFile, FileRef } from "../code/code-file.js";
import { type Codebase, isOnShelf } from "../code/codebase.js";
import { CODE, CODE_AND_COMMENTS, EVERYTHING, linesIn, type Span } from "../code/excerpt.js";
import type { LineKind } from "../code/line-kinds.js";
import { type CodeSymbol, flatten } from "../code/outline.js";
import { type Definition, findDefinitions, type Hits, namePattern, search } from "../code/search.js";
import { groupBy, sum } from "../common/collections.js";
import { escapeRegExp } from "../common/text.js";

const CONTEXT_LINES = 2;
/** Any more hits than this are shown without context. */
const FEW_HITS = 8;
const MAX_HITS = 30;
const MAX_FILES_WITH_HITS = 10;
const MAX_FILES_NAMED = 60;
const MAX_DEFINITIONS = 2;
/** A longer symbol that has long members is shown as an outline of them. */
const LONG_SYMBOL = 150;

export const lookupSchema = z.object({
  tool: z.enum(["search", "symbol", "read", "list"]),
  query: z.string().default(""),
  path: z.string().default(""),
  from: z.number().default(0),
  to: z.number().default(0),
  in: z.enum(["code", "tests", "docs"]).default("code"),
  comments: z.boolean().default(true),
});

export type Lookup = z.output<typeof lookupSchema>;

/** A part of a look-up's result: a remark, perhaps about a file, and perhaps above some of its lines. */
export interface Piece {
  remark: string;
  file?: FileRef;
  excerpt?: { file: CodeFile; lines: number[] };
  isGlimpse?: true;
}

const TOOLS = { search: searchText, symbol: readSymbol, read: readLines, list };

export async function lookUp(codebase: Codebase, lookup: Lookup): Promise<Piece[]> {
  const refs = codebase.find(lookup.path);
  if (refs.length > 0) return TOOLS[lookup.tool](codebase, lookup, refs);
  return [{ remark: "No file that may be read has this path." }];
}

async function searchText(codebase: Codebase, lookup: Lookup, refs: FileRef[]): Promise<Piece[]> {
  if (lookup.query.trim() === "") return [{ remark: "Give a query." }];
  const kinds: LineKind[] = [...kindsFor(lookup), ...(lookup.in === "tests" ? (["test"] as const) : [])];
  // Some languages keep tests inside their source files.
  const inline = lookup.in === "tests" ? refs.filter(({ path }) => path.endsWith(".rs")) : [];
  const files = codebase.files(new Set([...onShelf(refs, lookup), ...inline]));
  return hitPieces(codebase, await search(files, patternOf(lookup.query), kinds), kinds);
}

async function hitPieces(
  codebase: Codebase,
  { hits, isComplete }: Awaited<ReturnType<typeof search>>,
  kinds: readonly LineKind[],
): Promise<Piece[]> {
  const total = sum(hits, ({ lines }) => lines.length);
  const context = total <= FEW_HITS ? CONTEXT_LINES : 0;
  const shown = hits.slice(0, MAX_FILES_WITH_HITS);
  const pieces: Piece[] = [];
  for (const { file, lines } of shown) {
    const taken = total <= MAX_HITS ? lines : lines.slice(0, Math.ceil(MAX_HITS / shown.length));
    const symbols = isOnShelf(file.path, "docs") ? [] : [...flatten(await file.outline())];
    const around = (line: number): (typeof symbols)[number] | undefined =>
      symbols.findLast(([, { from, to }]) => from <= line && line <= to && to - from > 2 * CONTEXT_LINES);
    for (const [symbol, within] of groupBy(taken, around)) {
      const near = within.flatMap((line) => linesIn(file, { from: line - context, to: line + context }, kinds));
      const remark = codebase.label(file) + (symbol ? `, in ${symbol[0]} ${rangeOf(symbol[1])}` : "");
      pieces.push({ remark, file, excerpt: { file, lines: [...new Set(near)] }, isGlimpse: true });
    }
    if (taken.length < lines.length) pieces.push({ remark: `(${lines.length - taken.length} more in this file)` });
  }
  const count = ({ file, lines }: Hits): Piece => ({ remark: `${codebase.label(file)}: ${lines.length} hits`, file });
  pieces.push(...capped(hits.slice(MAX_FILES_WITH_HITS).map(count), MAX_FILES_WITH_HITS));
  if (!isComplete)
    pieces.unshift({ remark: "The search took too long and is incomplete. Simplify it, or give a path." });
  return pieces.length > 0 ? pieces : [{ remark: "No match." }];
}

async function readSymbol(codebase: Codebase, lookup: Lookup, refs: FileRef[]): Promise<Piece[]> {
  const found = await findDefinitions(codebase.files(onShelf(refs, lookup)), lookup.query);
  if (found.length === 0) {
    const last = lookup.query.split(/\.|::/).at(-1) ?? "";
    const uses = await search(codebase.files(onShelf(refs, lookup)), namePattern(last), CODE);
    return [{ remark: "No such definition. Where the name stands:" }, ...(await hitPieces(codebase, uses, CODE))];
  }
  const name = ({ file, name, symbol }: Definition): Piece => ({
    remark: `${codebase.label(file)}, ${name} ${rangeOf(symbol)}`,
    file,
  });
  const show = (definition: Definition): Piece[] => {
    const { file, symbol } = definition;
    const folded = symbol.to - symbol.from < LONG_SYMBOL ? [] : symbol.members.filter(isMoreThanAField(file));
    const lines = linesIn(file, symbol, kindsFor(lookup)).filter(
      (line) => !folded.some(({ from, to }) => from <= line && line <= to),
    );
    const members = folded.length > 0 ? [{ remark: `Its members: ${symbolList(folded)}`, file }] : [];
    return [...members, { ...name(definition), excerpt: { file, lines } }];
  };
  // Overloads and stubs are short, and the implementation is what was asked for.
  const [nearest] = found as [Definition];
  const ranked = found.toSorted(
    (a, b) =>
      Number(b.file === nearest.file) - Number(a.file === nearest.file) ||
      (a.file === nearest.file ? lengthOf(b.symbol) - lengthOf(a.symbol) : 0),
  );
  const others = ranked.slice(MAX_DEFINITIONS).map((one) => ({ ...name(one), remark: `Also: ${name(one).remark}` }));
  return [...capped(others, MAX_FILES_WITH_HITS), ...ranked.slice(0, MAX_DEFINITIONS).flatMap(show)];
}

async function readLines(codebase: Codebase, lookup: Lookup, refs: FileRef[]): Promise<Piece[]> {
  if (refs.length > 1) return [{ remark: "This names several files:" }, ...fileNames(codebase, refs)];
  const ref = refs[0] as FileRef;
  const file = codebase.open(ref);
  if ("skipped" in file) return [{ remark: `${codebase.label(ref)} ${file.skipped}.`, file: ref }];
  const span = { from: Math.floor(lookup.from), to: lookup.to > 0 ? lookup.to : Infinity };
  const kinds = lookup.in === "tests" ? EVERYTHING : kindsFor(lookup);
  const remark = `${codebase.label(file)}, of ${file.lines.length} lines`;
  return [{ remark, file, excerpt: { file, lines: linesIn(file, span, kinds) } }];
}

async function list(codebase: Codebase, lookup: Lookup, refs: FileRef[]): Promise<Piece[]> {
  const [file] = refs.length === 1 ? codebase.files(refs) : [];
  if (!file) return fileNames(codebase, onShelf(refs, lookup));
  const symbols = await file.outline();
  const lines = symbols.map((symbol) => {
    const members = symbol.members.filter(isMoreThanAField(file));
    return symbolList([symbol]) + (members.length > 0 ? `: ${symbolList(members)}` : "");
  });
  return [`${codebase.label(file)}, of ${file.lines.length} lines`, ...lines].map((remark) => ({ remark, file }));
}

function fileNames(codebase: Codebase, refs: FileRef[]): Piece[] {
  return capped(
    refs.map((file) => ({ remark: codebase.label(file), file })),
    MAX_FILES_NAMED,
  );
}

/** A file that is named outright is taken whatever it holds. */
function onShelf(refs: FileRef[], lookup: Lookup): FileRef[] {
  const shelved = refs.filter(({ path }) => isOnShelf(path, lookup.in));
  return shelved.length > 0 || lookup.path === "" ? shelved : refs;
}

function patternOf(query: string): RegExp {
  try {
    return new RegExp(query, "im");
  } catch {
    return new RegExp(escapeRegExp(query), "im");
  }
}

function kindsFor({ comments }: Lookup): readonly LineKind[] {
  return comments ? CODE_AND_COMMENTS : CODE;
}

function capped(pieces: Piece[], most: number): Piece[] {
  return pieces.length <= most ? pieces : [...pieces.slice(0, most), { remark: `(and ${pieces.length - most} more)` }];
}

function isMoreThanAField(file: CodeFile): (member: CodeSymbol) => boolean {
  return (member) => linesIn(file, member, CODE).length > 2;
}

function symbolList(symbols: CodeSymbol[]): string {
  return symbols.map((one) => `${one.receiver ? `${one.receiver}.` : ""}${one.name} ${rangeOf(one)}`).join(", ");
}

function lengthOf({ from, to }: Span): number {
  return to - from;
}

function rangeOf({ from, to }: Span): string {
  return `${from}-${to}`;
}
