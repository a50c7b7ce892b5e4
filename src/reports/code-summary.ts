import { groupBy } from "../common/collections.js";
import type { Entry } from "../findings/entry.js";
import type { Finding } from "../findings/finding.js";
import { withoutNotes } from "../findings/rank.js";
import { scopeOfCode } from "../findings/scope.js";
import { bySeverity } from "../findings/severity.js";
import { readCodeState, type Scoring } from "../workspace/code-state.js";
import type { Workspace } from "../workspace/workspace.js";
import type { CodeReport } from "./html/overview.js";

const MAX_TOP = 20;
const MAX_FILES = 10;
const EFFORTS = ["small", "medium", "large"];

type Rated = Pick<Finding, "path" | "severity" | "tier" | "effort" | "domain">;

export interface TroubledFile {
  path: string;
  domains: string[];
  findings: number;
}

/** The worst first, and among equals the quickest to mend. */
export function topFindings<Item extends Rated>(findings: Item[]): Item[] {
  const effortOf = ({ effort = "medium" }: Item): number => EFFORTS.indexOf(effort);
  return withoutNotes(findings)
    .sort((a, b) => bySeverity(a, b) || effortOf(a) - effortOf(b))
    .slice(0, MAX_TOP);
}

/** The files that several domains point at. */
export function troubledFiles(findings: Rated[]): TroubledFile[] {
  return [...groupBy(withoutNotes(findings), ({ path }) => path)]
    .map(([path, own]) => ({
      path,
      domains: [...new Set(own.flatMap(({ domain }) => domain ?? []))].sort(),
      findings: own.length,
    }))
    .filter(({ path, domains }) => path !== "" && domains.length > 1)
    .sort((a, b) => b.domains.length - a.domains.length || b.findings - a.findings)
    .slice(0, MAX_FILES);
}

/** The scorings that can be compared with the last, which is among them. A model finds more than rules do. */
export function trendOf(scorings: Scoring[]): Scoring[] {
  return scorings.filter(({ mode }) => mode === scorings.at(-1)?.mode);
}

/** Such as "+0.4". Empty for no change, or nothing to compare. */
export function changeOf(now: number | null | undefined, before: number | null | undefined): string {
  if (typeof now !== "number" || typeof before !== "number" || now === before) return "";
  return `${now > before ? "+" : "−"}${Math.abs(now - before).toFixed(1)}`;
}

export function percent(share: number): string {
  // Shares come in thousandths, and 0.29 * 100 is just under 29.
  return share > 0 && share < 0.01 ? "under 1%" : `${Math.floor(Math.round(share * 1000) / 10)}%`;
}

/** The repositories whose code has been audited, each with its scores. */
export function codeReports(workspace: Workspace, entries: Entry[]): CodeReport[] {
  return [...workspace.repos.keys()]
    .map((repo) => ({ repo, scorings: readCodeState(workspace, repo).scorings }))
    .filter(({ repo, scorings }) => scorings.length > 0 || entries.some(({ scope }) => scope === scopeOfCode(repo)));
}
