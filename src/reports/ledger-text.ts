import { oneLine, plural } from "../common/text.js";
import type { Entry } from "../findings/entry.js";
import { bySeverity, countBySeverity } from "../findings/severity.js";
import { isNews } from "../findings/status.js";
import { findingsByFile, inBrief } from "./markdown.js";
import { document } from "./markdown-text.js";
import { describeCounts } from "./run-facts.js";
import {
  clip,
  describeEvent,
  fileOf,
  placeOf,
  quoteLines,
  remarksOf,
  type Shown,
  safeUrl,
  scopeTitle,
  severitySummary,
} from "./shown.js";
import { forLog, formatText, paint, severityLabel, stdoutTerminal, wrapMessage } from "./terminal.js";

/** The open findings of a workspace as Markdown: the new ones in full, the others briefly. */
export function renderOpenFindings(findings: (Entry & Shown)[]): string {
  const news = findings.filter(isNews);
  const open = findings.filter((finding) => !isNews(finding)).sort(bySeverity);
  const reopened = news.filter(({ status }) => status === "reopened").length;
  const counts = { new: news.length - reopened, reopened, open: open.length, resolved: 0 };
  return document([
    "# Docs audit",
    `**${describeCounts(counts, severitySummary(countBySeverity(news)))}.**`,
    ...(news.length > 0 ? ["## New", ...findingsByFile(news, 3)] : []),
    open.length > 0 && `## Still open\n\n${open.map(inBrief).join("\n")}`,
  ]);
}

export function formatList(findings: Shown[]): string {
  if (findings.length === 0) return "No findings match.";
  const total = `${plural(findings.length, "finding")}: ${severitySummary(countBySeverity(findings))}.`;
  return `${formatText(findings, { ids: true })}\n${total}`;
}

/** One line each, to confirm a change. */
export function formatStatuses(findings: Shown[]): string {
  return findings
    .map(({ id, status, dismissal, message }) =>
      oneLine(`${id} is ${status}${dismissal?.until ? ` until ${dismissal.until}` : ""}: ${clip(message, 100)}`),
    )
    .join("\n");
}

/** All that the ledger knows of one finding, for a terminal. */
export function formatEntry(finding: Entry & Shown, terminal = stdoutTerminal()): string {
  const dim = (text: string): string => paint(terminal, "dim", oneLine(text));
  const located = (place: string, url: string | undefined): string[] => [
    paint(terminal, "bold", oneLine(place)),
    ...(safeUrl(url) === undefined ? [] : [dim(`${url}`)]),
  ];
  const facts = [finding.status, finding.rule, scopeTitle(finding.scope), `found by a ${finding.origin}`];
  const blocks = [
    [`${oneLine(finding.id)}  ${severityLabel(terminal, finding.severity)}  ${dim(facts.join(" · "))}`],
    [finding.message, ...remarksOf(finding)].map((text) => wrapMessage(terminal, text, 0)),
    located(finding.path === "" ? fileOf(finding) : `${finding.path}:${finding.line}`, finding.url),
    ...finding.evidence.map((citation) => [
      ...located(placeOf(citation, finding), citation.url),
      ...quoteLines(citation.quote, 40).map((line) => `  ${dim("│")} ${line}`),
    ]),
    finding.history.map((event) => `${dim(event.at.slice(0, 10))}  ${wrapMessage(terminal, describeEvent(event), 12)}`),
  ];
  return forLog(document(blocks.map((lines) => lines.join("\n"))));
}
