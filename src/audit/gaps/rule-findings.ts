import { z } from "zod";
import type { Finding } from "../../findings/finding.js";
import { findingId } from "../../findings/identity.js";
import { type NameGroup, narrowGroup } from "../../names/index.js";
import type { Review } from "./questions.js";

/** Where in the docs a page's findings belong. */
export const placeSchema = z.object({ repo: z.string(), path: z.string(), area: z.string(), page_id: z.string() });

export type Place = z.output<typeof placeSchema>;

export function ruleFinding(group: NameGroup, place: Place): Finding {
  const { key, rule, severity, tier, message, line, names, owner, evidence, replacement } = group;
  const finding = { rule, severity, ...(tier && { tier }), origin: "rule" as const, message, ...place, line };
  return { id: findingId(rule, key), ...finding, names, owner, evidence, ...(replacement && { replacement }) };
}

/** What a reviewer leaves of a candidate. With no verdict it stands, as it would without a model. */
export function confirmed(group: NameGroup, verdicts: Review["candidates"]): NameGroup | undefined {
  const given = verdicts.find(({ id }) => id === group.key);
  if (given?.verdict === "reject") return undefined;
  const kept = group.names.filter((name) => given?.names.includes(name));
  return kept.length > 0 ? narrowGroup(group, kept) : group;
}
