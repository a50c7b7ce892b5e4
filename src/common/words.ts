const WORD = /\p{Lu}{2,}s?(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lu}|\p{Lo}+|\p{N}+/gu;
/** The same for ASCII, and several times as fast. */
const PLAIN_WORD = /[A-Z]{2,}s?(?![a-z])|[A-Z]?[a-z]+|[A-Z]|\d+/g;

/** The words and numbers of a name in any case style, or of a phrase: `max`, `HTTP`, `2` and `IDs` of `maxHTTP2_IDs`. */
export function splitWords(text: string): string[] {
  return text.match(/[^ -~]/.test(text) ? WORD : PLAIN_WORD) ?? [];
}

/** The source of a pattern that, with the `i` flag, matches a name in any case style. */
export function anyStyleOf(name: string): string {
  return splitWords(name).join("[-_.]?");
}
