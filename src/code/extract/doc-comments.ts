const MAX_SUMMARY_LENGTH = 160;
const MARKS = /^[ \t]*(?:\/\/[/!]?|\/\*+|\*+\/?|#+|[rRuU]?"""|''')[ \t]?|\*\/|"""|<\/?summary>/gm;
const LISTED_VALUE = /^[ \t]*[-*] `{0,2}["']([A-Za-z][\w-]*)/gm;
const HIDING_ANNOTATION =
  /[@[]\s*(?:\w+\.)*(?:deprecated|obsolete|internal|internalapi|VisibleForTesting)\b|\bdoc\(hidden\)|\bEditorBrowsableState\.Never|\bhid(?:e|den)\s*=\s*true|_DEPRECATED\b/i;
/** Most comments have none of these, and it is much cheaper than the rest. */
const HIDING_HINT = /deprecated|internal|private|obsolete|test|not |ignore|hid[de]|nodoc/i;
const HIDING_TAG =
  /[@\\](?:deprecated|internal|private|ignore|hidden|hide|api private)\b|:nodoc:|:meta private:|\.\. deprecated::|\b[Tt]his (?:\w+ )?is (?:an internal|deprecated)\b/;
const HIDING_WORDS =
  /^\W{0,8}(?:deprecated|internal|private|obsolete)\b|\b(?:is|are|now|been) deprecated\b|\bdeprecated (?:in|since|alias)\b|[.(] ?deprecated\b|\binternal(?:ly)? (?:use|only|api|method|function|helper)|\bused internally|\b(?:for|in) (?:unit )?test(?:s|ing)\b|\bnot (?:part of the|a) public|\bdo not (?:use|call)\b|\bnot (?:meant|intended) (?:to be|for)\b/i;

/** The first sentence of a doc comment, on one line. */
export function summaryOf(doc: string): string {
  // It describes what it overrides.
  if (doc === "" || /[@<]inheritdoc/i.test(doc)) return "";
  const paragraph = firstParagraph(doc).replace(/\s+/g, " ");
  const end = paragraph.search(/\.\s/);
  return (end < 0 ? paragraph : paragraph.slice(0, end + 1)).slice(0, MAX_SUMMARY_LENGTH);
}

/** What a function's or class's doc comment says of one parameter, in the NumPy, Google, Sphinx or JSDoc style. */
export function parameterDoc(doc: string, name: string): string {
  for (let at = doc.indexOf(name); at >= 0; at = doc.indexOf(name, at + name.length)) {
    const before =
      doc
        .slice(Math.max(0, at - 100), at)
        .split("\n")
        .at(-1) ?? "";
    const after = doc.slice(at + name.length, at + 1500);
    const isTagged =
      /[@:]param\b(?:\s+[{[][^}\]]*[}\]])?(?:\s+\S+(?=\s\$))?\s+[$[]?$|<param name="$/.test(before) &&
      /^\W/.test(after);
    if (!isTagged && !(before.trim() === "" && /^ ?[:(]/.test(after))) continue;
    const [first = "", ...rest] = after.split("\n");
    const indent = before.search(/\S|$/);
    const next = rest.findIndex((line) => (isTagged ? /^[\s*#/]*([@:<]|$)/.test(line) : line.search(/\S|$/) <= indent));
    const more = rest.slice(0, next < 0 ? undefined : next);
    // In the NumPy style the first line holds the type.
    const isTypeLine = !isTagged && more.length > 0 && /^ ?:/.test(first) && !/(\b[a-z]+ ){4}/.test(first);
    const opening = isTypeLine && !/deprecated/i.test(first) ? "" : first.replace(/^(?: \([^)]*\))?[\s:\]">-]*/, "");
    return [opening, ...more].join("\n");
  }
  return "";
}

/** The quoted words that open the items of a list, as in `- "fast": skips the checks`. */
export function listedValues(doc: string): string[] {
  const items = doc.includes("- ") || doc.includes("* ") ? [...doc.replace(MARKS, "").matchAll(LISTED_VALUE)] : [];
  return items.length > 1 ? items.map((item) => item[1] as string) : [];
}

/** `trailer` is what follows a field's name: a struct tag or a comment. */
export function isWithdrawnByAnnotation(prefix: string, trailer: string): boolean {
  return (
    HIDING_ANNOTATION.test(prefix) ||
    (!trailer.includes("{") && /\bdeprecated\b/i.test(trailer)) ||
    trailer.includes(":nodoc:")
  );
}

/** When `hasParts`, later paragraphs may be about a parameter or a field, and only tags count there. */
export function isWithdrawnByComment(doc: string, hasParts: boolean): boolean {
  if (!HIDING_HINT.test(doc)) return false;
  if (
    HIDING_WORDS.test(hasParts ? firstParagraph(doc) : doc.replace(MARKS, "").trimStart()) ||
    /^[ \t]{0,8}(?:\/\/|\*|#)? ?Deprecated:/m.test(doc)
  )
    return true;
  const parameters = hasParts ? doc.search(/^[ \t]*(Parameters|Args:|Attributes:?)$/m) : -1;
  return HIDING_TAG.test(parameters < 0 ? doc : doc.slice(0, parameters));
}

function firstParagraph(doc: string): string {
  const text = doc.slice(0, 1000).replace(MARKS, "").trim();
  const end = text.search(/\n[ \t]*(\n|[@:]\w)/);
  return end < 0 ? text : text.slice(0, end);
}
