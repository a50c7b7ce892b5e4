import fs from "node:fs";
import path from "node:path";
import { runChecks } from "../../checks/index.js";
import { groupBy } from "../../common/collections.js";
import type { Finding } from "../../findings/finding.js";
import type { Worktree } from "../../fix/branch.js";
import { git } from "../../repos/git.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { Migration } from "./plan.js";

/** Matches the start of a link to a file on the default branch of the repository's forge. */
export async function ownUrlOf({ base }: Worktree): Promise<RegExp | undefined> {
  const remote = await git(base.checkout, ["remote", "get-url", "origin"]).catch(() => "");
  const [, host, project] = /([\w.-]+\.[a-z]+)[:/]([\w./-]+?)(?:\.git)?\/?$/.exec(remote.trim()) ?? [];
  if (!project || !/^[\w./-]*$/.test(base.prefix)) return undefined;
  const start = `^https://${host}/${project}/(-/)?(blob|tree|raw)/(main|master|HEAD)/${base.prefix}`;
  return new RegExp(start.replaceAll(".", "\\."), "i");
}

/** Carries a migration out in a worktree. Returns the faults of links and pages that it could not avoid. */
export async function applyMigration(
  workspace: Workspace,
  worktree: Worktree,
  { moves, edits }: Migration,
): Promise<Finding[]> {
  if (moves.size + edits.size === 0) return [];
  const { root } = worktree;
  const faults = async (): Promise<Finding[]> => {
    const only = ["broken-link", "broken-anchor", "broken-nav", "malformed-page"] as const;
    return (await runChecks({ root, repoName: ".", config: workspace.config.checks, only })).findings;
  };
  const before = await faults();
  for (const [from, to] of moves) {
    fs.mkdirSync(path.dirname(path.join(root, to)), { recursive: true });
    await git(root, ["mv", "--", from, to]);
  }
  for (const [file, text] of edits) worktree.write(file, text);
  // Ids and messages change with a path, so an old fault is known by its count in its file.
  const known = groupBy(before, (finding) => `${finding.rule} ${moves.get(finding.path) ?? finding.path}`);
  return [...groupBy(await faults(), (finding) => `${finding.rule} ${finding.path}`)].flatMap(([key, found]) =>
    found.length > (known.get(key)?.length ?? 0) ? found : [],
  );
}
