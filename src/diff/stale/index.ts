import type { Finding } from "../../findings/finding.js";
import { applyRules, coverageOf } from "../../findings/rule-engine.js";
import { idOf } from "../../names/spelling.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { OpenChange } from "../change.js";
import type { Docs } from "../docs.js";
import { addedRows, removedRows } from "./changed-rows.js";
import { changedDefaults } from "./defaults.js";
import { brokenLinks } from "./links.js";
import { Listings } from "./listings.js";
import { changedLists } from "./lists.js";
import { Members } from "./members.js";
import { movedPaths } from "./paths.js";
import { removedNames } from "./removed-names.js";
import type { Rule } from "./rule.js";

/** Of two that find the same, the first speaks. */
const RULES: { id: string; check: Rule }[] = [
  { id: "removed names", check: removedNames },
  { id: "removed rows", check: removedRows },
  { id: "changed defaults", check: changedDefaults },
  { id: "changed lists", check: changedLists },
  { id: "added rows", check: addedRows },
  { id: "broken links", check: brokenLinks },
  { id: "moved paths", check: movedPaths },
];

export interface Stale {
  findings: Finding[];
  /** Sentences. */
  notChecked: string[];
  hasFailed?: boolean;
}

/** The lines of the docs that were right before the change and are not after it. Needs no model. */
export async function staleDocs(workspace: Workspace, change: OpenChange, docs: Docs): Promise<Stale> {
  const notChecked = docs.missing.map((repo) => `The repository \`${repo}\` is missing, so its docs were not checked.`);
  const facts = {
    workspace,
    change,
    docs,
    members: new Members(workspace, change),
    listings: new Listings(docs.pages),
  };
  const outcomes = await applyRules(RULES, {
    checkAll: async ({ check }, incomplete) => check({ ...facts, incomplete }),
  });
  for (const { rule, why } of coverageOf(outcomes).skipped) notChecked.push(`Not checked in full for ${rule}: ${why}.`);
  const findings: Finding[] = [];
  for (const { reports } of outcomes)
    findings.push(...reports.filter((one) => !findings.some((other) => isSame(one, other))));
  return {
    findings: [...new Map(findings.toReversed().map((one) => [one.id, one])).values()].reverse(),
    notChecked,
    hasFailed: outcomes.some(({ hasFailed }) => hasFailed),
  };
}

function isSame(a: Finding, b: Finding): boolean {
  // A new name is said once, wherever it would fit.
  if (a.tier === "list" && b.tier === "list")
    return (
      a.evidence.some((one) => b.evidence.some(({ path, line }) => path === one.path && line === one.line)) ||
      sharesName(a, b)
    );
  if (a.repo !== b.repo || a.path !== b.path) return false;
  const isOfPaths = a.rule === "missing-path" && a.line === b.line;
  return isOfPaths || sharesName(a, b);
}

/** A name that replaces another needs no finding of its own. */
function sharesName(a: Finding, b: Finding): boolean {
  const others = [...b.names, ...(b.rule === "removed-entry" && b.replacement ? [b.replacement.to] : [])].map(idOf);
  return a.names.some((name) => others.includes(idOf(name)));
}
