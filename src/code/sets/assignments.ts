import { countLineEnds } from "../../docs/lines.js";

const MAX_LINES_UP = 200;
const COMMENT = /^\s*(\/\/|\/?\*|#(?!\[)|>>>)/;
/** What follows a name where it gets a value. The first two say by themselves that it is a default. */
const SAID = /^[^\n]{0,120}?\bdefault(?:_value(?:_t)?)? ?(?::|=>?) ?|^["'\])]* *(?:\|\|=?|\?\?=?|or) +/;
const ASSIGNED = /^["'\]]*\??(?:: ?[^=\n,(){}]{1,40}?)? *(?:\{[^}\n]*\} *)?(?::=|=>|=(?!=)) *|^["']?: +/;
const NEXT_ARGUMENT = /^["'],\s*/;
const READER = /(?:[gG]et|fetch|pop|[dD]efault|[eE]nv)\w*\(\s*["':]$|\b[A-Z][A-Z_]+\(\s*["']$/;
const CONDITION =
  /^\s*(?:\} *)?(?:if|elif|elsif|else|unless|case|when|match|for|while|catch|except|rescue)\b|\btests?\b/;
const SETS_DEFAULTS = /default|__init__|__construct|\binitialize\b|\bconstructor\b|^\s*public \w+\(|^func New\w*\(/i;
const TYPE = /^\s*(?:\w+ )*(?:class|struct|module|object|record) /;

/** A place where code gives a name a value. */
export interface Assignment {
  line: number;
  value: string;
  /** It says so, or it stands with no condition in a type, a constructor, a signature or something named for defaults. */
  isDefault: boolean;
}

/** The values that a file in any language gives to the name of these words, in any case style. */
export function assignmentsOf(words: string[], text: string): Assignment[] {
  const name = new RegExp(String.raw`(?<![\w-])(?:default[-_]?|_|-{2})?${words.join("[-_.]?")}(?![\w-])`, "gi");
  return [...text.matchAll(name)].flatMap(({ 0: written, index }) => {
    const before = text.slice(Math.max(0, index - 200), index);
    const [head, rest] = [before.slice(before.lastIndexOf("\n") + 1), text.slice(index + written.length, index + 400)];
    // A name in a comment, a sentence or a docstring gets no value.
    if (COMMENT.test(head) || /"[^"]* $/.test(head.replace(/"[^"]*"/g, ""))) return [];
    if ((text.slice(0, index).split('"""').length - 1) % 2 === 1) return [];
    const assigned = ASSIGNED.exec(rest);
    const said = assigned ? null : (SAID.exec(rest) ?? (READER.test(before) ? NEXT_ARGUMENT.exec(rest) : null));
    const link = assigned ?? said;
    if (!link) return [];
    const line = countLineEnds(text.slice(0, index)) + 1;
    const isDefault =
      said !== null || /^default/i.test(written) || standsAmongDefaults(text, index - head.length, head);
    return [{ line, value: expressionIn(rest.slice(link[0].length)), isDefault }];
  });
}

function standsAmongDefaults(text: string, start: number, head: string): boolean {
  if (CONDITION.test(head)) return false;
  if (/\b(def|function) \w+\([^()]*$/.test(head)) return true;
  const above = text
    .slice(Math.max(0, start - MAX_LINES_UP * 80), start)
    .split("\n")
    .reverse();
  let indent = `${head}x`.search(/\S/);
  // An argument of a call is no declaration, even in a type.
  let isDirect = !head.includes("(");
  for (const line of above.slice(0, MAX_LINES_UP)) {
    const depth = line.search(/\S/);
    if (depth < 0 || depth >= indent || COMMENT.test(line) || /^\s*[{)]/.test(line)) continue;
    if (CONDITION.test(line)) return false;
    if (SETS_DEFAULTS.test(line) || (isDirect && TYPE.test(line))) return true;
    if (/\w\($/.test(line)) return isDirect && /\b(def|function) /.test(line);
    [indent, isDirect] = [depth, false];
  }
  return false;
}

/** Up to the comma, bracket or line end that closes it. */
function expressionIn(code: string): string {
  const quoted = /^"[^"\n]*"(?=[ `]+(?:\w+:|$)|`)/m.exec(code);
  if (quoted?.index === 0) return quoted[0];
  let depth = 0;
  for (const { 0: mark, index } of code.matchAll(/"[^"\n]*"|'[^'\n]*'|[()[\]{},;\n]| (?:\/\/|#)/g)) {
    if ("([{".includes(mark)) depth++;
    else if (depth > 0 && ")]}".includes(mark)) depth--;
    else if (depth === 0 && !/^["']/.test(mark)) return code.slice(0, index).trim();
  }
  return code.trim();
}
