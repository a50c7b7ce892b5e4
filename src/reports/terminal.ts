import { groupBy } from "../common/collections.js";
import { oneLine } from "../common/text.js";
import { isNote, ranked } from "../findings/rank.js";
import type { Severity } from "../findings/severity.js";
import { clip, fileOf, placeOf, quoteLines, remarksOf, type Shown, statusOf } from "./shown.js";

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
} as const;
const SEVERITY_STYLES = { critical: "red", high: "red", medium: "yellow", low: "dim" } as const;

interface Terminal {
  color: boolean;
  /** Infinite when the output is not a terminal, so that each message stays on one line. */
  columns: number;
}

export function stdoutTerminal(): Terminal {
  const { stdout } = process;
  return stdout.isTTY
    ? { color: stdout.hasColors(), columns: Math.min(Math.max(stdout.columns || 80, 50), 120) }
    : { color: false, columns: Number.POSITIVE_INFINITY };
}

export function paint({ color }: Terminal, style: keyof typeof CODES, text: string): string {
  return color && text ? `\u001B[${CODES[style][0]}m${text}\u001B[${CODES[style][1]}m` : text;
}

export function severityLabel(terminal: Terminal, severity: Severity, width = 0): string {
  return paint(terminal, SEVERITY_STYLES[severity], severity.padEnd(width));
}

/** A CI runner obeys a printed line that starts with `::` or holds `##[`. A word joiner, which has no width, stops it. */
export function forLog(text: string): string {
  return text.replace(/^( *:)(?=:)|##(?:vso)?(?=\[)/gm, "$&\u2060");
}

/** A message wrapped to fit after `indent` columns, with its code picked out. */
export function wrapMessage(terminal: Terminal, message: string, indent: number): string {
  let column = indent;
  const words = oneLine(message)
    .split(" ")
    .map((word, at) => {
      const breaks = at > 0 && column + 1 + word.length > terminal.columns;
      column = (breaks ? indent : column + Number(at > 0)) + word.length;
      return at === 0 ? word : `${breaks ? `\n${" ".repeat(indent)}` : " "}${word}`;
    });
  return words.join("").replace(/`[^`]+`/g, (span) => paint(terminal, "cyan", span));
}

interface TextOptions {
  terminal?: Terminal;
  /** Show each finding's id and status, for those that are in the ledger. */
  ids?: boolean;
}

/** Findings by file, each with its first citation. Files with the worst findings come first. Empty for none. */
export function formatText(findings: Shown[], { terminal = stdoutTerminal(), ids = false }: TextOptions = {}): string {
  const lineWidth = findings.reduce((most, { line }) => Math.max(most, String(line).length), 1);
  const severityWidth = findings.reduce((most, { severity }) => Math.max(most, severity.length), 1);
  const indent = 2 + lineWidth + 2 + severityWidth + 2;
  const describe = (finding: Shown): string => {
    const line = paint(terminal, "dim", String(finding.line || "").padStart(lineWidth));
    const tags = oneLine(
      [finding.tier, finding.rule, ...(ids ? [statusOf(finding), finding.id] : [])].filter(Boolean).join(" · "),
    );
    const message = wrapMessage(terminal, finding.message, indent);
    const lastLine = oneLine(message.slice(message.lastIndexOf("\n") + 1));
    const margin = `\n${" ".repeat(indent)}`;
    const gap = indent + lastLine.length + 2 + tags.length > terminal.columns ? margin : "  ";
    const [citation] = finding.evidence;
    const proof =
      citation && `${oneLine(placeOf(citation, finding))}  ${quoteLines(citation.quote.trim(), 1)[0] ?? ""}`.trimEnd();
    const room = Math.min(terminal.columns - indent, 160);
    const asides = [
      ...(finding.suggestion ? [`Suggestion: ${finding.suggestion}`] : []),
      ...remarksOf({ ...finding, withheld: undefined }),
    ];
    return [
      `  ${line}  ${severityLabel(terminal, finding.severity, severityWidth)}  ${message}${gap}${paint(terminal, "dim", tags)}`,
      ...(proof ? [paint(terminal, "dim", clip(proof, Math.max(room, placeOf(citation, finding).length + 1)))] : []),
      ...asides.map((text) => wrapMessage(terminal, text, indent)),
    ].join(margin);
  };
  const groups = groupBy(ranked(findings), ({ repo, path }) => `${repo}:${path}`);
  return [...groups.values()]
    .map((group) => {
      const heading = paint(terminal, "bold", oneLine(fileOf(group[0] as Shown)));
      return forLog(`${[heading, ...inReadingOrder(group).map(describe)].join("\n")}\n`);
    })
    .join("\n");
}

/** Within a file: what is wrong, then the rest, then notes; each by line. */
function inReadingOrder(findings: Shown[]): Shown[] {
  const partOf = (finding: Shown): number => Number(isNote(finding)) - Number(finding.tier === "wrong");
  return findings.toSorted((a, b) => partOf(a) - partOf(b) || a.line - b.line);
}
