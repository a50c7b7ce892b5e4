import fs from "node:fs";
import path from "node:path";
import { isOfAnotherTime } from "../checks/audience.js";
import { scopeFilter } from "../checks/in-scope.js";
import { isOwnReport } from "../docs/own-report.js";
import { isAgentNote, isForeign, isPagePath, sitePages } from "../docs/pages.js";
import { type DocsPage, isOtherDocs } from "../names/index.js";
import { listFiles } from "../repos/files.js";
import { escapesRoot, relativePath } from "../repos/paths.js";
import { enabledManifests } from "../workspace/manifest.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { type Revision, revisionOnDisk, textAt } from "./revision.js";

const INCLUDED = /(^|\/)_?(snippets|partials|includes)\//;

export interface Page extends DocsPage {
  repo: string;
}

/** The docs that describe a repository. */
export interface Docs {
  /** Of today's product, so that a change can make them stale. */
  pages: Page[];
  /** The rest. They only count as mentioning a name. */
  otherPages: Page[];
  /** The workspace's other repositories that hold such pages, or code that those describe too. */
  others: Revision[];
  /** The names of those that no report may quote. */
  hidden: Set<string>;
  /** Those that should be among them, and are not on disk. */
  missing: string[];
}

/** The repository's own pages, and those of the repositories that the workspace sets beside it. */
export function docsOf(workspace: Workspace, own: Revision): Docs {
  const isOwn = ({ name, root }: Repo): boolean =>
    name === own.name || (!escapesRoot(relativePath(own.root, root)) && !fs.existsSync(path.join(root, ".git")));
  const manifests = enabledManifests(workspace).filter(({ sources }) => sources.some(({ repo }) => isOwn(repo)));
  const repos = [...workspace.repos.values()];
  const sites =
    manifests.length > 0 ? manifests.map(({ docsRepo }) => docsRepo) : workspace.repos.has(own.name) ? repos : [];
  const code = manifests.flatMap(({ sources }) => sources.map(({ repo }) => repo));
  const beside = [...new Set([...sites, ...code])].filter((repo) => !isOwn(repo));
  const present = beside.filter(({ root }) => fs.existsSync(root));
  const others = present.map((repo) =>
    revisionOnDisk(repo, withoutOwnFiles(workspace, repo.root, listFiles(repo.root))),
  );

  const isChecked = scopeFilter(workspace.config.checks.exclude);
  const [pages, otherPages]: [Page[], Page[]] = [[], []];
  for (const site of [own, ...others.filter(({ name }) => sites.some((repo) => repo.name === name))]) {
    const listed = new Set(
      manifests.flatMap((one) => (one.docsRepo.name === site.name ? one.pages.map((page) => page.path) : [])),
    );
    const files = withoutOwnFiles(workspace, site.root, site.paths);
    const current = new Set(sitePages(site.root, files, site));
    const isCurrent = (file: string): boolean =>
      current.has(file) || (isPagePath(file) && !isForeign(file) && (INCLUDED.test(file) || isAgentNote(file)));
    for (const file of files.filter((file) => listed.has(file) || isCurrent(file) || isOtherDocs(file))) {
      const text = site.isSymlink(file) ? undefined : textAt(site, file);
      if (text === undefined || isOwnReport(text)) continue;
      const isOfToday = listed.has(file) || (isCurrent(file) && !isOfAnotherTime(file.replace(/change-?log/i, "")));
      (isOfToday && isChecked(file) ? pages : otherPages).push({ repo: site.name, path: file, text });
    }
  }
  const hidden = workspace.config.report.include_private ? [] : beside.filter(({ isPrivate }) => isPrivate);
  const missing = beside.filter((repo) => !present.includes(repo)).map(({ name }) => name);
  return { pages, otherPages, others, hidden: new Set(hidden.map(({ name }) => name)), missing };
}
