import type { Kind } from "./set.js";
import { expressionAt, is, itemsOf, sourceOf, type Token } from "./tokens.js";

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

const OPTIONS = /^_*(\w*(opts|options|config|settings|kwargs)|conf|cfg)$/i;
const SCHEMA_BUILDER = /^(z|v|t|S|Joi|yup|Type|Expect|Schema|schema|fields|PropTypes|vol)$/;
const FLAG_TYPE = /^(String|Bool|U?[iI]nt|Float|Duration|Count|Var|Func|Text|IP|Bytes)\w*$/;
const FLAG_CALL = /^(long|Flag|add_?(argument|option|flag)|\w*option|on|Parameter|DEFINE_\w+)$/i;
const NAMING = /^(names?|long|key|id|flag|option)$/i;
const DEFAULT_WORD = /^(default(_?value(_t)?|s_?to)?|Value)$/i;
const STATEMENT_WORD = /^(if|elif|while|for|switch|return|in|and|or|not|import|from|require|use|raise|throw|new)$/;

/** The slots that a name in quotes fills. */
export function slotsOfString(place: Place): Slot[] {
  const slot = caseLabel(place) ?? key(place) ?? compared(place) ?? read(place) ?? stored(place) ?? alternative(place);
  if (slot) return [slot];
  const { tokens, at, outer } = place;
  // `Option(["-v", "--verbose"])`
  if (
    tokens[at]?.text.startsWith("--") &&
    outer?.outer &&
    FLAG_CALL.test(calleeOf(outer.outer)) &&
    !is(outer.tokens[outer.at], "(")
  ) {
    const statement = outer.tokens;
    const id = `flag ${startOf(outermost(outer.outer))}`;
    return [
      {
        id,
        kind: "flag",
        owner: "",
        isDeclared: true,
        statement,
        value: defaultIn(statement, place.text),
        aliases: tokens.slice(at + 1),
      },
    ];
  }
  return [argument(place), element(place), rowName(place), assigned(place)].filter((each) => each !== undefined);
}

/** The slot that a bare word fills. */
export function slotOfWord(place: Place): Slot | undefined {
  return read(place) ?? key(place) ?? shorthand(place);
}

/** `case "a", "b":`, `when :a` and `"a" | "b" =>`. Labels of one branch are aliases. */
function caseLabel(place: Place): Slot | undefined {
  const { tokens, at, outer } = place;
  let last = at;
  while (is(tokens[last + 1], ",", "|") && tokens[last + 2]?.kind === "string") last += 2;
  const isArm = is(tokens[last + 1], "=>", "->") && /\b(match|when|switch)\b/.test(outer ? headOf(outer) : "");
  if (!(isArm && !is(tokens[at - 1], "|")) && !is(tokens[at - 1], "case", "when")) return undefined;
  while (is(tokens[last + 1], ":") && is(tokens[last + 2], "case")) last += 3;
  const aliases = tokens.slice(at + 1, last + 1);
  return { id: `case ${startOf(outer)}`, kind: "value", owner: "", statement: tokens.slice(at, last + 3), aliases };
}

/** A key of an object, hash or struct literal, or a name that is taken out of one with a default. */
function key(place: Place): Slot | undefined {
  const { tokens, at, outer, text } = place;
  const isQuoted = tokens[at]?.kind === "string";
  if (!outer || !is(tokens[at + 1], ":", "=>", "=") || !(at === 0 || is(tokens[at - 1], ",", ";"))) return undefined;
  const isArm = /\w! *$/.test(headOf(outer));
  if (is(tokens[at - 1], ";") && !isArm) return undefined;
  if (!isQuoted && !isArm && !is(outer.tokens[outer.at], "{") && !/default|dict\b/i.test(headOf(outer)))
    return undefined;
  const value = expressionAt(tokens, at + 2, text);
  const isSchema = SCHEMA_BUILDER.test(value[0]?.text ?? "") && is(value[1], ".", "::");
  const taken = takenFrom(outer);
  const owner = labelOf(outer);
  // `{ size: 1, ...options }` gives the options their defaults.
  const isFallback = tokens
    .slice(-30)
    .some((token, index, last) => is(last[index - 2], ".") && is(last[index - 1], ".") && OPTIONS.test(token.text));
  return {
    id: taken
      ? `read ${taken}`
      : (isQuoted && is(outer.tokens[outer.at - 1], "=", ":=")) || /:= map/.test(headOf(outer))
        ? `key ${owner} ${startOf(outermost(outer))}`
        : `key ${startOf(outer)}`,
    kind: taken || isFallback ? "option" : isQuoted || isSchema || isArm ? "key" : "field",
    owner: taken ? "" : owner,
    isDeclared: isSchema || isFallback || (isQuoted && /defaults?(_?(options|config|settings))?$/i.test(owner)),
    statement: [tokens[at] as Token, ...value],
    value: defaultIn(value, text) ?? value,
  };
}

