import type { Citation } from "../../findings/finding.js";
import type { Comparison, DocsPage } from "../input.js";
import type { List, Sample } from "../lists/index.js";
import type { Match } from "../match.js";
import type { Mentioned } from "../mentioned.js";
import type { NameGroup } from "../name-group.js";
import type { SourceIndex } from "../source-index.js";

/** A candidate that is not announced. */
export interface Dropped {
  rule: string;
  page: string;
  name: string;
  /** Completes a sentence that starts with the name. */
  reason: string;
}

/** What a rule works from. */
export interface Facts {
  input: Comparison;
  lists: Map<List, DocsPage>;
  matches: Match[];
  samples: Map<DocsPage, Sample[]>;
  code: SourceIndex;
  mentioned: Mentioned;
  /** Whether the user has asked to hear nothing of a name. `context` is its file's path and its comment. */
  isUnwanted(page: DocsPage, owner: string, name: string, context?: string): boolean;
  drop(dropped: Dropped): void;
}

/** `line` is still a line of the page as a reader sees it. */
export type Found = NameGroup & { page: DocsPage };

export type Rule = (facts: Facts) => Promise<Found[]>;

type Mistake = Pick<Found, "rule" | "page" | "line" | "owner" | "message" | "replacement" | "isLead">;

/** A finding that a page is wrong about one name. */
export function mistake(name: string, evidence: Citation[], found: Mistake): Found {
  return {
    ...found,
    key: `${found.rule}:${found.owner}:${name}:${found.page.path}`,
    noun: "name",
    names: [name],
    otherPages: [],
    severity: "high",
    tier: "wrong",
    evidence,
    citedNames: evidence.map(() => name),
  };
}
