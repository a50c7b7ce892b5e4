/** A stretch of a text, by offsets. */
export interface Span {
  start: number;
  end: number;
}

/** Gives the 1-based line of an offset. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return (offset) => countWhile(starts, (start) => start <= offset);
}

/** The index of the last of the items, which are in order of line, that starts at or before a line; -1 for none. */
export function indexAtLine(items: readonly { line: number }[], line: number): number {
  return countWhile(items, (item) => item.line <= line) - 1;
}

/** How many items pass a test that holds for the first ones and for none after them. */
function countWhile<Item>(items: readonly Item[], holds: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** The fenced code blocks of a Markdown text, at any indentation, found without a parser. */
export function fencedSpans(text: string): Span[] {
  const spans: Span[] = [];
  let open: { start: number; fence: string } | undefined;
  for (const { 0: line, 1: fence = "", 2: info = "", index } of text.matchAll(
    /^[ \t>]*(?:(?:[-*+]|\d+\.) +)?(`{3,}|~{3,})(.*)/gm,
  )) {
    if (!open) {
      if (!(fence.startsWith("`") && info.includes("`"))) open = { start: index, fence };
    } else if (fence.startsWith(open.fence) && info.trim() === "") {
      spans.push({ start: open.start, end: index + line.length });
      open = undefined;
    }
  }
  return open ? [...spans, { start: open.start, end: text.length }] : spans;
}

/** Whether one of the sorted, disjoint `spans` holds the offset. */
export function isWithin(spans: readonly Span[], offset: number): boolean {
  const next = spans[countWhile(spans, ({ end }) => end <= offset)];
  return next !== undefined && next.start <= offset;
}

/** The length of the YAML or TOML block that a page starts with, its last line end included; 0 if there is none. */
export function frontMatterLength(text: string): number {
  const mark = /^(---|\+\+\+)[ \t]*\n/.exec(text);
  if (!mark) return 0;
  const close = mark[1] === "---" ? /^(?:---|\.\.\.)[ \t]*(?:\n|$)/gm : /^\+\+\+[ \t]*(?:\n|$)/gm;
  close.lastIndex = mark[0].length;
  return close.test(text) ? close.lastIndex : 0;
}
