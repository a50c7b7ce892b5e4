import fs from "node:fs";
import { sitePages } from "../docs/pages.js";
import { isInside } from "../docs/tree.js";
import type { Evidence } from "../evidence/index.js";
import { matchFiles } from "../repos/files.js";
import { relativePath, resolveInside } from "../repos/paths.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { otherPages } from "./other-pages.js";
import { isForUsers } from "./user-docs.js";

/** A repository's files, less the workspace's own and those of a repository that lies inside it. */
export function projectFiles(workspace: Workspace, evidence: Evidence, repo: Repo): string[] {
  const others = [...workspace.repos.values()].map(({ root }) => relativePath(repo.root, root));
  // A manifest cannot name a file with a backslash or a control character: it takes both for Windows separators.
  return withoutOwnFiles(workspace, repo.root, evidence.files(repo)).filter(
    (file) => !/[\\\p{Cc}]/u.test(file) && !others.some((place) => isInside(place, file)),
  );
}

/** The pages that are worth an audit, going by their paths. */
export function projectPages(workspace: Workspace, evidence: Evidence, repo: Repo): string[] {
  const files = projectFiles(workspace, evidence, repo);
  const pages = sitePages(repo.root, files);
  return [...pages, ...otherPages(repo.root, files, pages)].filter(isForUsers).sort();
}

/** The files that a manifest's path stands for. It may name outright a file that git ignores. */
export function filesMatching(evidence: Evidence, repo: Repo, pattern: string): string[] {
  const listed = matchFiles(evidence.files(repo), pattern);
  if (listed.length > 0) return listed;
  const file = resolveInside(repo.root, pattern);
  return file !== undefined && fs.existsSync(file) && !fs.statSync(file).isDirectory() ? [pattern] : [];
}
