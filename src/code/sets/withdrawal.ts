const MARKS = /^[ \t]*(?:\/\/[/!]?|\/\*+|\*+\/?|#+|[rRuU]?"""|''')[ \t]?|\*\/|"""|<\/?summary>/gm;
const LEAD_IN = /^\s*(\/\/|\/?\*|#|--|@\w|\[[A-Z])/;
const MAX_LINES_ABOVE = 40;

const DEPRECATED_IN_CODE = /deprecat(ed|ion)|obsolete|\bno longer (used|supported)\b|\bno-?op\b/i;
const HIDDEN_IN_CODE =
  /\bSUPPRESS|\bhid(e|den)["']?\s*(=>?|:|\()\s*["']?(true|\))|[`",]hidden[:",]|hide_?help|no_?help|\bdoc\(hidden\)|\bEditorBrowsableState\.Never|[@[]\s*(\w+\.)*(internal\w*|VisibleForTesting|JsonIgnore)\b|\.Private\b|\binternal (use|only|flag|option)|[("]internal[):]|\bundocumented\b|:nodoc:|\bfor (unit )?test(s|ing)\b/i;
const DEPRECATED_TAG = /[@\\]deprecated\b|\.\. deprecated::|^[ \t]*Deprecated:/m;
const DEPRECATED_WORDS =
  /\b(deprecated|obsolete)\b|^\W*legacy\b|\bbackwards?[ -]compat|\bfor compat|\bno longer (used|supported)\b|\balias (for|of|to)\b/i;
const HIDDEN_TAG = /[@\\](internal|private|ignore|hidden|hide|api private)\b|:nodoc:|:meta private:/;
const HIDDEN_WORDS =
  /^\W{0,8}(internal|private|hidden|unused)\b|\ban internal\b|\binternal(ly)? (use|only|api|method|function|helper|option|flag)|\b(used|set) internally|\b(for|in|by) (unit )?test(s|ing)\b|\bnot (part of the|a) public|\bdo not (use|call|set)\b|\bnot (meant|intended) (to be|for)\b|\bundocumented\b|\b(can't|cannot) be (set|populated|configured)|\bnot user.facing|\bnot (yet )?(implemented|documented)\b/i;

/** Why a declaration's code or comment keeps users away from it, as the end of a sentence that starts with its name. */
export function withdrawalIn(code: string, comment: string): string | undefined {
  const text = comment.replace(MARKS, "").trim();
  // Later paragraphs may be about one parameter, so only tags count there.
  const opening = text.split(/\n[ \t]*(?:\n|[@:]\w)/, 1)[0] ?? "";
  const tagged = text.split(/^[ \t]*(?:Parameters|Args:|Attributes:?)$/m, 1)[0] ?? "";
  if (DEPRECATED_IN_CODE.test(code) || DEPRECATED_TAG.test(tagged) || DEPRECATED_WORDS.test(opening))
    return "is deprecated or an alias";
  return HIDDEN_IN_CODE.test(code) || HIDDEN_TAG.test(tagged) || HIDDEN_WORDS.test(opening) ? "is hidden" : undefined;
}

/** The comments and annotations right above a line, and the comment at its end. */
export function remarksAt(lines: string[], line: number): string {
  let first = line - 1;
  while (first > Math.max(0, line - MAX_LINES_ABOVE) && LEAD_IN.test(lines[first - 1] ?? "")) first--;
  // A decorator that declares something else ends the run.
  const above = lines.slice(first, line - 1).filter((text) => !/^\s*@[\w.]+\(\s*["']-/.test(text));
  return [/\s(?:\/\/|\/\*|#) .*/.exec(lines[line - 1]?.slice(0, 500) ?? "")?.[0] ?? [], above].flat().join("\n");
}

/** What a function's or class's doc comment says of one parameter, in the NumPy, Google, Sphinx or JSDoc style. */
export function parameterDoc(doc: string, name: string): string {
  if (!/^\w+$/.test(name) || !doc.includes(name)) return "";
  const entry = String.raw`^([ \t*#]*)(?:[@:]param\b.{0,80}?[ $[]${name}\b|${name} ?[:(])(.*(?:\n\1[ \t]+.*)*)`;
  return new RegExp(entry, "m").exec(doc)?.[2] ?? "";
}
