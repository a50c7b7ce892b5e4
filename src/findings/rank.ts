import { isAgentNote, isHistory, isOldVersion, isPagePath, isPaperwork } from "../docs/pages.js";
import type { Finding } from "./finding.js";
import { isAtLeast, SEVERITIES, TIERS } from "./severity.js";

const FOR_CONTRIBUTORS = /(^|\/)(\.|contributing\b)/i;

type Rankable = Pick<Finding, "tier" | "severity" | "path" | "page_id">;

export function isNote({ tier }: Pick<Finding, "tier">): boolean {
  return tier === "note";
}

export function withoutNotes<Item extends Pick<Finding, "tier">>(findings: Item[]): Item[] {
  return findings.filter((finding) => !isNote(finding));
}

/** Lower comes first: all else before notes, user docs before other files, then by tier, then by severity. */
export function rankOf(finding: Rankable): number {
  // Releases before tiers stored findings without one.
  const tier = finding.tier ?? (isAtLeast(finding.severity, "high") ? "wrong" : "list");
  const digits = [isNote(finding), isAside(finding), TIERS.indexOf(tier), SEVERITIES.indexOf(finding.severity)];
  return digits.reduce<number>((rank, digit) => rank * 10 + Number(digit), 0);
}

/** The order of every report. Equals keep their order. */
export function ranked<Item extends Rankable>(findings: readonly Item[]): Item[] {
  return findings
    .map((finding) => ({ finding, rank: rankOf(finding) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ finding }) => finding);
}

/** A page that users do not learn the product from. One that a manifest lists is user docs, whatever its name. */
function isAside({ path, page_id }: Rankable): boolean {
  if (page_id !== undefined || !isPagePath(path)) return false;
  return FOR_CONTRIBUTORS.test(path) || [isAgentNote, isHistory, isOldVersion, isPaperwork].some((is) => is(path));
}
