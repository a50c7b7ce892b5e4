import path from "node:path";
import { join } from "../docs/tree.js";
import type { Site } from "../jobs/workspace.js";
import { relativePath } from "../repos/paths.js";
import { configText } from "../setup/config-text.js";
import { manifestText } from "../setup/manifest-text.js";
import { isTaken } from "../setup/new-file.js";
import type { Scaffolding } from "./job.js";
import { obstacleTo } from "./survey.js";

const AREA = "project-docs";
const NEW_WORKSPACE = ".docs-audit";

/**
 * The files that put new pages under the weekly audit, by their path from `root`, the manifest last: an area that maps
 * each page to what it was made from, and a workspace if there is none.
 */
export function manifestFiles(site: Site, root: string, { pages, folder }: Scaffolding): Map<string, string> {
  const { workspace, isCached } = site;
  const repo = isCached ? { ...site.repo, root } : site.repo;
  const inRepo = (file: string): string => join(relativePath(repo.root, root), file);
  const mapped = pages
    .filter(({ sources }) => sources.length > 0)
    .map((page) => ({
      path: inRepo(page.path),
      title: page.title,
      files: page.sources.map((file) => ({ repo, path: inRepo(file), defines: [] })),
    }));
  // A config that does not watch this checkout is not ours to change, and a second one would hide it.
  if (mapped.length === 0 || (isCached && site.configFile !== undefined)) return new Map();
  if (isCached && obstacleTo(root, `${NEW_WORKSPACE}/manifests/${AREA}.toml`)) return new Map();
  const manifests = isCached ? `${NEW_WORKSPACE}/manifests` : relativePath(root, workspace.paths.manifests);
  let file = `${manifests}/${AREA}.toml`;
  for (let number = 2; isTaken(path.resolve(root, file)); number++) file = `${manifests}/${AREA}-${number}.toml`;
  const description = "How the project is built, tested and run.";
  const area = { description, docsRepo: repo.name, watchPages: isCached ? [folder] : [], skipPaths: [], pages: mapped };
  const own: [string, string][] = [
    [`${NEW_WORKSPACE}/config.toml`, configText(new Map([[repo.name, ".."]]))],
    [`${NEW_WORKSPACE}/.gitignore`, "# The model's key, runs and caches stay local.\n/.env\n/artifacts/\n"],
  ];
  return new Map([...(isCached ? own : []), [file, manifestText(area, [])]]);
}
