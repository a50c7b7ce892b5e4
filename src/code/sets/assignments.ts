import { lineFinder } from "../../docs/lines.js";
import { type Given, givenAfter, type Use } from "./idioms.js";

const MAX_LINES_UP = 200;
/** A file with more uses of one name is a table of data, and each use costs a look at its blocks. */
const MAX_USES = 500;
const PREFIX = /(?<![\w-])(?:default[-_]?|m?_|-{1,2})?$/i;
const SUFFIX = /^(?:_?default)?(?!\w|-\w)/i;
const KEY_CONSTANT = /\b([A-Z][A-Z\d]*_\w+|\w+(?:Flag|Key|Option)) *(?:: *&?\w+ *)?= *["'](?:[\w.]+\.)?$/;
const OPEN_CALL = /\w\([^()]*$/;
const CONDITION =
  /^\s*(?:\} *)?(?:if|elif|elsif|else|unless|case|when|match|for|while|catch|except|rescue)\b|\btests?\b/;
const SETS_DEFAULTS =
  /default|__init__|__construct|\binitialize\b|\bconstructor\b|^\s*public \w+\(|^func New\w*\(|_init\(/i;
const TYPE = /^\s*(?:\w+ )*(?:class|struct|module|object|record|@interface) /;
const PARAMETERS = /\b(def|function|constructor)\b[ \w]*\([^()]*$|\(\{[^()]*$|\b(const|let) \{$/;

/** A place where code gives a name a value. */
export interface Assignment extends Given {
  line: number;
}

/** Finds the values that code in any language, with its comments blanked, gives to the name of these words in any case style. */
export function assignmentsOf(words: string[]): (code: string) => Assignment[] {
  const own = new RegExp(words.join("[-_.]?"), "gi");
  return (code) => {
    const uses = usesOf(own, code);
    // `SIZE_KEY = "size"` makes another name for it.
    const keys = uses.flatMap(({ head, rest }) => (/^["']/.test(rest) ? (KEY_CONSTANT.exec(head)?.[1] ?? []) : []));
    if (keys.length > 0) uses.push(...usesOf(new RegExp(keys.join("|"), "g"), code));
    const found = uses.flatMap((use) =>
      givenAfter(use).map((given) => ({
        ...given,
        standing: given.standing === "plain" && !given.way ? standingAt(code, use, given) : given.standing,
        index: use.index,
      })),
    );
    const lineAt = lineFinder(found.length > 0 ? code : "");
    return found.map(({ index, ...given }) => ({ ...given, line: lineAt(index) }));
  };
}

function usesOf(name: RegExp, code: string): Use[] {
  return [...code.matchAll(name)].slice(0, MAX_USES).flatMap(({ 0: written, index: at }) => {
    const prefix = PREFIX.exec(code.slice(Math.max(0, at - 10), at))?.[0];
    const suffix = SUFFIX.exec(code.slice(at + written.length, at + written.length + 10))?.[0];
    if (prefix === undefined || suffix === undefined) return [];
    const [index, end] = [at - prefix.length, at + written.length + suffix.length];
    const before = code.slice(Math.max(0, index - 200), index);
    const head = before.slice(before.lastIndexOf("\n") + 1);
    // A name in a sentence gets no value.
    if (/"[^"]* $|^[^"]*'[^']* $/.test(head.replace(/"[^"]*"|'[^']*'/g, ""))) return [];
    const isNamedDefault = /default/i.test(prefix + suffix);
    return { index, before, head, written, isNamedDefault, rest: code.slice(end, end + 600) };
  });
}

/** What the blocks around an assignment make of it. */
function standingAt(code: string, { index, head }: Use, { isBinding }: Given): Given["standing"] {
  const start = index - head.length;
  const isParameter = (line: string): boolean => isBinding === true && PARAMETERS.test(line);
  if (CONDITION.test(head)) return "passed";
  if (isParameter(head) || /default/i.test(head)) return "declared";
  if (OPEN_CALL.test(head)) return "passed";
  const above = code
    .slice(Math.max(0, start - MAX_LINES_UP * 80), start)
    .split("\n")
    .reverse();
  let indent = `${head}x`.search(/\S/);
  let isDirect = true;
  for (const line of above.slice(0, MAX_LINES_UP)) {
    const depth = line.search(/\S/);
    if (depth < 0 || depth >= indent || /^\s*[{)#]/.test(line)) continue;
    if (CONDITION.test(line)) return "passed";
    if (SETS_DEFAULTS.test(line) || (isDirect && (TYPE.test(line) || isParameter(line)))) return "declared";
    if (OPEN_CALL.test(line)) return "passed";
    [indent, isDirect] = [depth, false];
  }
  return "plain";
}
