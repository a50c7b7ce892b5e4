import { oneLine, plural } from "../common/text.js";
import type { Entry } from "../findings/entry.js";
import { ranked, withoutNotes } from "../findings/rank.js";
import { countBySeverity } from "../findings/severity.js";
import { isNews, type Status } from "../findings/status.js";
import { findingsByFile, foldedNotes, inBrief } from "./markdown.js";
import { document } from "./markdown-text.js";
import { countsOf, describeCounts, sectionsOf } from "./run-facts.js";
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
  statusOf,
} from "./shown.js";
import { forLog, formatText, paint, severityLabel, stdoutTerminal, wrapMessage } from "./terminal.js";

/** The open findings of a workspace as Markdown: the new ones in full, the others briefly, and the notes folded. */
export function renderOpenFindings(findings: (Entry & Shown)[]): string {
  const having = (wanted: Status): Shown[] => findings.filter(({ status }) => status === wanted);
  const sections = sectionsOf({
    new: having("new"),
    reopened: having("reopened"),
    open: having("open"),
    resolved: [],
    dismissed: [],
  });
  const news = findings.filter(isNews);
  return document([
    "# Docs audit",
    `**${describeCounts(countsOf(sections), severitySummary(countBySeverity(news)))}.**`,
    ...(news.length > 0 ? ["## New", ...findingsByFile(news, 3)] : []),
    sections.open.length > 0 && `## Still open\n\n${ranked(sections.open).map(inBrief).join("\n")}`,
    foldedNotes(sections.notes),
  ]);
}

/** Notes are only counted, unless the reader asked for them. */
export function formatList(all: Shown[], { unfold = false } = {}): string {
  const findings = unfold ? all : withoutNotes(all);
  const notes = all.length - findings.length;
  const folded = notes > 0 ? ` Add "--tier note" to see ${plural(notes, "note")}.` : "";
  if (findings.length === 0) return `No findings match.${folded}`;
  const total = `${plural(findings.length, "finding")}: ${severitySummary(countBySeverity(findings))}.`;
  return `${formatText(findings, { ids: true })}\n${total}${folded}`;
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
  const facts = [
    statusOf(finding),
    finding.tier,
    finding.rule,
    scopeTitle(finding.scope),
    `found by a ${finding.origin}`,
  ].filter(Boolean);
  const advice = finding.suggestion ? [`Suggestion: ${finding.suggestion}`] : [];
  const blocks = [
    [`${oneLine(finding.id)}  ${severityLabel(terminal, finding.severity)}  ${dim(facts.join(" · "))}`],
    [finding.message, ...advice, ...remarksOf(finding)].map((text) => wrapMessage(terminal, text, 0)),
    located(finding.path === "" ? fileOf(finding) : `${finding.path}:${finding.line}`, finding.url),
    ...finding.evidence.map((citation) => [
      ...located(placeOf(citation, finding), citation.url),
      ...quoteLines(citation.quote, 40).map((line) => `  ${dim("│")} ${line}`),
    ]),
    finding.history.map((event) => `${dim(event.at.slice(0, 10))}  ${wrapMessage(terminal, describeEvent(event), 12)}`),
  ];
  return forLog(document(blocks.map((lines) => lines.join("\n"))));
}
