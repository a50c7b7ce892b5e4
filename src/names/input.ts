import type { SourceFile } from "../code/unit.js";
import type { Pace } from "../common/pace.js";
import type { Lexicon } from "../common/terms.js";
import type { Manifest, Page } from "../workspace/manifest.js";
import type { DocsIndex } from "./docs-index.js";

export interface NamesPage {
  manifest: Manifest;
  page: Page;
  /** As a reader sees it. */
  text: string;
  /** As it is saved, for line numbers. */
  rawText: string;
  /** What the manifest maps to the page. */
  sources: SourceFile[];
  docs: Pick<DocsIndex, "pagesMentioning" | "textOf">;
}

export interface NamesInput {
  /** The pages of all areas, since a name is reported on one of them only. */
  pages: NamesPage[];
  /** Globs. */
  ignoredNames: string[];
  lexicon: Lexicon;
  pace: Pace;
  files(repo: string): string[];
  read(repo: string, path: string): string | undefined;
}
