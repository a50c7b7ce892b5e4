import { groupBy, sum } from "../common/collections.js";
import { plural } from "../common/text.js";
import type { Finding } from "../findings/finding.js";
import type { Printout } from "../reports/formats.js";
import type { NotChecked } from "./index.js";
import { RULES } from "./rules/index.js";
import type { Summary } from "./summary.js";

export interface Outcome {
  findings: Finding[];
  notChecked: NotChecked[];
  summary: Summary;
  /** Leads from the root of the checkout to where the findings' paths start. */
  prefix: string;
}

export function printoutOf(outcome: Outcome): Printout {
  const { findings, notChecked, summary, prefix } = outcome;
  return {
    findings,
    json: { summary, not_checked: notChecked },
    title: "Docs health",
    headline: headline(outcome),
    scores: Object.entries(summary.scores).flatMap(([category, score]) => (score === null ? [] : [[category, score]])),
    shortlist: { title: "Fix first", lines: fixesOf(outcome) },
    sections: [{ title: "Not checked", lines: gapsOf(outcome) }],
    descriptions: new Map(RULES.map((rule) => [rule.id, rule.summary])),
    prefixOf: (repo) => (repo === "." ? prefix : ""),
  };
}

function headline({ findings, summary }: Outcome): string {
  if (summary.pages === 0 && findings.length === 0) return "No pages to check.";
  const counts = Object.entries(summary.counts).flatMap(([severity, count]) =>
    count > 0 ? `${count} ${severity}` : [],
  );
  const noun = summary.in_baseline > 0 ? "new finding" : "finding";
  const found = findings.length > 0 ? `${plural(findings.length, noun)} (${counts.join(", ")})` : `No ${noun}s`;
  const read = summary.generators.length > 0 ? `, read as ${summary.generators.join(" and ")}` : "";
  return `${found} in ${plural(summary.pages, "page")}${read}.${summary.in_baseline > 0 ? ` The baseline has ${summary.in_baseline} more.` : ""}`;
}

/** A short list needs no shortlist. */
function fixesOf({ findings, summary }: Outcome): string[] {
  if (findings.length <= summary.first_fixes.length) return [];
  return summary.first_fixes.map(
    ({ message, path, line, count }) => `${message} (${path}:${line}${count > 1 ? ` and ${count - 1} more` : ""})`,
  );
}

function gapsOf({ notChecked, summary }: Outcome): string[] {
  const skipped = [...groupBy(summary.skipped, ({ why }) => why)].map(
    ([why, rules]) => `${rules.map(({ rule }) => rule).join(", ")}: ${why}.`,
  );
  const groups = [...groupBy(notChecked, ({ rule, why }) => `${rule} ${why}`).values()].sort(
    (a, b) => b.length - a.length,
  ) as [NotChecked, ...NotChecked[]][];
  const listed = groups
    .slice(0, 5)
    .map(
      ({ 0: { rule, why, path, line }, length }) =>
        `${rule}: ${why} (${path}:${line}${length > 1 ? ` and ${length - 1} more` : ""}).`,
    );
  const rest = sum(groups.slice(5), (group) => group.length);
  return [...skipped, ...listed, ...(rest > 0 ? [`${rest} more; \`--format json\` lists all.`] : [])];
}
