export type KeyPath = readonly PropertyKey[];

const KEY = String.raw`(?:[\w-]+|"[^"\n]*"|'[^'\n]*')`;
const DOTTED = String.raw`${KEY}(?:[ \t]*\.[ \t]*${KEY})*`;
const HEADER = new RegExp(String.raw`(\[\[?)[ \t]*(${DOTTED})[ \t]*\]\]?`, "y");
const ASSIGNMENT = new RegExp(String.raw`(${DOTTED})[ \t]*=`, "y");
const BLANK = /(?:\s|#.*)*/y;
const VALUE_TOKEN =
  /"""(?:\\[\s\S]|[^\\])*?"{3,5}|'''[\s\S]*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*|[^\s"'#,[\]{}]+|[\s\S]/y;

/** Character offsets of a table's header, an assignment, or an element of an array. */
export interface Span {
  start: number;
  end: number;
}

/** Where each table, key and array element of valid TOML stands. The parser keeps no positions. */
export class TomlPlaces {
  readonly #spans = new Map<string, Span>();
  #at = 0;

  constructor(readonly text: string) {
    const counts = new Map<string, number>();
    let table: KeyPath = [];
    for (this.#take(BLANK); this.#at < text.length; this.#take(BLANK)) {
      const start = this.#at;
      const header = this.#take(HEADER);
      if (header) {
        table = keysOf(header[2]);
        if (header[1] === "[[") {
          const index = counts.get(idOf(table)) ?? 0;
          counts.set(idOf(table), index + 1);
          table = [...table, index];
        }
        this.#record(table, start);
      } else {
        const key = [...table, ...keysOf(this.#take(ASSIGNMENT)?.[1])];
        this.#skipValue(key);
        this.#record(key, start);
      }
    }
  }

  spanOf(key: KeyPath): Span | undefined {
    return this.#spans.get(idOf(key));
  }

  /** The line of `key`, or of the nearest thing around it that the file spells out. */
  lineOf(key: KeyPath): number {
    const span = this.spanOf(key);
    if (span) return this.text.slice(0, span.start).split("\n").length;
    return key.length > 0 ? this.lineOf(key.slice(0, -1)) : 1;
  }

  #skipValue(key: KeyPath): void {
    let depth = 0;
    let index = 0;
    do {
      this.#take(BLANK);
      const start = this.#at;
      const token = this.#take(VALUE_TOKEN)?.[0];
      if (token === undefined) return;
      if (depth === 1 && token === ",") index++;
      else if (depth === 1 && token !== "]" && !this.spanOf([...key, index])) this.#record([...key, index], start);
      if (token === "[" || token === "{") depth++;
      if (token === "]" || token === "}") depth--;
    } while (depth > 0);
  }

  #record(key: KeyPath, start: number): void {
    this.#spans.set(idOf(key), { start, end: this.#at });
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }
}

function keysOf(dotted = ""): string[] {
  return (dotted.match(new RegExp(KEY, "g")) ?? []).map((key) => key.replace(/^["']|["']$/g, ""));
}

function idOf(key: KeyPath): string {
  return key.map(String).join("\0");
}