/** `{ a, b }`: exports, an object of functions, names taken out of options, or the arms of a macro. */
function shorthand({ tokens, at, outer }: Place): Slot | undefined {
  const isAlone = (at === 0 || is(tokens[at - 1], ",")) && (at + 1 === tokens.length || is(tokens[at + 1], ","));
  if (!outer || !isAlone || !is(outer.tokens[outer.at], "{")) return undefined;
  const [head, taken, statement] = [headOf(outer), takenFrom(outer), tokens.slice(at, at + 1)];
  if (taken) return { id: `read ${taken}`, kind: "option", owner: "", statement };
  if (/\b(import|use)\b/.test(head) || is(outer.tokens[outer.at + 1], "=")) return undefined;
  if (/\bexport( type)?\s*$/.test(head)) return { id: "export", kind: "function", owner: "", statement };
  return { id: `key ${startOf(outer)}`, kind: "field", owner: labelOf(outer), statement };
}

/** `arg == "a"`. Strings that one condition compares are aliases. */
function compared({ tokens, at }: Place): Slot | undefined {
  if (!is(tokens[at - 1], "==", "===") || is(tokens[at - 3], "||", "or")) return undefined;
  const aliases = is(tokens[at + 1], "||", "or") ? tokens.slice(at + 2, at + 5) : [];
  return { id: `== ${tokens[at - 2]?.text}`, kind: "value", owner: "", statement: tokens.slice(at, at + 1), aliases };
}

/** `options.a`, `opts[:a]` and `config.get("a", 1)`. */
function read(place: Place): Slot | undefined {
  const { tokens, at, outer, text } = place;
  const isWord = tokens[at]?.kind === "word";
  const access = isWord ? place : at === 0 ? outer : undefined;
  if (!access) return undefined;
  const around = (offset: number): Token | undefined => access.tokens[access.at + offset];
  const isCall = !isWord && is(around(0), "(") && is(around(-1), "get", "pop", "fetch");
  const isAccess = isWord ? is(around(-1), ".", "?.") && !is(around(1), "(") : isCall || is(around(0), "[");
  if (!isAccess || is(around(1), "=")) return undefined;
  const holder = isWord ? -2 : isCall ? -3 : -1;
  const isNested = is(around(holder - 1), ".", "?.") && OPTIONS.test(around(holder - 2)?.text ?? "");
  const name = around(holder)?.text.replace("$", "") ?? "";
  if (!OPTIONS.test(name) && !isNested) return undefined;
  const fallback = is(around(1), "||", "??", "or") ? expressionAt(access.tokens, access.at + 2, text) : undefined;
  const value = isCall ? itemsOf(tokens)[1] : fallback;
  return { id: `read ${name}`, kind: "option", owner: isNested ? name : "", statement: [], value };
}

/** `map["a"] = 1`, which goes on with the literal that the variable was given. */
function stored({ tokens, outer }: Place): Slot | undefined {
  const variable = outer?.tokens[outer.at - 1];
  if (
    !outer ||
    tokens.length > 1 ||
    variable?.kind !== "word" ||
    !is(outer.tokens[outer.at], "[") ||
    !is(outer.tokens[outer.at + 1], "=")
  )
    return undefined;
  return { id: `key ${variable.text} ${startOf(outermost(outer))}`, kind: "key", owner: variable.text, statement: [] };
}

