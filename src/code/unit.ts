export type UnitKind =
  | "signature"
  | "type"
  | "field"
  | "enum"
  | "constant"
  | "guard"
  | "branch"
  | "flag"
  | "env"
  | "test"
  | "doc"
  | "data"
  | "chunk";

/** A name that a unit defines. */
export interface Definition {
  /** As a user writes it: the serde or struct-tag key where there is one. */
  name: string;
  role: "function" | "type" | "option" | "value" | "flag" | "env";
  /** The function or type that it belongs to; empty at the top level. */
  owner: string;
  line: number;
  /** A user can call or set it: not private, test-only, internal or deprecated. */
  isPublic: boolean;
  /** Marked deprecated or internal, which also holds for an unmarked twin in a subclass or a stub. */
  isWithdrawn?: true;
  /** A key of a data format, so the visibility of the code around it says nothing. */
  isKey?: true;
  /**
   * A `field` or constant is stored on its owner. A `positional` parameter's name never shows in a call.
   * What is `read` from a bag of options is not declared anywhere.
   */
  form?: "field" | "positional" | "read";
  /** The first sentence of its doc comment. */
  about?: string;
  /** The types that its declaration refers to. */
  uses?: string[];
}

/** A piece of a file that can be understood alone. Its repository and path are its `SourceFile`'s. */
export interface Unit {
  kind: UnitKind;
  /** The line of the first line of `text`, which is a run of whole, consecutive lines. */
  line: number;
  /** Credentials are already redacted. */
  text: string;
  /** The enclosing symbol, such as `Table.create_index`. */
  symbol: string;
  /** Of the symbol and content; the same after reformatting or moving. */
  hash: string;
  defines: Definition[];
}

/** Long enough to tell a page's units apart, and short enough for a model to copy. */
export function idOf(hash: string): string {
  return hash.slice(0, 8);
}

export interface SourceFile {
  repo: string;
  path: string;
  isTest: boolean;
  units: Unit[];
}
