import { z } from "zod";
import { citationSchema, findingSchema } from "../findings/finding.js";

const NAMES_IN_MESSAGE = 8;
const COUNTS = ["", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];

/** One rule finding: sibling names that a page should mention, or one name that it is wrong about. */
export const nameGroupSchema = z.object({
  /** Unique in an audit, and the same while names join and leave the group. */
  key: z.string(),
  rule: z.string(),
  owner: z.string(),
  /** What the names are, such as "option". */
  noun: z.string(),
  names: z.array(z.string()),
  /** What the page writes before each name, such as `APP_`. */
  prefix: z.string().optional(),
  /** For each name, another page that has it. Empty when no page does. */
  otherPages: z.array(z.string()),
  /** Too unsure to report. A model is asked about it, and without one it is not shown. */
  isLead: z.literal(true).optional(),
  severity: findingSchema.shape.severity,
  tier: findingSchema.shape.tier,
  message: z.string(),
  /** The line of the page that is wrong, or where they would fit. */
  line: z.int(),
  evidence: z.array(citationSchema),
  /** For each citation, which of `names` it is for. */
  citedNames: z.array(z.string()),
  replacement: findingSchema.shape.replacement,
});

export type NameGroup = z.output<typeof nameGroupSchema>;

/** The same finding about only some of its names. At least one of `kept` must be among them. */
export function narrowGroup(group: NameGroup, kept: string[]): NameGroup {
  if (group.names.every((name) => kept.includes(name))) return group;
  const forKept = <Item>(items: Item[], names: string[]): Item[] =>
    items.filter((_, index) => kept.includes(names[index] as string));
  const narrowed = {
    ...group,
    names: forKept(group.names, group.names),
    otherPages: forKept(group.otherPages, group.names),
    evidence: forKept(group.evidence, group.citedNames),
    citedNames: forKept(group.citedNames, group.citedNames),
  };
  return { ...narrowed, message: messageOf(narrowed) };
}

export function messageOf({
  owner,
  noun,
  names,
  prefix = "",
  otherPages: [otherPage],
}: Pick<NameGroup, "owner" | "noun" | "names" | "prefix" | "otherPages">): string {
  const isOne = names.length === 1;
  const things = `${COUNTS[names.length] ?? names.length} ${noun}${isOne ? "" : "s"}`;
  const shown = names.slice(0, NAMES_IN_MESSAGE).map((name) => `\`${prefix}${name}\``);
  const list = shown.join(", ") + (names.length > shown.length ? ` and ${names.length - shown.length} more` : "");
  const pointer = otherPage ? ` ${otherPage} mentions ${isOne ? "it" : shown[0]}.` : "";
  if (owner)
    return `\`${owner}\` has ${things} that ${otherPage ? "this page leaves out" : "the docs never mention"}: ${list}.${pointer}`;
  return `${otherPage ? "This page leaves out" : "The docs never mention"} ${isOne ? `the ${noun}` : `${things}:`} ${list}.${pointer}`;
}