/** `"a" | "b"` in a type. */
function alternative(place: Place): Slot | undefined {
  const { tokens, at } = place;
  if (!is(tokens[at - 1], "|") && !is(tokens[at + 1], "|")) return undefined;
  let first = at;
  while (is(tokens[first - 1], "|") && tokens[first - 2]?.kind === "string") first -= 2;
  const start = { ...place, at: is(tokens[first - 1], "|") ? first - 2 : first };
  return { id: `or ${startOf(start)}`, kind: "value", owner: labelOf(start), isDeclared: true, statement: [] };
}

/** The first name among the arguments of calls of one helper, with brackets or without. */
function argument({ tokens, at, outer, text }: Place): Slot | undefined {
  const name = (tokens[at] as Token).text;
  const before = tokens[at - 1];
  if (before?.kind === "word" && before.line !== tokens[at - 2]?.line && !STATEMENT_WORD.test(before.text)) {
    const statement = restOfLine(tokens, at);
    return { id: `call ${before.text}`, kind: "key", owner: "", statement, value: defaultIn(statement, text) };
  }
  if (!outer || !is(outer.tokens[outer.at], "(") || !isWholeItem(tokens, at)) return undefined;
  const callee = calleeOf(outer);
  const isFirst = tokens.findIndex((token) => token.kind === "string" && !/^-?\w$/.test(token.text)) === at;
  if (!callee || !isFirst) return undefined;
  const statement = chainAt(outer, callee);
  const later = itemsOf(tokens.slice(at + 1));
  const isTypedFlag = FLAG_TYPE.test(callee) && /(flag\w*(\(\))?|\b(fs?|pf))\.\w+$/i.test(headOf(outer));
  const isFlag = isTypedFlag || (name.startsWith("-") ? FLAG_CALL.test(callee) : /^(long|Flag)$/.test(callee));
  const byPosition = isTypedFlag ? later.at(-2) : isFlag ? later[1] : later.at(-1);
  return {
    id: `${isFlag ? "flag" : `call ${/[\w.]*$/.exec(headOf(outer))?.[0] || callee}`} ${startOf(outermost(outer))}`,
    kind: isFlag ? "flag" : "key",
    owner: "",
    isDeclared: isFlag,
    statement,
    value: defaultIn(statement, text) ?? byPosition,
    aliases: later.flatMap((item) => (item.length === 1 && item[0]?.text.startsWith("-") ? item : [])),
  };
}

/** One of several strings in an array or a call. */
function element({ tokens, at, outer }: Place): Slot | undefined {
  if (!outer || !isWholeItem(tokens, at) || tokens.length < 5) return undefined;
  // A format or a title often comes before the names, and cannot be told from the first of them.
  if (at > 0 && is(outer.tokens[outer.at], "(") && tokens.findIndex(({ kind }) => kind === "string") === at)
    return undefined;
  return { id: `element ${startOf(outer)}`, kind: "value", owner: labelOf(outer), statement: [] };
}

/** What names a row of a table: `{ "a", 1 }` or `{ name: "a", default: 1 }`. */
function rowName({ tokens, at, outer, text }: Place): Slot | undefined {
  if (!outer) return undefined;
  const field = is(tokens[at - 1], ":", "=", "=>") ? tokens[at - 2]?.text : undefined;
  const isNamed = NAMING.test(field ?? "");
  const isFirst = at === 0 && is(tokens[1], ",") && isWholeItem(outer.tokens, outer.at);
  if (!isNamed && !isFirst) return undefined;
  const isFlag =
    /Flag$/.test(calleeOf(outer)) || /^long$/i.test(field ?? "") || /_argument$/.test(tokens[2]?.text ?? "");
  return {
    id: `row ${startOf(outer.outer)} ${field}`,
    kind: isFlag ? "flag" : "key",
    owner: outer.outer && !isFlag ? labelOf(outer.outer) : "",
    isDeclared: isFlag,
    statement: tokens,
    value: defaultIn(tokens, text) ?? (isFirst ? itemsOf(tokens).at(-1) : undefined),
  };
}

