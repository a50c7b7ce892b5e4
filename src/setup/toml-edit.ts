import { cached } from "../common/collections.js";
import { type KeyPath, type Span, TomlPlaces } from "../workspace/toml-lines.js";
import { quoted } from "./toml-text.js";

/** The file writes the key in a way that has no place of its own, as inside an inline table. */
export class UneditableError extends Error {}

interface ListEdit {
  key: KeyPath;
  /** By position: the new text of an element, or undefined to remove it. */
  changes: Map<number, string | undefined>;
  added: { value: string; note: string }[];
}

/** Changes strings, lists and tables in TOML text, and leaves every other character where it is. */
export class TomlEditor {
  private readonly places: TomlPlaces;
  private readonly splices: (Span & { text: string })[] = [];
  private readonly lists = new Map<string, ListEdit>();
  private readonly tables: string[] = [];

  constructor(private readonly text: string) {
    this.places = new TomlPlaces(text);
  }

  setString(key: KeyPath, value: string): void {
    const { start, end } = this.spanOf(key);
    const [assignment = ""] = /^[^=]*=\s*/.exec(this.text.slice(start, end)) ?? [];
    this.splices.push({ start: start + assignment.length, end, text: quoted(value) });
  }

  /** Adds a line to a table, above the line of `key`. */
  addLineBefore(key: KeyPath, line: string): void {
    const { start } = this.spanOf(key);
    this.splices.push({ start, end: start, text: `${line}\n${this.text.slice(lineStart(this.text, start), start)}` });
  }

  /** `key` ends with the element's position. No `value` removes the element, and a comment that follows it alone. */
  setElement(key: KeyPath, value: string | undefined): void {
    this.list(key.slice(0, -1)).changes.set(Number(key.at(-1)), value);
  }

  /** `note` is a comment with its leading space, for a list that has one element a line. */
  addElement(key: KeyPath, value: string, note: string): void {
    this.list(key).added.push({ value, note });
  }

  /** Removes a table's header and its `keys`. Lines that hold only a comment stay. */
  removeTable(table: KeyPath, keys: string[]): void {
    const spans = [table, ...keys.map((key) => [...table, key])].map((key) => this.spanOf(key));
    const start = lineStart(this.text, Math.min(...spans.map((span) => span.start)));
    const end = lineEnd(this.text, Math.max(...spans.map((span) => span.end)));
    const comments = this.text.slice(start, end).match(/^[ \t]*#.*\n/gm) ?? [];
    const isSetApart = comments.length === 0 && this.text[start - 2] === "\n" && this.text[start - 1] === "\n";
    this.splices.push({ start: isSetApart ? start - 1 : start, end, text: comments.join("") });
  }

  addTable(text: string): void {
    this.tables.push(text);
  }

  result(): string {
    const splices = [...this.splices];
    for (const edit of this.lists.values()) {
      const { start, end } = this.spanOf(edit.key);
      splices.push({ start, end, text: editList(this.text.slice(start, end), edit) });
    }
    let [edited, done] = ["", 0];
    for (const { start, end, text } of splices.sort((a, b) => a.start - b.start || a.end - b.end)) {
      edited += this.text.slice(done, start) + text;
      done = end;
    }
    edited += this.text.slice(done);
    return this.tables.length > 0 ? [`${edited.trimEnd()}\n`, ...this.tables].join("\n") : edited;
  }

  private list(key: KeyPath): ListEdit {
    return cached(this.lists, key.join("\0"), () => ({ key, changes: new Map(), added: [] }));
  }

  private spanOf(key: KeyPath): Span {
    const span = this.places.spanOf(key);
    if (!span) throw new UneditableError();
    return span;
  }
}

/** `assignment` is `name = [ … ]`. */
function editList(assignment: string, { key, changes, added }: ListEdit): string {
  const places = new TomlPlaces(assignment);
  const elements: Span[] = [];
  const elementAt = (at: number): Span | undefined => places.spanOf([key.at(-1) ?? "", at]);
  for (let span = elementAt(0); span; span = elementAt(elements.length)) elements.push(span);
  let text = assignment;
  // From the end, so that the places before each change stay true.
  const last = elements.at(-1);
  if (added.length > 0 && !last) throw new UneditableError();
  if (added.length > 0 && last) text = withAdded(text, last, added);
  for (const [at, value] of [...changes].sort(([a], [b]) => b - a)) {
    const span = elements[at];
    if (!span) throw new UneditableError();
    text = value === undefined ? without(text, span) : text.slice(0, span.start) + quoted(value) + text.slice(span.end);
  }
  return text;
}

function withAdded(text: string, last: Span, added: ListEdit["added"]): string {
  const indent = text.slice(lineStart(text, last.start), last.start);
  const [before, after] = [text.slice(0, last.end), text.slice(last.end)];
  const [restOfLine, comma] = /^([ \t]*,)?[ \t]*(?:#.*)?\n/.exec(after) ?? [];
  if (restOfLine === undefined || indent.trim() !== "" || (!comma && /^(?:\s|#.*\n)*,/.test(after)))
    return before + added.map(({ value }) => `, ${quoted(value)}`).join("") + after;
  const lines = added.map(({ value, note }) => `${indent}${quoted(value)},${note}\n`).join("");
  return before + (comma ? "" : ",") + restOfLine + lines + after.slice(restOfLine.length);
}

function without(text: string, { start, end }: Span): string {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  const [upToComma, gap = ""] = /^((?:\s|#.*\n)*),[ \t]*/.exec(after) ?? [];
  const rest = upToComma === undefined ? after : gap.replace(/^[ \t]+$/, "") + after.slice(upToComma.length);
  const indent = before.slice(lineStart(text, start));
  const [restOfLine] = /^[ \t]*(?:#.*)?\n/.exec(rest) ?? [];
  if (restOfLine !== undefined && indent.trim() === "")
    return before.slice(0, lineStart(text, start)) + rest.slice(restOfLine.length);
  return (upToComma === undefined && indent.trim() !== "" ? before.replace(/,[ \t]*$/, "") : before) + rest;
}

function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
}

/** After the line's end mark. */
function lineEnd(text: string, at: number): number {
  return text.indexOf("\n", at) + 1 || text.length;
}
