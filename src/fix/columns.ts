import type { Replacement } from "../findings/replacement.js";

/** The same replacement, with the padding after it adjusted: in reStructuredText a shifted column breaks its table. */
export function keepingColumns(line: string, { from, to }: Replacement): Replacement {
  const [, after] = line.split(from);
  const [, rest = "", gap = ""] = (from !== "" && /^(.*?)( {2,})\S/.exec(after ?? "")) || [];
  const width = gap.length + from.length - to.length;
  if (gap === "" || width < 1) return { from, to };
  return { from: from + rest + gap, to: to + rest + " ".repeat(width) };
}
