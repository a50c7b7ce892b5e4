import { z } from "zod";
import type { Codebase } from "../code/codebase.js";
import type { Citation, Finding } from "../findings/finding.js";
import { isAtLeast, SEVERITIES } from "../findings/severity.js";
import { loadPrompts } from "../model/prompts.js";
import { withEvidenceOf } from "./faults.js";
import { inquire, type Setting } from "./inquire.js";
import { limitsOf } from "./limits.js";
import { type Lookup, lookupSchema } from "./lookups.js";
import { excerptsIn, runLookups } from "./round.js";
import { explained, idAt, paired, VERDICT_FIELDS } from "./verdicts.js";

const LINES_AROUND = 30;

const REASONS = {
  false: "A second look refuted it.",
  unproven: "A second look could not confirm it.",
  trivial: "A second look found it not worth a change.",
  duplicate: "Another finding says the same.",
} as const;

const schema = z.object({
  verdicts: z.array(
    z.object({
      ...VERDICT_FIELDS,
      verdict: z.enum(["holds", "false", "unproven", "trivial", "duplicate"]),
      same_as: z.string().default(""),
      severity: z.enum(SEVERITIES).default("critical"),
    }),
  ),
});

type Judged = ReturnType<typeof paired<Finding, z.output<typeof schema>["verdicts"][number]>>;

export interface Dropped {
  finding: Finding;
  verdict: keyof typeof REASONS;
  reason: string;
}

/**
 * Has a model that knows nothing of how the findings came about try to refute them. It can lower a severity, and
 * never raise one. `background` is data that it needs to understand them. Throws `ModelError` or `BudgetSpent`.
 */
export async function refute(
  findings: Finding[],
  setting: Setting,
  background?: unknown,
): Promise<{ kept: Finding[]; dropped: Dropped[] }> {
  if (findings.length === 0) return { kept: [], dropped: [] };
  const { codebase, conversation } = setting;
  const { workspace } = conversation.asker;
  const limits = limitsOf(workspace);
  const around = findings.flatMap(({ evidence }) => evidence.map((cited) => readingOf(codebase, cited)));
  const shown = await runLookups(codebase, around, [], limits.lookupBytes);
  const claims = findings.map((finding, index) => ({
    id: idAt(index),
    severity: finding.severity,
    claim: finding.message,
    at: finding.evidence.map((cited) => `${codebase.label(cited)}:${cited.line}`),
  }));
  const code = excerptsIn(shown);
  const input = JSON.stringify({ background, code, claims });
  const instructions = loadPrompts(workspace, "refute.md");
  const opening = { name: "refutation", instructions, input, schema, blank: { verdicts: [] }, limits };
  const { answer } = await inquire(opening, { ...setting, shown });

  return sifted(paired(findings, answer.verdicts));
}

function sifted(judged: Judged): { kept: Finding[]; dropped: Dropped[] } {
  const kept = new Map<string, Finding>();
  for (const [id, { claim, given }] of judged)
    if (given && survivorOf(id, judged) === id)
      kept.set(id, isAtLeast(given.severity, claim.severity) ? claim : { ...claim, severity: given.severity });
  const dropped = [...judged].flatMap(([id, { claim, given }]): Dropped[] => {
    const verdict = given?.verdict ?? "unproven";
    if (verdict === "holds" || kept.has(id)) return [];
    const twinId = survivorOf(id, judged) ?? "";
    const twin = kept.get(twinId);
    if (twin) kept.set(twinId, withEvidenceOf(twin, claim));
    return [{ finding: claim, verdict, reason: explained(REASONS[verdict], given?.reason) }];
  });
  return { kept: [...kept.values()], dropped };
}

/** The claim that speaks for this one. To call it a duplicate says that the other holds, so of a ring the first stays. */
function survivorOf(id: string, judged: Judged, way: string[] = []): string | undefined {
  if (way.includes(id)) return [...judged.keys()].find((one) => way.includes(one, way.indexOf(id)));
  const given = judged.get(id)?.given;
  if (given?.verdict === "duplicate") return survivorOf(given.same_as, judged, [...way, id]);
  return given?.verdict === "holds" ? id : undefined;
}

function readingOf(codebase: Codebase, cited: Citation): Lookup {
  const [from, to] = [cited.line - LINES_AROUND, cited.line + LINES_AROUND];
  // That shelf shows every kind of line.
  return lookupSchema.parse({ tool: "read", path: codebase.label(cited), from, to, in: "tests" });
}
