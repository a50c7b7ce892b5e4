import fs from "node:fs";
import { sitePages } from "../docs/pages.js";
import { isInside } from "../docs/tree.js";
import type { Evidence } from "../evidence/index.js";
import { matchFiles } from "../repos/files.js";
import { relativePath, resolveInside } from "../repos/paths.js";
import type { Repo, Workspace } from "../workspace/workspace.js";

/** About the project, not about how to use it. */
const COMMUNITY =
  /(^|\/)(CONTRIBUTING|SECURITY|GOVERNANCE|SUPPORT|SPONSORS|BACKERS|FUNDING|CREDITS|ROADMAP|TODO|RELEASING|SUMMARY|[Cc]ontributing|_sidebar|_navbar|_coverpage|_footer|404)\.\w+$/;

/** Like a changelog, it tells of one step between releases, and is not kept up. */
const UPGRADE_GUIDE = /(^|\/)(upgrad(e|ing)|migrat(e|ing|ion)[-_](guide|to|from|v?\d))[^/]*$/i;

/** A repository's files, less the workspace's own and those of a repository that lies inside it. */
export function projectFiles(workspace: Workspace, evidence: Evidence, repo: Repo): string[] {
  const { manifests, prompts, state, artifacts, runs, pending } = workspace.paths;
  const others = [...workspace.repos.values()].map(({ root }) => root);
  const places = [workspace.configFile, manifests, prompts, state, artifacts, runs, pending, ...others].map((place) =>
    relativePath(repo.root, place),
  );
  // A manifest cannot name a file with a backslash, which it reads as a separator.
  return evidence.files(repo).filter((file) => !file.includes("\\") && !places.some((place) => isInside(place, file)));
}

/** The pages that are worth an audit. */
export function projectPages(workspace: Workspace, evidence: Evidence, repo: Repo): string[] {
  return sitePages(repo.root, projectFiles(workspace, evidence, repo)).filter(
    (page) => !COMMUNITY.test(page) && !UPGRADE_GUIDE.test(page),
  );
}

/** The files that a manifest's path stands for. It may name outright a file that git ignores. */
export function filesMatching(evidence: Evidence, repo: Repo, pattern: string): string[] {
  const listed = matchFiles(evidence.files(repo), pattern);
  if (listed.length > 0) return listed;
  const file = resolveInside(repo.root, pattern);
  return file !== undefined && fs.existsSync(file) && !fs.statSync(file).isDirectory() ? [pattern] : [];
}
