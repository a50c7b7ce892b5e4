import type { CodeFile } from "../code/code-file.js";
import type { Span } from "../code/excerpt.js";
import type { Bundle, Candidate } from "./bundle.js";
import type { Definition } from "./definitions.js";
import type { PageNames } from "./page-names.js";

/** All that a page could be shown with. */
export interface Material {
  /** The whole page, with nothing beside it. */
  frame: Bundle;
  names: PageNames;
  fingerprint: string;
  files: CodeFile[];
  isDiscovered(file: CodeFile): boolean;
  /** Every definition of `files`. */
  all: Definition[];
  /** Those that have to do with the page. */
  related: Definition[];
  /** Those of them that the fingerprint covers. */
  watched: Definition[];
  candidates: Candidate[];
  unknownNames: string[];
  budget: number;
  /** Without look-ups, the model sees only what a bundle holds. */
  hasLookups: boolean;
  /** The page is worth a call even though no code was found for it. */
  isLeftToLookups: boolean;
}

/** What a review is to look at. */
export interface Agenda {
  /** Added or changed since the last review. */
  fresh: Definition[];
  /** Unchanged, but not shown yet. */
  unseen: Definition[];
  /** Says which sections no model has read. */
  isUnread(section: string): boolean;
  /** The parts of a definition that are news. */
  spansOf(definition: Definition): Span[];
  removed: string[];
  candidates: Candidate[];
}
