import type { CodeSet } from "../code/sets/index.js";
import type { Pace } from "../common/pace.js";

export interface DocsPage {
  path: string;
  /** As a reader sees it. */
  text: string;
  /** Where includes were put in: for each line of `text`, the line of the page's own file. */
  pageLines?: number[];
  /** Phrases. A name is not reported on this page when it has all the words of one, with its owner, path and comment. */
  excludeTopics?: string[];
  /** Whether the page may be compared with a file. By default, with all. */
  covers?(tree: string, path: string): boolean;
}

/** A repository, on disk or at a revision. */
export interface Snapshot {
  name: string;
  paths: readonly string[];
  /** Undefined for what cannot or may not be read. */
  read(path: string): string | undefined;
  /** A file as it was at a time, in seconds. Undefined when that is not known. */
  readAt?(path: string, time: number): Promise<string | undefined>;
  /** Whether any file but a page matched a pattern at that time. */
  hadAt?(pattern: RegExp, time: number): Promise<boolean | undefined>;
  /** The first line of each commit's message. */
  subjects?(): Promise<string[] | undefined>;
}

export interface Comparison {
  /** The pages that get findings. */
  pages: DocsPage[];
  /** The rest of the docs. What they mention is documented. */
  otherPages?: DocsPage[];
  trees: Snapshot[];
  /** Globs of a name, or of `owner.name`. */
  ignoredNames?: string[];
  /** When a line of a page was last edited, in seconds. */
  editedAt?(path: string, line: number): Promise<number | undefined>;
  /** To put a cache before `setsOf`. */
  setsOf?(path: string, text: string): Promise<CodeSet[]>;
  pace?: Pace;
}

export function ownLine({ pageLines }: DocsPage, line: number): number {
  return pageLines?.[line - 1] ?? line;
}
