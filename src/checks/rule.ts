import type { Corpus } from "../docs/corpus.js";
import type { Page } from "../docs/markdown/page.js";
import type { Tree } from "../docs/tree.js";
import type { Citation } from "../findings/finding.js";
import type { Report as AnyReport, Rule as AnyRule } from "../findings/rule.js";
import type { Incomplete } from "../findings/rule-engine.js";
import { redact } from "../repos/redact.js";
import type { CheckRuleId } from "../workspace/config/check-defaults.js";
import type { ChecksConfig } from "../workspace/config/checks.js";
import type { History } from "./history.js";
import type { Packages } from "./packages.js";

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
  incomplete: Incomplete;
}

export interface Report extends AnyReport {
  /** The `message` is then the reason: a clause that starts in lower case. */
  notChecked?: true;
  /** Another file or URL whose change can bring this about; `--since` then reports it on a page that did not change. */
  cause?: string;
  evidence?: Citation[];
}

export interface Rule extends AnyRule {
  id: CheckRuleId;
  category: Category;
  level: "quick" | "deep";
  /** What it reports, what it lets pass, and why. */
  details: string;
  /** Whether the config gives it anything to do. */
  isWanted?(config: ChecksConfig): boolean;
  checkPage?(page: Page, context: Context): Iterable<Omit<Report, "path">>;
  checkAll?(context: Context): AsyncIterable<Report> | Iterable<Report>;
}

/** Text from a page as code in a message. */
export function quoted(text: string): string {
  const bare = redact(text).replaceAll("`", "").replace(/\s+/g, " ").trim();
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
