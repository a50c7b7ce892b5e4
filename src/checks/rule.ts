import type { Corpus } from "../docs/corpus.js";
import type { Page } from "../docs/markdown/page.js";
import type { Tree } from "../docs/tree.js";
import type { Citation, Tier } from "../findings/finding.js";
import type { Severity } from "../findings/severity.js";
import type { CheckRuleId } from "../workspace/config/check-defaults.js";
import type { ChecksConfig } from "../workspace/config/checks.js";
import type { History } from "./history.js";
import type { Packages } from "./packages.js";
import type { Replacement } from "./replacement.js";

const MAX_LINES = 8;

export const CATEGORIES = ["links", "facts", "freshness", "content", "lifecycle"] as const;

export type Category = (typeof CATEGORIES)[number];

export interface SourceRepo {
  name: string;
  root: string;
}

/** By page, the source files that it describes. */
export type MappedSources = ReadonlyMap<string, { repo: SourceRepo; paths: string[] }[]>;

export interface Context {
  /** The repository of the docs. */
  repo: SourceRepo;
  /** The repositories of the code, that of the docs among them. */
  sources: SourceRepo[];
  mappedSources: MappedSources;
  config: ChecksConfig;
  cacheFolder: string | undefined;
  corpus: Corpus;
  tree: Tree;
  packages: Packages;
  /** The pages to report on. */
  pages: Page[];
  history(repo: SourceRepo): Promise<History>;
  treeOf(repo: SourceRepo): Tree;
  /** Lets other work run, and throws once the check is cancelled. Long loops await it. */
  pause(): Promise<void>;
  signal: AbortSignal | undefined;
  /** Says that the rule could not see everything, so that what it no longer reports is not taken as mended. */
  incomplete(why: string): void;
}

export interface Report {
  path: string;
  line: number;
  /** What is at fault, such as a URL. With the rule and the path it is the finding's identity. */
  subject: string;
  /** For `notChecked`, the reason: a clause that starts in lower case. */
  message: string;
  notChecked?: true;
  /** Another file or URL whose change can bring this about; `--since` then reports it on a page that did not change. */
  cause?: string;
  names?: string[];
  evidence?: Citation[];
  /** Only where there is one right answer. */
  replacement?: Replacement;
}

export interface Rule {
  id: CheckRuleId;
  category: Category;
  severity: Severity;
  /** An audit folds a `note`, and does not announce it. */
  tier: Tier;
  level: "quick" | "deep";

  summary: string;
  /** What it reports, what it lets pass, and why. */
  details: string;
  fix: string;
  /** Whether the config gives it anything to do. */
  isWanted?(config: ChecksConfig): boolean;
  checkPage?(page: Page, context: Context): Iterable<Omit<Report, "path">>;
  checkAll?(context: Context): AsyncIterable<Report> | Iterable<Report>;
}

/** Text from a page as code in a message. */
export function quoted(text: string): string {
  const bare = text.replaceAll("`", "").replace(/\s+/g, " ").trim();
  return `\`${bare.length > 120 ? `${bare.slice(0, 119)}…` : bare}\``;
}

/** A sentence for a fault that is reported once for a page, and also stands on other lines. */
export function alsoAt(others: { line: number }[]): string {
  const rest = others.length > MAX_LINES ? ` and ${others.length - MAX_LINES} more` : "";
  const lines = others.slice(0, MAX_LINES).map(({ line }) => line);
  return others.length > 0 ? ` The same goes for line${others.length > 1 ? "s" : ""} ${lines.join(", ")}${rest}.` : "";
}

export function suggesting(suggestion: string | undefined): string {
  return suggestion ? ` Did you mean ${quoted(suggestion)}?` : "";
}
