import { oneLine, printable } from "../common/text.js";
import type { Entry, HistoryEvent } from "../findings/entry.js";
import type { Finding } from "../findings/finding.js";
import { scopeOfRepo } from "../findings/scope.js";
import { SEVERITIES, type Severity } from "../findings/severity.js";
import { RETIRED } from "../findings/status.js";

/** What a report can show: a bare finding, or an entry of the ledger. */
export type Shown = Omit<Finding, "evidence"> &
  Partial<
    Pick<Entry, "status" | "scope" | "url" | "dismissal" | "history" | "retired" | "stays_open" | "fix_branch">
  > & {
    evidence: Entry["evidence"];
    /** The private repositories whose part in it is left out. If its own is one, `path` is empty. */
    withheld?: string[];
  };

export type ShownCitation = Entry["evidence"][number];

export function fileOf({ repo, path }: { repo: string; path: string }): string {
  return path === "" ? `A file in ${repo} (private)` : path;
}

/** The repository is named only when it is not the finding's own, so that an editor can open the path. */
export function placeOf({ repo, path, line }: ShownCitation, finding: { repo: string }): string {
  return `${repo === finding.repo ? "" : `${repo}/`}${path}:${line}`;
}

export function scopeTitle(scope: string): string {
  const owner = scopeOfRepo(scope);
  return owner ? `${owner.kind} of ${owner.repo}` : scope;
}

/** Such as "2 high, 5 low". */
export function severitySummary(counts: Record<Severity, number>): string {
  return SEVERITIES.filter((severity) => counts[severity] > 0)
    .map((severity) => `${counts[severity].toLocaleString("en")} ${severity}`)
    .join(", ");
}

/** `resolved` would claim that someone mended it. */
export function statusOf({ status, retired }: Pick<Shown, "status" | "retired">): string | undefined {
  return retired ? "retired" : status;
}

/** What a reader needs beside the message: why it has its status, where its fix is, and what is left out. */
export function remarksOf({ status, history, stays_open, fix_branch, withheld }: Shown): string[] {
  const note = status === "open" ? undefined : history?.findLast(({ event }) => event !== "moved")?.note;
  const repos = withheld?.map((repo) => `\`${repo}\``).join(", ");
  return [
    note && sentence(note),
    status !== "dismissed" && stays_open && `Not confirmed by the last audit. ${stays_open}`,
    fix_branch && `A fix is on the branch \`${fix_branch}\`.`,
    repos && `Details from ${repos} are private.`,
  ].flatMap((remark) => remark || []);
}

export function describeEvent({ event, note }: HistoryEvent): string {
  const what = event === "new" ? "Found." : sentence(event);
  if (note === undefined) return what;
  return event === "grew" || note.startsWith(RETIRED) ? note : `${what} ${sentence(note)}`;
}

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.!?]$/.test(text) ? "" : "."}`;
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
  if (quote.trim() === "") return [];
  const lines = printable(quote).replaceAll("\t", "  ").trimEnd().split("\n");
  const kept = lines.slice(0, limit);
  const indent = Math.min(...kept.map((line) => line.search(/\S/)).filter((column) => column >= 0));
  return [...kept.map((line) => clip(line.slice(indent), 240)), ...(lines.length > limit ? ["…"] : [])];
}

/** A ledger can be edited by hand, so a link is checked where it is written out. */
export function safeUrl(url: string | undefined): string | undefined {
  return url !== undefined && /^https?:\/\/[\w.~:/?#=%-]+$/.test(url) ? url : undefined;
}
