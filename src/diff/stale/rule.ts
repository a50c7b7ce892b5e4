import type { Citation, Finding } from "../../findings/finding.js";
import { findingId } from "../../findings/identity.js";
import type { Incomplete } from "../../findings/rule-engine.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { OpenChange } from "../change.js";
import type { Docs, Page } from "../docs.js";
import type { Listings } from "./listings.js";
import type { Members } from "./members.js";

export interface Facts {
  workspace: Workspace;
  change: OpenChange;
  docs: Docs;
  members: Members;
  listings: Listings;
  incomplete: Incomplete;
}

export type Rule = (facts: Facts) => Promise<Finding[]> | Finding[];

/** Whether a page that the change edits has a name. What another page said of it before, it said of something else. */
export function isOnEditedPage(id: string, { change, listings }: Facts): boolean {
  return [...listings.pagesWith(id)].some(
    ({ repo, path }) => repo === change.after.name && change.files.some((file) => file.path === path),
  );
}

interface Mistake extends Pick<Finding, "rule" | "message" | "replacement"> {
  name: string;
  page: Page;
  line: number;
  cause: Citation;
}

/** A finding that a page is now wrong about one name. */
export function mistake({ name, page, cause, replacement, ...rest }: Mistake): Finding {
  const isClear = replacement && page.text.split("\n")[rest.line - 1]?.split(replacement.from).length === 2;
  return {
    id: findingId(rest.rule, page.repo, page.path, name),
    ...rest,
    ...{ severity: "high", tier: "wrong", origin: "rule", repo: page.repo, path: page.path },
    names: [name],
    evidence: [cause],
    ...(isClear && { replacement }),
  };
}
