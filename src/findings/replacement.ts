import type { Finding } from "./finding.js";

export type Replacement = NonNullable<Finding["replacement"]>;

/** The replacement in a form that has one place on the line; undefined when it has none, or several. */
export function placedOn(line: string, { from, to }: Replacement): Replacement | undefined {
  // A link's text often repeats its target.
  const lead = ["", "](", "<", '"'].find((before) => line.split(before + from).length === 2);
  return lead === undefined ? undefined : { from: lead + from, to: lead + to };
}
