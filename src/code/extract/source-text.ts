/**
 * A file's text, measured by weight: the number of letters and digits in a range.
 * Unlike lines or bytes, weight is the same however the text is formatted.
 */
export class SourceText {
  /** Offsets of the start of each line, and one past the end of the text. */
  private readonly starts = [0];
  private readonly weights: Uint32Array;

  constructor(readonly text: string) {
    const weights = new Uint32Array(text.length + 2);
    let weight = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 10) this.starts.push(at + 1);
      else if (isWordCode(code)) weight++;
      weights[at + 1] = weight;
    }
    weights[text.length + 1] = weight;
    this.weights = weights;
    this.starts.push(text.length + 1);
  }

  get lineCount(): number {
    return this.starts.length - 1;
  }

  weight(start: number, end: number): number {
    return (this.weights[end] as number) - (this.weights[start] as number);
  }

  /** Rows count from 0. */
  rowAt(offset: number): number {
    let low = 0;
    let high = this.lineCount - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.startOf(middle) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  startOf(row: number): number {
    return this.starts[row] as number;
  }

  line(row: number): string {
    return this.text.slice(this.startOf(row), this.startOf(row + 1) - 1);
  }

  /** Infinite for a blank line. */
  indentOf(row: number): number {
    const start = this.startOf(row);
    let at = start;
    while (this.text[at] === " " || this.text[at] === "\t") at++;
    return at + 1 === this.startOf(row + 1) ? Infinity : at - start;
  }

  /** Whether only indentation and punctuation come before `offset` on its line. */
  opensLine(offset: number): boolean {
    return this.weight(this.startOf(this.rowAt(offset)), offset) === 0;
  }

  /** A number from 0 to 1 that depends only on the letters and digits in the range. */
  dice(start: number, end: number): number {
    let state = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) {
      const code = this.text.charCodeAt(at);
      if (isWordCode(code)) state = Math.imul(state ^ code, 0x01000193);
    }
    return (Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
  }
}

function isWordCode(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || (code >= 48 && code <= 57) || code > 127;
}
