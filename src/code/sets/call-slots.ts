import {
  calleeOf,
  defaultIn,
  headOf,
  isWholeItem,
  labelOf,
  NAMING,
  outermost,
  type Place,
  type Slot,
  STATEMENT_WORD,
  startOf,
} from "./place.js";
import { is, itemsOf, type Token } from "./tokens.js";

const FLAG_TYPE = /^(String|Bool|U?[iI]nt|Float|Duration|Count|Var|Func|Text|IP|Bytes)\w*$/;
const TYPE_WORD =
  /(?:str(?:ing)?|bool(?:ean)?|u?int(?:eger)?|long|float|double|number|duration|symbol|scalar|array|list|hash|enum|slice)\d*(?![a-z])|(?:Str(?:ing)?|Bool(?:ean)?|U?[iI]nt(?:eger)?|Long|Float|Double|Number|Duration|Array|List|Enum|Slice)\d*(?![a-z])/g;
const SPEAKER = /err|warn|log|print|fail|deprecat|exception/i;
const FLAG_CALL = /^(long|Flag|add_?(argument|option|flag)|\w*option|on|Parameter|DEFINE_\w+)$/i;

/** `Option(["-v", "--verbose"])` */
export function flagInList({ tokens, at, outer, text }: Place): Slot | undefined {
  if (!tokens[at]?.text.startsWith("--") || !outer?.outer || is(outer.tokens[outer.at], "(")) return undefined;
  if (!FLAG_CALL.test(calleeOf(outer.outer)) && !hasHelpText(outer.tokens)) return undefined;
  const [id, statement] = [`flag ${startOf(outermost(outer.outer))}`, outer.tokens];
  const aliases = tokens.slice(at + 1);
  return { id, kind: "flag", owner: "", isDeclared: true, statement, value: defaultIn(statement, text), aliases };
}

/** The first name among the arguments of calls of one helper, with brackets or without. */
export function argument({ tokens, at, outer, text }: Place): Slot | undefined {
  const name = (tokens[at] as Token).text;
  const before = tokens[at - 1];
  if (before?.kind === "word" && before.line !== tokens[at - 2]?.line && !STATEMENT_WORD.test(before.text)) {
    const statement = restOfLine(tokens, at);
    return {
      id: `call ${helperOf(before.text)}`,
      kind: "key",
      owner: "",
      statement,
      value: defaultIn(statement, text),
    };
  }
  if (!outer || !is(outer.tokens[outer.at], "(") || !isWholeItem(tokens, at)) return undefined;
  const callee = calleeOf(outer);
  const isFirst = tokens.findIndex((token) => token.kind === "string" && !/^-?\w$/.test(token.text)) === at;
  if (!callee || !isFirst) return undefined;
  const statement = chainAt(outer, callee);
  const later = itemsOf(tokens.slice(at + 1));
  const isTypedFlag = FLAG_TYPE.test(callee) && /(flag\w*(\(\))?|\b(fs?|pf))\.\w+$/i.test(headOf(outer));
  const isFlag =
    isTypedFlag ||
    (name.startsWith("-")
      ? FLAG_CALL.test(callee) || (name.startsWith("--") && hasHelpText(tokens) && !SPEAKER.test(callee))
      : /^(long|Flag)$/.test(callee));
  const byPosition = isTypedFlag
    ? later.at(-2)
    : name.startsWith("-") && isFlag && later[1]?.length === 1
      ? later[1]
      : outer.tokens.slice(outer.at, outer.at + 1);
  return {
    id: `${isFlag ? "flag" : `call ${helperOf(/[\w.]*$/.exec(headOf(outer))?.[0] || callee)}`} ${startOf(outermost(outer))}`,
    kind: isFlag ? "flag" : "key",
    owner: "",
    isDeclared: isFlag,
    statement,
    value: defaultIn(statement, text) ?? byPosition,
    aliases: later.flatMap((item) => (item.length === 1 && item[0]?.text.startsWith("-") ? item : [])),
  };
}

function hasHelpText(tokens: Token[]): boolean {
  return tokens.some(({ kind, text }) => kind === "string" && /\w \w+ \w/.test(text));
}

/** `getInt` and `getString` are one helper. */
function helperOf(callee: string): string {
  return callee.replace(TYPE_WORD, "");
}

/** One of several strings in an array or a call. */
export function element({ tokens, at, outer }: Place): Slot | undefined {
  if (!outer || !isWholeItem(tokens, at) || tokens.length < 5) return undefined;
  // A format or a title often comes before the names, and cannot be told from the first of them.
  if (at > 0 && is(outer.tokens[outer.at], "(") && tokens.findIndex(({ kind }) => kind === "string") === at)
    return undefined;
  return { id: `element ${startOf(outer)}`, kind: "value", owner: labelOf(outer), statement: [] };
}

/** What names a row of a table: `{ "a", 1 }` or `{ name: "a", default: 1 }`. */
export function rowName({ tokens, at, outer, text }: Place): Slot | undefined {
  if (!outer) return undefined;
  const field = is(tokens[at - 1], ":", "=", "=>") ? tokens[at - 2]?.text : undefined;
  const isNamed = NAMING.test(field ?? "") || (field === "Value" && /^[A-Z_]+$/.test(tokens[at]?.text ?? ""));
  const isFirst = at === 0 && is(tokens[1], ",") && isWholeItem(outer.tokens, outer.at);
  if (!isNamed && !isFirst) return undefined;
  const isFlag =
    /Flag$/.test(calleeOf(outer)) || /^long$/i.test(field ?? "") || /_argument$/.test(tokens[2]?.text ?? "");
  return {
    // Rows may be in one table, or each in a call of its own.
    id: `row ${(outer.outer && is(outer.outer.tokens[outer.outer.at], "(") && (isNamed ? "call" : calleeOf(outer.outer))) || startOf(outer.outer)} ${field}`,
    kind: isFlag ? "flag" : "key",
    owner: outer.outer && !isFlag ? labelOf(outer.outer) : "",
    isDeclared: isFlag,
    statement: tokens,
    value: defaultIn(tokens, text) ?? (isFirst ? outer.tokens.slice(outer.at, outer.at + 1) : undefined),
  };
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
