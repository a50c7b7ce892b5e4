import { declarationsOf } from "./declared.js";
import { languageOf } from "./languages/index.js";
import type { LineKind } from "./line-kinds.js";

/** Parsing blocks the thread for about a second per megabyte, so longer code is read by its indentation. */
const MAX_PARSED_LENGTH = 2_000_000;
const MAX_DEPTH = 8;

/** A named part of a file. Lines count from 1, and `from` takes in its comments and annotations. */
export interface CodeSymbol {
  name: string;
  from: number;
  to: number;
  /** The type that it belongs to without standing inside it, as with a Go method. */
  receiver?: string;
  /** A function with a body. */
  isRoutine?: true;
  members: CodeSymbol[];
}

export interface Lines {
  lines: readonly string[];
  kinds: readonly LineKind[];
}

/** A name after a keyword that declares it, or before a parameter list and a body. */
export const DEFINITION = new RegExp(
  [
    String.raw`\b(?:defp?|fn|fun|func|function|class|struct|enum|trait|interface|type|module|record|message) (?:\([^()\n]{1,80}\) |self\.)?(\w{2,80})`,
    String.raw`^[ \t]{0,8}(?:(?:public|static|async|abstract|export|const) [\w<>\[\],.? ]{0,80}?)?(?!(?:if|for|while|switch|catch)\b)(\w{2,80}) ?(?:\([^()\n]{0,200}\)(?:: [^\n]{1,100}| ?\{)|= (?:async )?(?:function\b|\())`,
  ].join("|"),
  "m",
);
const KEY = /^\s*(?:- )?["'[]{0,2}([\w./{}$-]{1,120})["'\]]{0,2}\s*(?:[:=]|$)/;
/** A line that goes on with, or closes, what began at the same indentation. */
const CONTINUATION = /^\s*(?:[)\]}{]|end\b|else\b|where\b)/;

/** The symbols of a file: from its grammar where we have one, and otherwise from its indentation. */
export async function outlineOf(path: string, text: string, source: Lines): Promise<CodeSymbol[]> {
  const language = text.length <= MAX_PARSED_LENGTH ? languageOf(path) : undefined;
  const declarations = language && (await declarationsOf(language, text));
  if (!declarations) return outlineByIndentation(source, 1, source.lines.length);
  const top: CodeSymbol[] = [];
  const made = new Map<unknown, CodeSymbol>();
  for (const declaration of declarations) {
    const { name, role, parent, receiver, rows } = declaration;
    const siblings = parent ? (parent.role === "function" ? undefined : made.get(parent)?.members) : top;
    if (!siblings || role === "parameter") continue;
    // Each entry of a group such as `const ( … )` has the group's opening for its prefix.
    const from = Math.max(withComments(source, rows.first + 1), (siblings.at(-1)?.to ?? 0) + 1);
    const to = rows.last + 1;
    const symbol: CodeSymbol = { name, from: Math.min(from, to), to, ...(receiver && { receiver }), members: [] };
    if (role === "function" && declaration.hasBody) symbol.isRoutine = true;
    made.set(declaration, symbol);
    siblings.push(symbol);
  }
  return top;
}

/** The runs of lines that hang from a line with a name: keys of data, and functions that no grammar lists. */
export function outlineByIndentation(source: Lines, from: number, to: number, depth = 0): CodeSymbol[] {
  const symbols: CodeSymbol[] = [];
  for (let line = from; line <= to && depth < MAX_DEPTH; line++) {
    if (source.kinds[line - 1] !== "code") continue;
    const head = (source.lines[line - 1] as string).slice(0, 400);
    const name = DEFINITION.exec(head)?.slice(1).find(Boolean) ?? KEY.exec(head)?.[1];
    if (name === undefined) continue;
    const end = Math.min(extentOf(source, line), to);
    const members = outlineByIndentation(source, line + 1, end, depth + 1);
    symbols.push({ name, from: Math.max(withComments(source, line), from), to: end, members });
    line = end;
  }
  return symbols;
}

function extentOf({ lines, kinds }: Lines, line: number): number {
  const indent = (lines[line - 1] as string).search(/\S/);
  let end = line;
  for (let next = line + 1; next <= lines.length; next++) {
    if (kinds[next - 1] !== "code") continue;
    const text = lines[next - 1] as string;
    const depth = text.search(/\S/);
    if (depth < indent || (depth === indent && !CONTINUATION.test(text))) break;
    end = next;
  }
  return end;
}

function withComments({ kinds }: Lines, line: number): number {
  let first = line;
  while (kinds[first - 2] === "comment" || kinds[first - 2] === "sample") first--;
  return first;
}

/** Every symbol with its dotted name, parents first. */
export function* flatten(symbols: CodeSymbol[], owner = ""): Generator<[name: string, symbol: CodeSymbol]> {
  for (const symbol of symbols) {
    const name = [owner, symbol.receiver, symbol.name].filter(Boolean).join(".");
    yield [name, symbol];
    yield* flatten(symbol.members, name);
  }
}
