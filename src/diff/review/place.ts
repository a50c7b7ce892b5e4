import type { Codebase } from "../../code/codebase.js";
import type { Citation, Finding } from "../../findings/finding.js";
import { type Fault, findingOf } from "../../inquiry/faults.js";
import type { OpenChange } from "../change.js";
import { hunkThatRemoves, linesOf } from "../hunks.js";

export const AXES = ["correctness", "security", "performance", "architecture", "maintainability", "docs"] as const;

/** How far from a changed line a fault of the change may stand. */
const NEAR_LINES = 30;

/** The finding for a fault that quotes a line of the new code or one that was removed, and that rests on the change. */
export function placeFault(
  fault: Fault & { axis: (typeof AXES)[number] },
  change: OpenChange,
  after: Codebase,
  before: Codebase,
): Finding | { dropped: string } {
  const kind = { rule: fault.axis === "docs" ? "contradiction" : fault.axis, domain: fault.axis };
  const [now, then] = [findingOf(fault, after, kind), findingOf(fault, before, kind)];
  const found = "dropped" in now ? (("dropped" in then ? undefined : whereItWas(then, change)) ?? now) : now;
  if ("dropped" in found) return found;
  const removed = fault.also.map((place) => findingOf({ ...fault, ...place }, before, kind));
  const isTied =
    found.evidence.some((cited) => isNearChange(cited, change)) ||
    removed.some((one) => !("dropped" in one) && whereItWas(one, change));
  if (!isTied) return { dropped: "It cites nothing that the change touches." };
  return { ...found, tier: "wrong" };
}

/** A finding on a removed line, put where the line was. */
function whereItWas(finding: Finding, { files }: OpenChange): Finding | undefined {
  const file = files.find(({ oldPath }) => oldPath === finding.path);
  const hunk = file && hunkThatRemoves(file.hunks, finding.line);
  if (!hunk) return undefined;
  const place = { path: file.path, line: Math.max(1, Math.min(hunk.newLine, linesOf(file.text).length)) };
  return { ...finding, ...place, evidence: [{ ...(finding.evidence[0] as Citation), ...place }] };
}

function isNearChange({ repo, path, line }: Citation, { after, files }: OpenChange): boolean {
  const file = repo === after.name ? files.find((one) => one.path === path) : undefined;
  if (file?.status === "renamed" && file.hunks.length === 0) return true;
  return (file?.hunks ?? []).some(
    ({ newLine, added }) => newLine - NEAR_LINES <= line && line <= newLine + added.length + NEAR_LINES,
  );
}
