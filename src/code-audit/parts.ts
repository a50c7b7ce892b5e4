import type { CodeFile } from "../code/code-file.js";
import { compactLines, linesIn, type Span, spansOf } from "../code/excerpt.js";
import { digest } from "../common/hash.js";
import type { Shown } from "../inquiry/round.js";

/** As much of a file as one request can hold. */
export interface Part extends Span {
  path: string;
  bytes: number;
  /** The same wherever the text moves. */
  digest: string;
}

const READ = ["code", "comment", "sample"] as const;

/** A file in parts of at most about `room` bytes, each ending before the least indented block in its second half. */
export function partsOf(file: CodeFile, room: number): Part[] {
  const lines = linesIn(file, { from: 1, to: file.lines.length }, READ);
  const texts = compactLines(file, lines);
  const parts: Part[] = [];
  for (let start = 0; start < lines.length; ) {
    let [end, bytes] = [start, 0];
    let cut: { at: number; depth: number } | undefined;
    for (; end < lines.length && bytes < room; end++) {
      const [text, line] = [texts[end] as string, lines[end] as number];
      const depth = text.search(/\S/);
      if (bytes > room / 2 && file.kinds[line - 2] === "blank" && depth <= (cut?.depth ?? depth))
        cut = { at: end, depth };
      bytes += text.length + 6;
    }
    if (end < lines.length) end = cut?.at ?? end;
    const text = texts.slice(start, end).join("\n");
    const [from, to] = [lines[start] as number, lines[end - 1] as number];
    parts.push({ path: file.path, from, to, bytes: text.length + 5 * (end - start), digest: digest(text, 12) });
    start = end;
  }
  return parts;
}

export function showPart(file: CodeFile, part: Span): Shown {
  const lines = linesIn(file, part, READ);
  const numbered = compactLines(file, lines).map((text, at) => `${lines[at]} ${text}`);
  return { text: [`## ${file.path}`, ...numbered].join("\n"), repo: file.repo, path: file.path, spans: spansOf(lines) };
}