/** `A = "a"` or `A => "a"`: the spellings of constants. */
function assigned({ tokens, at, outer, text }: Place): Slot | undefined {
  const [token, next] = [tokens[at] as Token, tokens[at + 1]];
  const isWhole = !next || is(next, ",", ";") || next.line > token.line;
  if (!is(tokens[at - 1], "=", "=>") || !isWhole || is(outer?.tokens[outer.at]?.inner[1], "=>")) return undefined;
  const variable = tokens[at - 2]?.text ?? "";
  if (NAMING.test(variable)) {
    // One class for each setting, each with its `name` and its `default`.
    const next = tokens.findIndex((other, index) => index > at && is(other, "class", variable));
    const body = tokens.slice(at, next < 0 ? at + 100 : next).filter(({ text }) => !text.includes("\n"));
    return { id: `named ${variable}`, kind: "key", owner: "", statement: body, value: defaultIn(body, text) };
  }
  const statement = tokens.slice(Math.max(0, at - 3), at).filter(({ line }) => line === token.line);
  return { id: `constant ${startOf(outer)}`, kind: "value", owner: "", statement, aliases: [] };
}

/** What follows `default`, as a keyword, a key or a call, here or in the brackets of these tokens. */
function defaultIn(tokens: Token[], text: string, depth = 0): Token[] | undefined {
  for (const [at, token] of tokens.entries()) {
    const next = tokens[at + 1];
    if (DEFAULT_WORD.test(token.text) && is(next, "(")) return next?.inner;
    if (DEFAULT_WORD.test(token.text) && is(next, "=", ":", "=>")) return expressionAt(tokens, at + 2, text);
  }
  const groups = depth < 2 ? tokens.filter(({ inner }) => inner.length > 0) : [];
  const found = groups.flatMap(({ inner }) => [defaultIn(inner, text, depth + 1) ?? []]).filter(({ length }) => length);
  return found.length === 1 ? found[0] : undefined;
}

/** A call with the calls that are chained to it, up to the next one of the same helper. */
function chainAt({ tokens, at }: Place, callee: string): Token[] {
  let end = at + 1;
  while (is(tokens[end], ".", "->") && tokens[end + 1]?.text !== callee && is(tokens[end + 2], "(")) {
    if (/option|command/i.test(tokens[end + 1]?.text ?? "")) break;
    end += 3;
  }
  return tokens.slice(at, end);
}

function restOfLine(tokens: Token[], at: number): Token[] {
  let end = at + 1;
  while (end < tokens.length && (tokens[end]?.line === tokens[at]?.line || is(tokens[end - 1], ","))) end++;
  return tokens.slice(at, end);
}

function isWholeItem(tokens: Token[], at: number): boolean {
  return (at === 0 || is(tokens[at - 1], ",")) && (at + 1 === tokens.length || is(tokens[at + 1], ","));
}

/** The options that `{ a, b } = options` takes its names out of. */
function takenFrom({ tokens, at, text }: Place): string | undefined {
  const source = is(tokens[at + 1], "=") ? sourceOf(expressionAt(tokens, at + 2, text), text) : "";
  const name = /^(?:this\.)?(\w+)(?: *(?:\|\||\?\?) *\{\})?$/.exec(source)?.[1];
  return name !== undefined && OPTIONS.test(name) ? name : undefined;
}

function calleeOf(place: Place): string {
  const name = /(\w+)!?(?:<[^()]*>)?\s*$/.exec(headOf(place))?.[1] ?? "";
  return STATEMENT_WORD.test(name) ? "" : name;
}

/** What stands before a token on its line. */
function headOf({ tokens, at, text }: Place): string {
  const { start } = tokens[at] as Token;
  const before = text.slice(Math.max(0, start - 120), start);
  return before.slice(before.lastIndexOf("\n") + 1);
}

/** The variable or key that a value is given to, or else the word before it. */
function labelOf(place: Place): string {
  const head = headOf(place);
  const name =
    /([\w$-]+)["']?\??(?:\[\w*\])?\s*(?::[^=:]*)?(?::?=>?|:(?!:))[^=]*$/.exec(head) ?? /(\w+)\W*$/.exec(head);
  return name?.[1] ?? (place.outer ? labelOf(place.outer) : "");
}

function outermost(place: Place): Place | undefined {
  let body: Place | undefined;
  for (let around = place.outer; around; around = around.outer) if (is(around.tokens[around.at], "{")) body = around;
  return body;
}

function startOf(place: Place | undefined): number {
  return place?.tokens[place.at]?.start ?? -1;
}
