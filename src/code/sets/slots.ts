import { argument, element, flagInList, rowName } from "./call-slots.js";
import { defaultIn, headOf, isWholeItem, labelOf, NAMING, outermost, type Place, type Slot, startOf } from "./place.js";
import { expressionAt, is, itemsOf, sourceOf, type Token } from "./tokens.js";

const OPTIONS = /^_*(\w*(opts|options|config|settings|kwargs)|conf|cfg|params)$/i;
const SCHEMA_BUILDER = /^(z|v|t|S|Joi|yup|Type|Expect|Schema|schema|fields|PropTypes|vol)$/;

/** The slots that a name in quotes fills. */
export function slotsOfString(place: Place): Slot[] {
  const slot =
    caseLabel(place) ??
    key(place) ??
    compared(place) ??
    read(place) ??
    stored(place) ??
    alternative(place) ??
    flagInList(place);
  if (slot) return [slot];
  return [argument(place), element(place), rowName(place), assigned(place)].filter((each) => each !== undefined);
}

/** The slot that a bare word fills. */
export function slotOfWord(place: Place): Slot | undefined {
  return read(place) ?? key(place) ?? shorthand(place) ?? initialised(place);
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
  const isSchema = (SCHEMA_BUILDER.test(value[0]?.text ?? "") && is(value[1], ".", "::")) || describesType(value[0]);
  const taken = takenFrom(outer);
  const owner = labelOf(outer);
  // `{ size: 1, ...options }` gives the options their defaults.
  const isFallback = spreadsOptions(tokens);
  return {
    id: taken
      ? "read "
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

/** `{ type: "string" }`, as parsers of flags and of config take it. */
function describesType(value: Token | undefined): boolean {
  const isType = ([name, mark, type]: Token[]): boolean =>
    name?.text === "type" &&
    is(mark, ":", "=>") &&
    /^(str(ing)?|bool(ean)?|number|int(eger)?|array)$/i.test(type?.text ?? "");
  return is(value, "{") && itemsOf(value?.inner ?? []).some(isType);
}

const spreading = new WeakMap<Token[], boolean>();

function spreadsOptions(tokens: Token[]): boolean {
  const isSpread = (token: Token, at: number): boolean =>
    is(tokens[at - 2], ".") && is(tokens[at - 1], ".") && OPTIONS.test(token.text);
  const spreads = spreading.get(tokens) ?? tokens.some(isSpread);
  spreading.set(tokens, spreads);
  return spreads;
}

/** `{ a, b }`: exports, an object of functions, names taken out of options, or the arms of a macro. */
function shorthand({ tokens, at, outer }: Place): Slot | undefined {
  if (!outer || !isWholeItem(tokens, at) || !is(outer.tokens[outer.at], "{")) return undefined;
  const [head, taken, statement] = [headOf(outer), takenFrom(outer), tokens.slice(at, at + 1)];
  if (taken) return { id: "read ", kind: "option", owner: "", statement };
  if (/\b(import|use)\b/.test(head) || is(outer.tokens[outer.at + 1], "=")) return undefined;
  if (/\bexport( type)?\s*$/.test(head)) return { id: "export", kind: "function", owner: "", statement };
  return { id: `key ${startOf(outer)}`, kind: "field", owner: labelOf(outer), statement };
}

/** `this.a = 1` and `@a = 1`, where a constructor keeps its defaults. */
function initialised(place: Place): Slot | undefined {
  const { tokens, at, text } = place;
  if (!is(tokens[at - 1], ".", "@", "->") || !is(tokens[at + 1], "=")) return undefined;
  const receiver = is(tokens[at - 1], "@") ? "" : tokens[at - 2]?.text;
  const value = expressionAt(tokens, at + 2, text);
  return { id: `set ${receiver} ${startOf(outermost(place))}`, kind: "field", owner: "", statement: [], value };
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
  return { id: `read ${isNested ? name : ""}`, kind: "option", owner: isNested ? name : "", statement: [], value };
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

/** The options that `{ a, b } = options` takes its names out of. */
function takenFrom({ tokens, at, text }: Place): string | undefined {
  const source = is(tokens[at + 1], "=") ? sourceOf(expressionAt(tokens, at + 2, text), text) : "";
  const name = /^(?:this\.)?(\w+)(?: *(?:\|\||\?\?) *\{\})?$/.exec(source)?.[1];
  return name !== undefined && OPTIONS.test(name) ? name : undefined;
}
