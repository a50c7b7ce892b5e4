import { groupBy, sum } from "../common/collections.js";
import { oneLine, plural } from "../common/text.js";
import type { Finding } from "../findings/finding.js";
import type { NotChecked } from "./index.js";
import type { Summary } from "./summary.js";

export type Format = "text" | "json" | "sarif" | "github" | "markdown";

export interface Outcome {
  findings: Finding[];
  notChecked: NotChecked[];
  summary: Summary;
  /** Leads from the root of the checkout to where the findings' paths start. */
  prefix: string;
}

/** The result for stdout, and for formats that only a program reads, the summary for stderr. */
export async function formatOutcome(format: Format, outcome: Outcome): Promise<{ result: string; aside?: string }> {
  const { findings, notChecked, summary, prefix } = outcome;
  const aside = summaryText(outcome);
  switch (format) {
    case "json":
      return {
        result: (await import("../reports/json.js")).toJson({ version: 1, findings, summary, not_checked: notChecked }),
      };
    case "sarif": {
      const { RULES } = await import("./rules/index.js");
      const descriptions = new Map(RULES.map((rule) => [rule.id, rule.summary]));
      return {
        result: (await import("../reports/sarif.js")).toSarif(findings, {
          descriptions,
          prefixOf: (repo) => (repo === "." ? prefix : ""),
        }),
        aside,
      };
    }
    case "github":
      return { result: (await import("../reports/github.js")).formatGithub(findings, { prefix }), aside };
    case "markdown":
      return { result: await markdownOf(outcome) };
    case "text": {
      const list = (await import("../reports/terminal.js")).formatText(findings);
      return { result: list ? `${list}\n${aside}` : aside };
    }
  }
}

function summaryText(outcome: Outcome): string {
  const scores = scoresOf(outcome.summary).map(([category, score]) => `${category} ${score}`);
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ["", title, ...lines.map((line) => `  ${oneLine(line)}`)] : [];
  return [
    headline(outcome),
    ...(scores.length > 0 ? [`Scores out of 10: ${scores.join(", ")}.`] : []),
    ...section(
      "Fix first:",
      fixesOf(outcome).map((fix, at) => `${at + 1}. ${fix}`),
    ),
    ...section("Not checked:", gapsOf(outcome)),
  ].join("\n");
}

async function markdownOf(outcome: Outcome): Promise<string> {
  const [{ formatMarkdown }, { document, prose, table }] = await Promise.all([
    import("../reports/markdown.js"),
    import("../reports/markdown-text.js"),
  ]);
  const section = (title: string, mark: string, lines: string[]): string[] =>
    lines.length > 0 ? [`## ${title}`, lines.map((line) => `${mark} ${prose(line)}`).join("\n")] : [];
  const scores = scoresOf(outcome.summary);
  return document([
    "# Docs health",
    prose(headline(outcome)),
    scores.length > 0 && table(["Category", "Score out of 10"], scores, 1),
    ...section("Fix first", "1.", fixesOf(outcome)),
    ...(outcome.findings.length > 0 ? ["## Findings", formatMarkdown(outcome.findings, { level: 3 }).trimEnd()] : []),
    ...section("Not checked", "-", gapsOf(outcome)),
  ]);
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

function scoresOf({ scores }: Summary): string[][] {
  return Object.entries(scores).flatMap(([category, score]) => (score === null ? [] : [[category, String(score)]]));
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
