import type { Kind } from "./set.js";
import { expressionAt, is, type Token } from "./tokens.js";

/** A token among its neighbours. `outer` is the place of the brackets around it. */
export interface Place {
  tokens: Token[];
  at: number;
  outer: Place | undefined;
  text: string;
}

/** A position that code fills again and again. The names in one slot are a set. */
export interface Slot {
  id: string;
  kind: Kind;
  owner: string;
  isDeclared?: boolean;
  /** The code that is about this one name. */
  statement: Token[];
  value?: Token[] | undefined;
  aliases?: Token[];
}

export const NAMING = /^(names?|long|key|id|flag|option|code)$/i;
const DEFAULT_WORD = /^(default(_?value(_t)?|s_?to)?|Value)$/i;
export const STATEMENT_WORD =
  /^(if|elif|while|for|switch|return|in|and|or|not|import|from|require|use|raise|throw|new)$/;

/** What follows `default`, as a keyword, a key or a call, here or in the brackets of these tokens. */
export function defaultIn(tokens: Token[], text: string, depth = 0): Token[] | undefined {
  for (const [at, token] of tokens.entries()) {
    const next = tokens[at + 1];
    if (DEFAULT_WORD.test(token.text) && is(next, "(")) return next?.inner;
    if (DEFAULT_WORD.test(token.text) && is(next, "=", ":", "=>")) return expressionAt(tokens, at + 2, text);
  }
  const groups = depth < 2 ? tokens.filter(({ inner }) => inner.length > 0) : [];
  const found = groups.flatMap(({ inner }) => [defaultIn(inner, text, depth + 1) ?? []]).filter(({ length }) => length);
  return found.length === 1 ? found[0] : undefined;
}

export function isWholeItem(tokens: Token[], at: number): boolean {
  return (at === 0 || is(tokens[at - 1], ",")) && (at + 1 === tokens.length || is(tokens[at + 1], ","));
}

export function calleeOf(place: Place): string {
  const name = /(\w+)!?(?:<[^()]*>)?\s*$/.exec(headOf(place))?.[1] ?? "";
  return STATEMENT_WORD.test(name) ? "" : name;
}

/** What stands before a token on its line. */
export function headOf({ tokens, at, text }: Place): string {
  const { start } = tokens[at] as Token;
  const before = text.slice(Math.max(0, start - 120), start);
  return before.slice(before.lastIndexOf("\n") + 1);
}

/** The variable or key that a value is given to, or else the word before it. */
export function labelOf(place: Place): string {
  const head = headOf(place);
  const name =
    /([\w$-]+)["']?\??(?:\[\w*\])?\s*(?::[^=:]*)?(?::?=>?|:(?!:))[^=]*$/.exec(head) ?? /(\w+)\W*$/.exec(head);
  return name?.[1] ?? (place.outer ? labelOf(place.outer) : "");
}

export function outermost(place: Place): Place | undefined {
  let body: Place | undefined;
  for (let around = place.outer; around; around = around.outer) if (is(around.tokens[around.at], "{")) body = around;
  return body;
}

export function startOf(place: Place | undefined): number {
  return place?.tokens[place.at]?.start ?? -1;
}
