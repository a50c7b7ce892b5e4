import path from "node:path";
import { groupBy } from "../common/collections.js";
import { oneLine } from "../common/text.js";
import { isAtLeast, SEVERITIES, type Severity } from "../findings/severity.js";
import type { Digest } from "./digest.js";
import { inBrief } from "./markdown.js";
import { code, document, prose, table } from "./markdown-text.js";
import { describeCounts, describeMode, describeOutcomes, describeUsage } from "./run-facts.js";
import { scopeTitle, severitySummary } from "./shown.js";
import { forLog, formatText, paint, stdoutTerminal, wrapMessage } from "./terminal.js";

const MAX_PRINTED_LINES = 3;
const MAX_PRINTED_AREAS = 12;
const BEYOND_CHECK =
  'A run reports more than "docs-audit check": it also compares each page with its code, and by default runs the rules of "check --level deep".';

/** Whether `--fail-on threshold` fails this audit. */
export function hasNewFindings(digest: Digest, threshold: Severity): boolean {
  return SEVERITIES.some((severity) => isAtLeast(severity, threshold) && digest.new_by_severity[severity] > 0);
}

export function headlineOf(digest: Digest): string {
  const { retired, notes } = digest;
  const counts = describeCounts({ ...digest.findings, retired, notes }, severitySummary(digest.new_by_severity));
  return digest.complete ? `${counts}.` : `The audit is incomplete. ${counts}.`;
}

export function factsOf(digest: Digest): string {
  const facts = [
    `Mode: ${describeMode(digest.mode, digest.model)}`,
    describeOutcomes(digest.pages),
    describeUsage(digest.usage),
  ];
  return `${facts.filter(Boolean).join(". ")}.`;
}

/** New findings beyond the highlights. */
export function unlistedNews({ findings, highlights }: Digest): number {
  return findings.new + findings.reopened - highlights.length;
}

/** What went less than well, as titled lists of at most `limit` plain lines and a count of the rest. */
export function problemsOf({ failures, deferred, warnings, drift }: Digest, limit: number): [string, string[]][] {
  const listed = <Item>(
    { total }: { total: number },
    groups: Item[][],
    lineOf: (group: Item[]) => string,
  ): string[] => {
    const shown = groups.slice(0, limit);
    const rest = total - shown.flat().length;
    return [...shown.map(lineOf), ...(rest > 0 ? [`And ${rest.toLocaleString("en")} more.`] : [])];
  };
  const named = (items: { area: string; page?: string }[]): string => {
    const names = items.map(({ area, page }) => (page === undefined ? `area \`${area}\`` : `\`${page}\``));
    return names.slice(0, 3).join(", ") + (names.length > 3 ? ` and ${names.length - 3} more` : "");
  };
  const singly = (sample: Digest["warnings"]): string[] =>
    listed(
      sample,
      sample.first.map((line) => [line]),
      String,
    );
  const byError = [...groupBy(failures.first, ({ error }) => error).values()];
  const byArea = [...groupBy(deferred.first, ({ area }) => area).values()];
  const lists: [string, string[]][] = [
    ["Failed", listed(failures, byError, (group) => `${named(group)}: ${group[0]?.error}`)],
    ["Deferred by the token budget", listed(deferred, byArea, named)],
    ["Warnings", singly(warnings)],
    ["Manifest drift", singly(drift)],
  ];
  return lists.filter(([, lines]) => lines.length > 0);
}

/** `digest.md`. */
export function renderDigest(digest: Digest): string {
  const fromArtifacts = (file: string): string => code(path.relative(path.dirname(path.dirname(digest.report)), file));
  const rest = unlistedNews(digest);
  const news = [
    ...digest.highlights.map((finding) => inBrief(finding)),
    ...(rest > 0 ? [`- And ${rest.toLocaleString("en")} more.`] : []),
  ];
  const rows = digest.areas.map(({ area, report, findings }) => [
    prose(scopeTitle(area)),
    fromArtifacts(report),
    ...[findings.new + findings.reopened, findings.open, findings.resolved].map(String),
  ]);
  return document([
    "# Docs audit",
    `**${headlineOf(digest)}** ${prose(factsOf(digest))}`,
    news.length > 0 && `## New\n\n${news.join("\n")}`,
    ...problemsOf(digest, Number.POSITIVE_INFINITY).map(
      ([title, lines]) => `## ${title}\n\n${lines.map((line) => `- ${prose(line)}`).join("\n")}`,
    ),
    rows.length > 0 && `## Areas\n\n${table(["Area", "Report", "New", "Still open", "Resolved"], rows, 2)}`,
    `All findings: ${fromArtifacts(digest.report)}`,
  ]);
}

/** What `run` prints. The summary comes last, where the eye is when the output stops. */
export function formatDigest(digest: Digest, terminal = stdoutTerminal()): string {
  const rest = unlistedNews(digest);
  const problems = problemsOf(digest, MAX_PRINTED_LINES).map(([title, lines]) =>
    [
      paint(terminal, title === "Failed" ? "red" : "yellow", title),
      ...lines.map((line) => `  ${wrapMessage(terminal, line, 4)}`),
    ].join("\n"),
  );
  const areas = digest.areas.filter(({ findings }) => findings.new + findings.reopened > 0).slice(0, MAX_PRINTED_AREAS);
  const width = Math.max(0, ...areas.map(({ area }) => scopeTitle(area).length));
  const countOf = (findings: Digest["findings"]): string => (findings.new + findings.reopened).toLocaleString("en");
  const countWidth = Math.max(0, ...areas.map(({ findings }) => countOf(findings).length));
  const reports = areas.map(({ area, findings, report }) => {
    const count = `${countOf(findings).padStart(countWidth)} new`;
    return `  ${oneLine(scopeTitle(area)).padEnd(width)}  ${count}  ${paint(terminal, "dim", nearby(report))}`;
  });
  const hasNews = digest.highlights.length > 0;
  const hasChecks = digest.areas.some(({ area }) => area.startsWith("_checks-"));
  const blocks = [
    formatText(digest.highlights, { terminal, ids: true }).trimEnd(),
    rest > 0 && `And ${rest.toLocaleString("en")} more in the report.`,
    ...problems,
    [paint(terminal, "bold", headlineOf(digest)), ...reports, wrapMessage(terminal, factsOf(digest), 0)].join("\n"),
    hasNews && hasChecks && paint(terminal, "dim", wrapMessage(terminal, BEYOND_CHECK, 0)),
    `Report: ${nearby(digest.report)} ${paint(terminal, "dim", "(docs-audit report --open)")}`,
  ];
  return forLog(document(blocks));
}

function nearby(file: string): string {
  const relative = path.relative(process.cwd(), file);
  return oneLine(relative.startsWith("..") ? file : relative);
}
