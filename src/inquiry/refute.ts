import { z } from "zod";
import type { Codebase } from "../code/codebase.js";
import { oneLine } from "../common/text.js";
import type { Citation, Finding } from "../findings/finding.js";
import { isAtLeast, SEVERITIES } from "../findings/severity.js";
import { loadPrompts } from "../model/prompts.js";
import { withEvidenceOf } from "./faults.js";
import { inquire, type Setting } from "./inquire.js";
import { limitsOf } from "./limits.js";
import { type Lookup, lookupSchema } from "./lookups.js";
import { excerptsIn, runLookups } from "./round.js";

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
      id: z.string(),
      reason: z.string().default(""),
      verdict: z.enum(["holds", "false", "unproven", "trivial", "duplicate"]),
      same_as: z.string().default(""),
      severity: z.enum(SEVERITIES).default("critical"),
    }),
  ),
});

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
    id: String(index + 1),
    severity: finding.severity,
    claim: finding.message,
    at: finding.evidence.map((cited) => `${codebase.label(cited)}:${cited.line}`),
  }));
  const code = excerptsIn(shown);
  const input = JSON.stringify({ background, code, claims });
  const instructions = loadPrompts(workspace, "refute.md");
  const opening = { name: "refutation", instructions, input, schema, blank: { verdicts: [] }, limits };
  const { answer } = await inquire(opening, { ...setting, shown });

  const verdicts = new Map(answer.verdicts.map((verdict) => [verdict.id, verdict]));
  const kept = new Map<string, Finding>();
  for (const [index, finding] of findings.entries()) {
    const given = verdicts.get(String(index + 1));
    if (given?.verdict !== "holds") continue;
    kept.set(
      given.id,
      isAtLeast(given.severity, finding.severity) ? finding : { ...finding, severity: given.severity },
    );
  }
  const dropped = findings.flatMap((finding, index): Dropped[] => {
    const { verdict = "unproven", reason = "", same_as = "" } = verdicts.get(String(index + 1)) ?? {};
    if (verdict === "holds") return [];
    const twin = verdict === "duplicate" && kept.get(same_as);
    if (twin) kept.set(same_as, withEvidenceOf(twin, finding));
    return [{ finding, verdict, reason: `${REASONS[verdict]} ${oneLine(reason)}`.trim() }];
  });
  return { kept: [...kept.values()], dropped };
}

function readingOf(codebase: Codebase, cited: Citation): Lookup {
  const [from, to] = [cited.line - LINES_AROUND, cited.line + LINES_AROUND];
  // That shelf shows every kind of line.
  return lookupSchema.parse({ tool: "read", path: codebase.label(cited), from, to, in: "tests" });
}
