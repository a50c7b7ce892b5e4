/**
 * What a syntax node declares. A `member` is one value of an enum. A `scope` adds to a type that is declared
 * elsewhere. A `namespace` holds declarations without owning them.
 */
export type Role = "function" | "type" | "field" | "member" | "constant" | "parameter" | "scope" | "namespace";

/** A declaration, as a language's rules see it. */
export interface Declared {
  name: string;
  role: Role;
  /** The grammar's name for the node. */
  type: string;
  /** The annotations, modifiers and keywords before the name. */
  prefix: string;
  /** From the end of the name to the body. */
  suffix: string;
  hasBody: boolean;
  /** The comments above it, or its docstring. */
  doc: string;
  /** The nearest label above it, such as `private`. */
  section: string;
  /** The type named in the declaration itself, as by a Go receiver. */
  receiver: string;
  parent: Declared | undefined;
}

/** A language as data. The lists name node types of its tree-sitter grammar. */
export interface Language {
  grammar: string;
  extensions: string[];
  declarations: Partial<Record<Role, string[]>>;
  /** Nodes that add modifiers or a keyword to the declaration inside. */
  wrappers: string[];
  /** Nodes that list declarations. */
  containers: string[];
  /** Values that make a variable a function. */
  lambdas?: string[];
  /** Nodes that, like comments, belong to the next sibling. */
  annotations?: string[];
  /** Nodes that may be a `public`, `protected` or `private` label. */
  labels?: string[];
  /** A string that opens a body is its documentation. */
  hasDocstrings?: boolean;
  /** Calls cannot name their arguments. */
  isPositional?: boolean;
  /** Matches the prefix and name of a test. */
  test?: RegExp;
  /** Matches what the grammar cannot parse; it is blanked out first. */
  unparsable?: RegExp;
  /** The names that a file exports apart from their declarations, if it has such a list. */
  exports?(text: string): Set<string> | undefined;
  /** Whether it is public, given that its parent is. */
  isPublic(declared: Declared, exported: Set<string> | undefined): boolean;
  /** Its name in a data format or on the command line. `-` means that it has none. */
  keyOf?(declared: Declared): string | undefined;
  /** Corrects the role where one node type serves several. Undefined means that it declares nothing. */
  roleOf?(declared: Declared): Role | undefined;
}
