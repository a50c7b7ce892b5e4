import { z } from "zod";
import type { Codebase } from "../code/codebase.js";
import { oneLine, squash } from "../common/text.js";
import type { Finding } from "../findings/finding.js";
import { findingId } from "../findings/identity.js";
import { likeness, SAME_FACT, subjectOf } from "../findings/likeness.js";
import { bySeverity, SEVERITIES } from "../findings/severity.js";
import { redact } from "../repos/redact.js";
import { cite } from "./quotes.js";

const MAX_TEXT_LENGTH = 1000;
const MAX_CITATIONS = 5;

const placeSchema = z.object({ path: z.string(), line: z.number().default(1), quote: z.string() });

/** What a model says is wrong with a piece of code. */
export const faultSchema = z.object({
  ...placeSchema.shape,
  /** Other lines that the argument rests on. */
  also: z.array(placeSchema).default([]),
  message: z.string(),
  /** A concrete way to fail, or a cost. */
  failure: z.string(),
  suggestion: z.string().default(""),
  severity: z.enum(SEVERITIES),
});

export type Fault = z.output<typeof faultSchema>;

/** The finding for a fault whose quote stands in the file that it names, or else why there is none. */
export function findingOf(
  fault: Fault,
  codebase: Codebase,
  kind: Pick<Finding, "rule" | "domain">,
): Finding | { dropped: string } {
  const citeAt = ({ path, quote, line }: z.output<typeof placeSchema>): ReturnType<typeof cite> =>
    path.trim() === "" ? undefined : cite(codebase.files(codebase.find(path)), quote, line);
  const place = citeAt(fault);
  if (!place) return { dropped: "Its quote is not in the file that it names." };
  if (!squash(fault.message) || !squash(fault.failure)) return { dropped: "It names no way to fail and no cost." };
  const { repo, path, line, quote } = place;
  const message = `${asText(fault.message)} ${asText(fault.failure)}`;
  return {
    id: findingId(kind.rule, repo, path, squash(quote)),
    ...kind,
    ...{ severity: fault.severity, origin: "model", message, repo, path, line, names: [] },
    evidence: [place, ...fault.also.slice(0, MAX_CITATIONS - 1).flatMap((other) => citeAt(other) ?? [])],
    ...(squash(fault.suggestion) && { suggestion: asText(fault.suggestion) }),
  };
}

/** One finding for each fault, however many reviews met it. The worst speaks for the others. */
export function mergeDuplicates(findings: Finding[]): Finding[] {
  const kept: { finding: Finding; subject: ReturnType<typeof subjectOf> }[] = [];
  for (const finding of findings.toSorted(bySeverity)) {
    // Reviews of different sides give one fault different rules, and a shared line alone does not make one fault.
    const subject = { ...subjectOf(finding), rule: String(kept.length) };
    const twin = kept.find(
      (other) =>
        other.finding.id === finding.id ||
        (other.finding.repo === finding.repo &&
          other.finding.path === finding.path &&
          likeness(other.subject, subject) >= SAME_FACT + 1),
    );
    if (twin) twin.finding = withEvidenceOf(twin.finding, finding);
    else kept.push({ finding, subject });
  }
  return kept.map(({ finding }) => finding);
}

export function withEvidenceOf(finding: Finding, twin: Finding): Finding {
  const places = new Map([...finding.evidence, ...twin.evidence].map((one) => [`${one.path}:${one.line}`, one]));
  // Whoever speaks for a security fault, its fix must still wait for a person.
  const side = twin.domain === "security" && {
    domain: twin.domain,
    ...(finding.tier === "list" && { tier: twin.tier }),
  };
  return { ...finding, ...side, evidence: [...places.values()].slice(0, MAX_CITATIONS) };
}

function asText(text: string): string {
  const line = redact(oneLine(text)).slice(0, MAX_TEXT_LENGTH);
  return /[.!?]$/.test(line) ? line : `${line}.`;
}
