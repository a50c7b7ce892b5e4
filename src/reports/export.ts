import { readEntries } from "../findings/ledger.js";
import { ranked } from "../findings/rank.js";
import { scopeOfRepo } from "../findings/scope.js";
import { isActive } from "../findings/status.js";
import { git } from "../repos/git.js";
import { enabledManifests } from "../workspace/manifest.js";
import type { Workspace } from "../workspace/workspace.js";
import { findingsJson } from "./json.js";
import { renderOpenFindings } from "./ledger-text.js";
import { Privacy } from "./privacy.js";
import { describeRule } from "./rules.js";
import { toSarif } from "./sarif.js";

/** Every open finding of the workspace. `descriptions` says what the rules of higher layers mean. */
export async function exportFindings(
  workspace: Workspace,
  format: "json" | "sarif" | "markdown",
  { includePrivate, descriptions }: { includePrivate?: boolean; descriptions?: ReadonlyMap<string, string> } = {},
): Promise<string> {
  const privacy = new Privacy(workspace, includePrivate);
  const entries = readEntries(workspace);
  const findings = ranked(entries.filter(isActive)).map((entry) => privacy.finding(entry));
  if (format === "json") return findingsJson(findings);
  if (format === "markdown") return renderOpenFindings(findings);
  const prefixes = new Map<string, string>();
  for (const repo of new Set(findings.map((finding) => finding.repo)))
    prefixes.set(repo, await prefixOf(workspace, repo));
  // Once its last fault is mended, a repository needs an empty run to close the alerts.
  const codeRepos = entries.flatMap(({ scope, repo }) => (scopeOfRepo(scope)?.kind === "code" ? repo : []));
  return toSarif(findings, {
    repos: [...new Set([...enabledManifests(workspace).map(({ docsRepo }) => docsRepo.name), ...codeRepos])],
    descriptions: new Map(findings.map(({ rule }) => [rule, descriptions?.get(rule) ?? describeRule(rule)])),
    prefixOf: (repo) => prefixes.get(repo) ?? "",
  });
}

async function prefixOf({ repos }: Workspace, repo: string): Promise<string> {
  const root = repos.get(repo)?.root;
  try {
    return root === undefined ? "" : (await git(root, ["rev-parse", "--show-prefix"])).trim();
  } catch {
    // A folder outside any checkout is its own root.
    return "";
  }
}
