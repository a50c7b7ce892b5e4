import { digest } from "../common/hash.js";
import { fencedSpans } from "../docs/lines.js";

const LINK_TARGET = /(?<=\])\((?:https?:|[./#])[^()\s]*\)|<a (?:id|name)="[^"\n]*"><\/a>/g;

/** The same after rewrapping, reindenting or realigning a table. */
export function contentDigest(text: string): string {
  return digest(
    text
      .replace(/^[ \t>]+/gm, "")
      .replace(/-{3,}/g, "---")
      .replace(/\s+/g, ""),
    8,
  );
}

/** At most two spaces for each level of indentation: the same structure and lines in fewer bytes. */
function outdent(text: string): string {
  if (!text.includes("\n")) return text.trim();
  const lines = text.split("\n");
  const depths: number[] = [];
  const depthOf = (line: string): number => line.search(/\S/);
  for (const line of lines) {
    const depth = depthOf(line);
    if (depth >= 0 && !depths.includes(depth)) depths.push(depth);
  }
  const least = depths.sort((a, b) => a - b)[0] as number;
  const outdented = (line: string): string => {
    const depth = depthOf(line);
    return depth < 0 ? "" : " ".repeat(Math.min(depth - least, 2 * depths.indexOf(depth))) + line.trim();
  };
  return lines.map(outdented).join("\n");
}

/** A page without the indentation of its samples, the padding of its tables and the targets of its links, line for line. */
export function compactPage(text: string): string {
  const edges = [0, ...fencedSpans(text).flatMap(({ start, end }) => [start, end])];
  const unpadded = (row: string): string => row.replace(/ {2,}/g, " ").replace(/-{4,}/g, "---");
  return edges
    .map((start, index) => text.slice(start, edges[index + 1]))
    .map((piece, index) => (index % 2 ? outdent(piece) : piece.replace(/^\|.*/gm, unpadded).replace(LINK_TARGET, "")))
    .join("");
}
