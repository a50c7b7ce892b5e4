const NEWLINE = 10;
const BANG = 33;
const HASH = 35;
const STAR = 42;
const SLASH = 47;
/** What formatters add, drop or swap. */
const LAYOUT = codeTable(" \t\"'`,;(){}|\\");
/** The last line of a unit is left out when it holds nothing but these. */
const CLOSERS = codeTable("]>*/");

/**
 * Forty bits of a unit's symbol and text, blind to layout and to the marks that open a comment's lines.
 * Stored state holds these, so the algorithm is part of its format. It makes one pass and no copy, since it reads
 * every character of every source.
 */
export function unitHash(symbol: string, text: string): string {
  let low = 0x811c9dc5 | 0;
  let high = 0x9e3779b9 | 0;
  for (let at = 0; at < symbol.length; at++) {
    low = Math.imul(low ^ symbol.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ low, 0x5bd1e995) ^ (high >>> 13);
  }
  let end = text.length;
  while (end > 0 && isCloser(text.charCodeAt(end - 1))) end--;
  let opensLine = true;
  for (let at = 0; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code < 128) {
      if (code === NEWLINE) opensLine = true;
      if (code === NEWLINE || LAYOUT[code]) continue;
      if ((code === STAR || code === SLASH || code === HASH || code === BANG) && isCommentMark(text, at, opensLine))
        continue;
    }
    opensLine = false;
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high ^ low, 0x5bd1e995) ^ (high >>> 13);
  }
  return hex(high ^ Math.imul(low, 0x85ebca6b)) + hex(low);
}

function isCommentMark(text: string, at: number, opensLine: boolean): boolean {
  const [before, mark, after] = [text.charAt(at - 1), text.charAt(at), text.charAt(at + 1)];
  if (mark + after === "*/" || before + mark === "*/") return true;
  if (!opensLine) return false;
  // Python's `*args` and a negation are code, wherever a formatter puts them.
  return mark === "/" || mark === "#" || before === "/" || (mark === "*" && after.trim() === "");
}

function isCloser(code: number): boolean {
  return code < 128 && (code === NEWLINE || LAYOUT[code] === 1 || CLOSERS[code] === 1);
}

/** Twenty well-mixed bits. */
function hex(state: number): string {
  const mixed = Math.imul(state ^ (state >>> 16), 0xc2b2ae35);
  return (mixed >>> 12).toString(16).padStart(5, "0");
}

function codeTable(characters: string): Uint8Array {
  const table = new Uint8Array(128);
  for (const character of characters) table[character.charCodeAt(0)] = 1;
  return table;
}
