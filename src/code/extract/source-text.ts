/** A file's text by rows, which count from 0. */
export class SourceText {
  /** Offsets of the start of each line, and one past the end of the text. */
  private readonly starts = [0];

  constructor(readonly text: string) {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.starts.push(at + 1);
    this.starts.push(text.length + 1);
  }

  rowAt(offset: number): number {
    let low = 0;
    let high = this.starts.length - 2;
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

  /** Infinite for a blank line. */
  indentOf(row: number): number {
    const start = this.startOf(row);
    let at = start;
    while (this.text[at] === " " || this.text[at] === "\t") at++;
    return at + 1 === this.startOf(row + 1) ? Infinity : at - start;
  }

  /** Whether only indentation and punctuation come before `offset` on its line. */
  opensLine(offset: number): boolean {
    return !/[\p{L}\p{N}]/u.test(this.text.slice(this.startOf(this.rowAt(offset)), offset));
  }
}
