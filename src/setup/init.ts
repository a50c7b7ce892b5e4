import fs from "node:fs";
import path from "node:path";
import { UsageError } from "../common/errors.js";
import { type Evidence, openEvidence } from "../evidence/index.js";
import { relativePath } from "../repos/paths.js";
import { readRepoFile } from "../repos/text.js";
import { allAreas, manifestFile } from "../workspace/manifest.js";
import { loadWorkspace, type Workspace } from "../workspace/workspace.js";
import { proposeAreas } from "./areas.js";
import { configText } from "./config-text.js";
import { addSchemas } from "./editor-schemas.js";
import { type Docs, findDocs } from "./find-docs.js";
import { type AreaDraft, manifestText } from "./manifest-text.js";
import { Mapper } from "./mapping/index.js";
import { isFolder, isTaken, writeNew } from "./new-file.js";
import { existingConfig, parseRepos, placeWorkspace, withOwnProject } from "./placement.js";
import { readsAsUserDocs } from "./user-docs.js";

export interface Initialized {
  workspace: Workspace;
  /** What the folder had under the names that a workspace takes. */
  clashes: string[];
  /** Undefined when the workspace was there already, manifests and all. */
  drafted?: {
    docs: Docs;
    /** Other repositories that have a site. */
    otherDocs: Docs[];
    areas: Map<string, AreaDraft>;
  };
}

/** Makes `given` a workspace. It only ever adds files, and takes up where an interrupted call stopped. */
export async function init(
  given: string,
  repoArguments: string[],
  progress: (message: string) => void,
): Promise<Initialized> {
  const folder = path.resolve(given);
  const nearest = isTaken(folder) ? folder : path.dirname(outermostMissing(folder));
  if (!isFolder(nearest))
    throw new UsageError(`${nearest} is not a folder. Name the project's folder, or a new one for the workspace.`);
  const named = parseRepos(repoArguments);
  const existing = existingConfig(folder);
  if (existing !== undefined) {
    const workspace = loadWorkspace(existing);
    requireRepos(workspace, named);
    const hasAreas = allAreas(workspace).length > 0;
    return {
      workspace,
      clashes: [],
      drafted: hasAreas ? undefined : await draftAreas(lookAround(workspace), progress),
    };
  }

  const repos = await withOwnProject(folder, named);
  const { root, clashes } = placeWorkspace(folder, [...repos.values()]);
  const configFile = path.join(root, "config.toml");
  const created = outermostMissing(configFile);
  writeNew(configFile, configText(new Map([...repos].map(([name, repo]) => [name, relativePath(root, repo)]))));
  let found: Found;
  try {
    found = lookAround(loadWorkspace(configFile));
  } catch (error) {
    // The next try may name other repositories.
    fs.rmSync(created, { recursive: true, force: true });
    throw error;
  }
  return { workspace: found.workspace, clashes, drafted: await draftAreas(found, progress) };
}

interface Found {
  workspace: Workspace;
  evidence: Evidence;
  docs: Docs;
  others: Docs[];
}

/** The docs are in the repository named "docs", or else in the one with the most pages. */
function lookAround(workspace: Workspace): Found {
  const evidence = openEvidence(workspace);
  const repos = [...workspace.repos.values()];
  const [docs, ...others] = repos
    .map((repo) => findDocs(workspace, evidence, repo))
    .filter(({ pages }) => pages.length > 0)
    .sort((a, b) => Number(b.repo.name === "docs") - Number(a.repo.name === "docs") || b.pages.length - a.pages.length);
  if (!docs) {
    const places = repos.map(({ root }) => root).join(", ") || `any repository of ${workspace.configFile}`;
    throw new UsageError(
      `Found no Markdown, reStructuredText, AsciiDoc or man page in ${places}. Name the repository of the docs with --repo NAME=PATH.`,
    );
  }
  return { workspace, evidence, docs, others };
}

async function draftAreas(
  { workspace, evidence, docs, others }: Found,
  progress: (message: string) => void,
): Promise<Initialized["drafted"]> {
  progress("Mapping the pages to the code…");
  // An existing .gitignore stays as it is: a changed file would keep the checkout from being pulled.
  writeNew(path.join(workspace.root, ".gitignore"), "# May hold the model's key.\n/.env\n");
  writeNew(path.join(workspace.paths.artifacts, ".gitignore"), "# Runs and caches stay local.\n*\n!/.gitignore\n");
  const forUsers = docs.pages.filter((page) => {
    const read = readRepoFile(docs.repo.root, page);
    return read.ok && readsAsUserDocs(page, read.text);
  });
  const mapper = new Mapper(workspace, evidence);
  const pages = await mapper.map(docs.repo, forUsers.length > 0 ? forUsers : docs.pages);
  const areas = proposeAreas(docs, pages);
  if (areas.size === 0)
    throw new UsageError(`No page in ${docs.repo.root} can be read, such as ${docs.pages[0]}. Check its permissions.`);
  addSchemas(workspace.paths.manifests);
  const codeRepos = mapper.codeRepos();
  for (const [area, draft] of areas) writeNew(manifestFile(workspace, area), manifestText(draft, codeRepos));
  return { docs, otherDocs: others.filter(({ generator }) => generator !== undefined), areas };
}

function requireRepos({ repos, root, configFile }: Workspace, named: Map<string, string>): void {
  for (const [name, wanted] of named) {
    const known = repos.get(name);
    if (known && relativePath(known.root, wanted) === ".") continue;
    throw new UsageError(
      `${configFile} exists, and init changes no file. Set path = "${relativePath(root, wanted)}" under [repos.${name}] there, then run "docs-audit manifest refresh".`,
    );
  }
}

/** What writing `file` creates: itself, or a folder above it. */
function outermostMissing(file: string): string {
  const parent = path.dirname(file);
  return isTaken(parent) || parent === path.dirname(parent) ? file : outermostMissing(parent);
}
