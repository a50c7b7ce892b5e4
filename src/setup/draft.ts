import fs from "node:fs";
import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { isPagePath } from "../docs/pages.js";
import { type Evidence, openEvidence } from "../evidence/index.js";
import { matchFiles } from "../repos/files.js";
import { escapesRoot, normalizePath } from "../repos/paths.js";
import { manifestFile } from "../workspace/manifest.js";
import { manifestSchema } from "../workspace/manifest-schema.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { addSchemas } from "./editor-schemas.js";
import { manifestText } from "./manifest-text.js";
import { type MappedPage, Mapper } from "./mapping/index.js";
import { isTaken, writeNew } from "./new-file.js";
import { filesMatching, projectPages } from "./project-files.js";

export interface DraftRequest {
  /** Files, folders and globs, relative to the docs repository. */
  pages: string[];
  docsRepo?: string;
}

interface Drafted {
  file: string;
  pages: MappedPage[];
  unreadable: string[];
}

/** Writes the manifest of a new area. */
export async function draftManifest(workspace: Workspace, area: string, request: DraftRequest): Promise<Drafted> {
  const file = manifestFile(workspace, area);
  const exists = new UsageError(
    `${file} exists, and a draft never overwrites. Choose another name, or run "docs-audit manifest refresh ${area}".`,
  );
  if (isTaken(file)) throw exists;
  const evidence = openEvidence(workspace);
  const patterns = request.pages.map(normalizePath);
  const { repo, paths } = findPages(workspace, evidence, patterns, request.docsRepo);
  const tooMany = manifestSchema.safeParse({ pages: paths.map((path) => ({ path })) }).error?.issues[0];
  if (tooMany) throw new UsageError(`--pages matches ${paths.length} pages, but ${tooMany.message}.`);

  const mapper = new Mapper(workspace, evidence);
  const pages = await mapper.map(repo, paths);
  const read = new Set(pages.map(({ path }) => path));
  if (read.size === 0) throw new UsageError(`${paths[0]} in ${repo.root} cannot be read as a page.`);
  const watchPages = patterns.filter((pattern) => !paths.includes(pattern));
  addSchemas(workspace.paths.manifests);
  // A workspace may watch other products too. What the pages map tells which is theirs.
  const codeRepos = pages.some(({ files }) => files.length > 0) ? [] : mapper.codeRepos();
  const draft = { description: "", docsRepo: repo.name, watchPages, skipPaths: [], pages };
  if (!writeNew(file, manifestText(draft, codeRepos))) throw exists;
  return { file, pages, unreadable: paths.filter((path) => !read.has(path)) };
}

function findPages(
  workspace: Workspace,
  evidence: Evidence,
  patterns: string[],
  docsRepo: string | undefined,
): { repo: Repo; paths: string[] } {
  const repos = [...workspace.repos.values()].filter(({ name }) => name === (docsRepo ?? name));
  if (docsRepo !== undefined && repos.length === 0) {
    const hint = didYouMean(docsRepo, workspace.repos.keys()) || ` It has: ${[...workspace.repos.keys()].join(", ")}.`;
    throw new UsageError(`${workspace.configFile} has no repository "${docsRepo}".${hint}`);
  }
  const outside = patterns.find(escapesRoot);
  if (outside !== undefined)
    throw new UsageError(`--pages ${outside}: write it relative to the root of the docs repository.`);

  const found = repos
    .filter(({ root }) => fs.existsSync(root))
    .map((repo) => {
      const own = projectPages(workspace, evidence, repo);
      // A glob means the docs, not the changelog beside them, unless it matches nothing else.
      const matches = patterns.map((pattern) => {
        const pages = matchFiles(own, pattern);
        return pages.length > 0 ? pages : filesMatching(evidence, repo, pattern).filter(isPagePath);
      });
      return { repo, matches, paths: [...new Set(matches.flat())] };
    });
  const complete = found.filter(({ matches }) => matches.every(({ length }) => length > 0));
  const chosen = complete.length === 1 ? complete[0] : complete.find(({ repo }) => repo.name === "docs");
  if (chosen) return chosen;
  const names = (some: { repo: Repo }[]): string => some.map(({ repo }) => repo.name).join(", ");
  if (complete.length > 1) throw new UsageError(`--pages matches in ${names(complete)}. Choose one with --docs-repo.`);
  const unmatched = patterns.filter((_, at) => found.every(({ matches }) => matches[at]?.length === 0));
  throw new UsageError(
    `--pages ${(unmatched.length > 0 ? unmatched : patterns).join(" ")} matches no pages of one repository (on disk: ${names(found) || "none"}). Write it relative to the repository's root, such as "docs/guide/**".`,
  );
}
