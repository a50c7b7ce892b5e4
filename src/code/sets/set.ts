/** What a member is to a user. The first four are settings. */
export type Kind = "flag" | "env" | "key" | "option" | "field" | "method" | "function" | "type" | "constant" | "value";

export interface Member {
  /** As a user writes it: a flag has its dashes, and a field is known by its serde or struct-tag key. */
  name: string;
  kind: Kind;
  line: number;
  /** Other names for the same thing. */
  aliases?: string[];
  /** What the code calls it, where a key or flag is declared on a field. */
  field?: string;
  /** The source text of its default, or of the value that it is given. */
  value?: string;
  /** Why users are not meant to know it, as the end of a sentence that starts with its name. */
  hidden?: string;
  /** How it is declared, in ways that can set it apart from its siblings: `commented`, `optional`, `@JsonProperty`. */
  traits?: string[];
  /** The types that its declaration refers to. */
  types?: string[];
  /** The module that an exported name comes from. */
  module?: string;
}

/** Names that one file declares side by side and in one way, in the file's order. */
export interface CodeSet {
  /** The type, function or variable that holds them; empty at the top level. */
  owner: string;
  /** The language or a known library declares them. Otherwise they only look alike, such as strings in one array. */
  isDeclared: boolean;
  /** It also takes names that it does not spell out, as through `**kwargs`. */
  isOpen?: boolean;
  members: Member[];
}

export function isSetting({ kind }: Pick<Member, "kind">): boolean {
  return kind === "flag" || kind === "env" || kind === "key" || kind === "option";
}

/** A setting, or a value of one. */
export function isChoice(member: Member): boolean {
  return isSetting(member) || member.kind === "value";
}
