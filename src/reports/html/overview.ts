import type { Entry } from "../../findings/entry.js";
import type { Scoring } from "../../workspace/code-state.js";
import type { Coverage, Usage } from "../../workspace/runs.js";
import type { Outcome } from "../run-facts.js";
import type { Shown } from "../shown.js";

/** A page as of its last visit. */
export interface PageRow {
  /** Empty in a private repository. */
  path: string;
  title: string;
  outcome: Outcome;
  /** When that outcome was reached. */
  at?: string;
  /** Whether any source bears on it. */
  hasCode: boolean;
  /** Absent unless a model reviewed it. */
  coverage?: Coverage;
  usage?: Usage;
  openFindings: number;
}

export interface AuditRow {
  at: string;
  mode: string;
  areas: number;
  pages: Record<Outcome, number>;
  usage: Usage;
}

export interface CodeReport {
  repo: string;
  /** Oldest first. */
  scorings: Scoring[];
}

/** All that the HTML report shows. Whatever is private has been taken out. */
export interface Overview {
  findings: (Entry & Shown)[];
  areas: { name: string; pages: PageRow[] }[];
  /** Newest first. */
  audits: AuditRow[];
  /** The repositories whose code has been audited. */
  code?: CodeReport[];
  failures: string[];
  warnings: string[];
  includesPrivate: boolean;
}
