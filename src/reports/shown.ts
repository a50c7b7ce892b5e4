import { oneLine, printable } from "../common/text.js";
import type { Entry } from "../findings/entry.js";
import type { Finding } from "../findings/finding.js";
import { SEVERITIES, type Severity } from "../findings/severity.js";

/** What a report can show: a bare finding, or an entry of the ledger. */
export type Shown = Finding &
  Partial<Pick<Entry, "status" | "scope" | "url" | "dismissal" | "history">> & {
    evidence: Entry["evidence"];
    /** The private repositories whose part in it is left out. If its own is one, `path` is empty. */
    withheld?: string[];
  };

export type ShownCitation = Entry["evidence"][number];

export function fileOf({ repo, path }: { repo: string; path: string }): string {
  return path === "" ? `A file in ${repo} (private)` : path;
}

export function placeOf({ repo, path, line }: ShownCitation): string {
  return `${repo}/${path}:${line}`;
}

export function scopeTitle(scope: string): string {
  return scope.replace(/^_checks-(.*)/, "checks of $1");
}

/** Such as "2 high, 5 low". */
export function severitySummary(counts: Record<Severity, number>): string {
  return SEVERITIES.filter((severity) => counts[severity] > 0)
    .map((severity) => `${counts[severity].toLocaleString("en")} ${severity}`)
    .join(", ");
}

/** Why a finding that was known is news again. */
export function newsNote({ status, history }: Shown): string | undefined {
  return status === "new" || status === "reopened"
    ? history?.findLast(({ event }) => event !== "moved")?.note
    : undefined;
}

/** A message as its prose and code parts in turn, starting with prose. */
export function splitCode(message: string): string[] {
  return oneLine(message).split(/`([^`]+)`/);
}

export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

/** The first lines of a quote, without their common indentation. */
export function quoteLines(quote: string, limit: number): string[] {
  const lines = printable(quote).replaceAll("\t", "  ").trimEnd().split("\n");
  const kept = lines.slice(0, limit);
  const indent = Math.min(...kept.map((line) => line.search(/\S/)).filter((column) => column >= 0));
  return [...kept.map((line) => clip(line.slice(indent), 240)), ...(lines.length > limit ? ["…"] : [])];
}

/** A ledger can be edited by hand, so a link is checked where it is written out. */
export function safeUrl(url: string | undefined): string | undefined {
  return url !== undefined && /^https?:\/\/[\w.~:/?#=%-]+$/.test(url) ? url : undefined;
}
