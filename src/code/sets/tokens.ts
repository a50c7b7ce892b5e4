import { extensionOf } from "../languages/index.js";

/** A group is a pair of brackets: its `text` is the opening one. A string's `text` has no quotes. */
export interface Token {
  kind: "word" | "string" | "mark" | "group";
  text: string;
  start: number;
  end: number;
  line: number;
  inner: Token[];
}

const MAX_DEPTH = 100;
const NONE: Token[] = [];
const OPENERS: Record<string, string> = { ")": "(", "]": "[", "}": "{" };
const SLASHES = String.raw`//.*|/\*[^]*?(?:\*/|$)`;
const HASH = String.raw`(?<![$\w{])#(?!\[).*`;
const COMMENTS: [extensions: RegExp, comment: string][] = [
  [/^(pyi?|rb|rake|exs?|cr|nim|jl|r|p[lm]|ps1|(ba|z)?sh|ya?ml|toml|ini|conf|properties|)$/, HASH],
  [/^(php|tf|hcl|nix)$/, `${SLASHES}|${HASH}`],
  [/^(lua|hs|elm)$/, "--.*"],
  // A regular expression may hold quotes and brackets that close nothing.
  [/^[cm]?[jt]sx?$/, String.raw`${SLASHES}|/(?<=[(,=:] ?/)(?:[^\n/\\]|\\.){1,500}/`],
];
const LONG_STRING = `"""[^]*?"""|'''[^]*?'''|\`[^\`]*\``;
const TEMPLATE = String.raw`\x60(?:[^\x60\\]|\\[^]){0,5000}\x60`;
const DOUBLE = String.raw`"(?:[^"\\\n]|\\[^]){0,5000}"`;
const SINGLE = String.raw`'(?:[^'\\\n]|\\.){0,5000}'`;
const CHARACTER = String.raw`'(?:[^'\\\n]|\\.)'`;
const SYMBOL = String.raw`(?<![\w:]):[a-z_]\w*[?!]?`;

/** Any language as words, strings, marks and nested brackets, without its comments. */
export function tokenize(path: string, text: string): Token[] {
  const top: Token = { kind: "group", text: "", start: 0, end: text.length, line: 1, inner: [] };
  const open = [top];
  let [line, nextLine] = [1, text.indexOf("\n")];
  for (const { 0: found, 1: comment, 2: string, 3: word, index: start } of text.matchAll(patternFor(path))) {
    if (comment) continue;
    for (; nextLine >= 0 && nextLine < start; nextLine = text.indexOf("\n", nextLine + 1)) line++;
    const end = start + found.length;
    const { inner } = open.at(-1) as Token;
    if (string) inner.push({ kind: "string", text: unquoted(string), start, end, line, inner: NONE });
    else if (word) inner.push({ kind: "word", text: word, start, end, line, inner: NONE });
    else if (found in OPENERS) {
      const depth = open.findLastIndex((group) => group.text === OPENERS[found]);
      if (depth > 0) for (const group of open.splice(depth)) group.end = end;
    } else if ("([{".includes(found) && open.length < MAX_DEPTH) {
      const group: Token = { kind: "group", text: found, start, end, line, inner: [] };
      inner.push(group);
      open.push(group);
    } else inner.push({ kind: "mark", text: found, start, end, line, inner: NONE });
  }
  return top.inner;
}

/** The text with its comments, docstrings and templates turned into spaces. */
export function withoutComments(path: string, text: string): string {
  const { comment, string } = syntaxOf(path);
  return text.replace(new RegExp(`(${comment})|${string}`, "g"), (found, isComment) =>
    isComment || /\n|^"""|^`(?!\w+:").* /.test(found) ? found.replace(/.+/g, (line) => " ".repeat(line.length)) : found,
  );
}

/** Whether a token is a word, mark or opening bracket among `texts`. */
export function is(token: Token | undefined, ...texts: string[]): boolean {
  return token !== undefined && token.kind !== "string" && texts.includes(token.text);
}

/** The runs of tokens between commas. */
export function itemsOf(tokens: Token[]): Token[][] {
  const items: Token[][] = [[]];
  for (const token of tokens) {
    if (is(token, ",")) items.push([]);
    else items.at(-1)?.push(token);
  }
  return items.filter((item) => item.length > 0);
}

/** The tokens from `from` up to the next comma, semicolon or line that starts something else. */
export function expressionAt(tokens: Token[], from: number, text: string): Token[] {
  let to = from;
  for (; to < tokens.length && !is(tokens[to], ",", ";"); to++) {
    const [last, next] = [tokens[to - 1], tokens[to] as Token];
    const isJoined = to === from || !last || last.kind === "mark" || next.kind === "mark" || next.line === last.line;
    if (!isJoined && text.slice(last.end, next.start).includes("\n")) break;
    if (is(next, "@", "#") && to > from) break;
  }
  return tokens.slice(from, to);
}

export function sourceOf(tokens: Token[] | undefined, text: string): string {
  return tokens?.[0] ? text.slice(tokens[0].start, tokens.at(-1)?.end) : "";
}

function syntaxOf(path: string): { comment: string; string: string } {
  const extension = extensionOf(path);
  const comment = COMMENTS.find(([extensions]) => extensions.test(extension))?.[1] ?? SLASHES;
  const strings = [LONG_STRING, DOUBLE, /^(rs|hs|ml)$/.test(extension) ? CHARACTER : SINGLE];
  if (extension === "rs") strings.unshift('r#"[^]*?"#');
  if (/^[cm]?[jt]sx?$/.test(extension)) strings.unshift(TEMPLATE);
  if (/^(rb|rake|exs?|cr)$/.test(extension)) strings.push(SYMBOL);
  return { comment, string: strings.join("|") };
}

function patternFor(path: string): RegExp {
  const { comment, string } = syntaxOf(path);
  return new RegExp(String.raw`(${comment})|(${string})|([\w$]+)|[=!]==?|=>|->|::|:=|\?[?.]|\|\||\S`, "g");
}

function unquoted(string: string): string {
  return string.startsWith(":") ? string.slice(1) : string.slice(1, -1);
}
