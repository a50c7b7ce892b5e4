import { groupBy } from "../common/collections.js";
import { plural } from "../common/text.js";
import { ranked } from "../findings/rank.js";
import { countBySeverity } from "../findings/severity.js";
import { code, codeBlock, document, link, prose } from "./markdown-text.js";
import {
  clip,
  fileOf,
  placeOf,
  quoteLines,
  remarksOf,
  type Shown,
  type ShownCitation,
  severitySummary,
} from "./shown.js";

const MAX_BRIEF = 50;
const QUOTED_CITATIONS = 3;
const LINKED_CITATIONS = 5;

/** Findings by file, under headings of the given level. */
export function formatMarkdown(findings: Shown[], { level = 2 } = {}): string {
  if (findings.length === 0) return "No findings.\n";
  const total = `${plural(findings.length, "finding")}: ${severitySummary(countBySeverity(findings))}.`;
  return document([total, ...findingsByFile(findings, level)]);
}

/** Files with the worst findings come first. */
export function findingsByFile(
  findings: Shown[],
  level: number,
  titleOf?: (finding: Shown) => string | undefined,
): string[] {
  const groups = groupBy(ranked(findings), ({ repo, path }) => `${repo}:${path}`);
  return [...groups.values()].flatMap((group) => {
    const first = group[0] as Shown;
    const file = first.path === "" ? prose(fileOf(first)) : code(first.path);
    const title = titleOf?.(first);
    return [`${"#".repeat(level)} ${title ? `${prose(title)} (${file})` : file}`, ...group.map(inFull)];
  });
}

/** One list item, with no code. */
export function inBrief(finding: Shown): string {
  const place = finding.path === "" ? prose(fileOf(finding)) : code(`${finding.path}:${finding.line}`);
  const [citation] = finding.evidence;
  const proof = citation?.url !== undefined && link("code", citation.url);
  const details = [link(place, finding.url), proof, code(finding.id)].filter(Boolean).join(" · ");
  const advice =
    finding.suggestion && finding.status !== "resolved" ? ` Suggestion: ${prose(clip(finding.suggestion, 200))}` : "";
  return `- **${labelOf(finding)}** ${withRemarks(clip(finding.message, 200), finding)}${advice} (${details})`;
}

/** The first of many list items, and a count of the rest. */
export function capped(items: string[]): string {
  const rest = items.length - MAX_BRIEF;
  return [...items.slice(0, MAX_BRIEF), ...(rest > 0 ? [`- And ${rest.toLocaleString("en")} more.`] : [])].join("\n");
}

/** Notes, behind a line that opens on a click. Undefined for none. */
export function foldedNotes(notes: Shown[]): string | undefined {
  if (notes.length === 0) return undefined;
  const list = capped(ranked(notes).map(inBrief));
  return `<details><summary>${plural(notes.length, "note")}</summary>\n\n${list}\n\n</details>`;
}

function labelOf({ severity, tier, status }: Shown): string {
  return [severity, tier, status === "reopened" && status].filter(Boolean).join(", ");
}

function inFull(finding: Shown): string {
  const details = [
    finding.path !== "" && link(`line ${finding.line}`, finding.url),
    prose(finding.rule),
    code(finding.id),
  ];
  const { evidence } = finding;
  const others = evidence
    .slice(QUOTED_CITATIONS, QUOTED_CITATIONS + LINKED_CITATIONS)
    .map((citation) => linkTo(citation, finding));
  const unlisted = evidence.length - QUOTED_CITATIONS - LINKED_CITATIONS;
  const paragraphs = [
    finding.suggestion ? [`Suggestion: ${prose(finding.suggestion)}`] : [],
    ...evidence.slice(0, QUOTED_CITATIONS).map((citation) => quoted(citation, finding)),
    others.length > 0 ? [`Also ${others.join(", ")}${unlisted > 0 ? ` and ${unlisted} more` : ""}.`] : [],
  ].filter((lines) => lines.length > 0);
  const head = `- **${labelOf(finding)}** ${withRemarks(finding.message, finding)} (${details.filter(Boolean).join(" · ")})`;
  return [head, ...paragraphs.map((lines) => lines.map((line) => `  ${line}`).join("\n"))].join("\n\n");
}

function withRemarks(message: string, finding: Shown): string {
  return [message, ...remarksOf(finding)].map(prose).join(" ");
}

function quoted(citation: ShownCitation, finding: Shown): string[] {
  const language = /\.([a-z]{1,6})$/.exec(citation.path)?.[1] ?? "text";
  const quote = citation.quote.trim() === "" ? [] : codeBlock(quoteLines(citation.quote, 8), language);
  return [linkTo(citation, finding), ...quote];
}

function linkTo(citation: ShownCitation, finding: Shown): string {
  return link(code(placeOf(citation, finding)), citation.url);
}
