import fs from "node:fs";
import path from "node:path";
import { parse } from "smol-toml";
import { UsageError } from "../common/errors.js";
import { isPagePath } from "../docs/pages.js";
import { isInside } from "../docs/tree.js";
import { listFiles } from "../repos/files.js";
import { git } from "../repos/git.js";
import { escapesRoot, relativePath } from "../repos/paths.js";
import { readTextFile } from "../repos/text.js";
import { idSchema, toId } from "../workspace/ids.js";
import { isSource } from "./mapping/sources.js";
import { isFolder, isTaken } from "./new-file.js";

/** Where a workspace goes when its folder has other uses for its names. */
const ASIDE = ".docs-audit";
const OUR_NAMES = ["config.toml", "manifests", "state", "prompts", "artifacts"];
/** Hugo would take a new config.toml for its own. */
const HUGO_CONFIGS = ["config.yaml", "config.yml", "config.json", "config/_default"];

/** The config of the workspace that `folder` already has. */
export function existingConfig(folder: string): string | undefined {
  const [aside, plain] = [path.join(folder, ASIDE, "config.toml"), path.join(folder, "config.toml")];
  if (isTaken(aside)) return aside;
  const read = readTextFile(plain);
  if (!read.ok) return undefined;
  try {
    const { repos, enabled_areas } = parse(read.text);
    return (repos !== undefined && !Array.isArray(repos)) || enabled_areas !== undefined ? plain : undefined;
  } catch {
    // If it is ours, loading it will tell what is wrong.
    return /^\[repos\./m.test(read.text) ? plain : undefined;
  }
}

/** The folder for a new workspace, and the names that keep it out of `folder` itself. */
export function placeWorkspace(folder: string, repoRoots: string[]): { root: string; clashes: string[] } {
  const has = (name: string): boolean => isTaken(path.join(folder, name));
  const clashes = OUR_NAMES.filter(has);
  if (has("content")) clashes.push(...HUGO_CONFIGS.filter(has));
  // An audit reads the .env beside its config, and a project's own keys are not meant for it.
  if (has(".env") && repoRoots.some((root) => relativePath(folder, root) === ".")) clashes.push(".env");
  return { root: clashes.length > 0 ? path.join(folder, ASIDE) : folder, clashes };
}

/** `NAME=PATH` arguments as absolute paths by name. */
export function parseRepos(given: string[]): Map<string, string> {
  const repos = new Map<string, string>();
  for (const argument of given) {
    const [, name = "", written = ""] = /^([^=]*)=(.+)$/s.exec(argument) ?? [];
    if (!written) throw new UsageError(`--repo ${argument}: give a name and a path, such as --repo app=../app.`);
    if (!idSchema.safeParse(name).success)
      throw new UsageError(`--repo ${argument}: name the repository with letters, digits, ".", "_" and "-".`);
    if (repos.has(name)) throw new UsageError(`--repo names "${name}" twice. Give each repository its own name.`);
    const root = path.resolve(written);
    if (!isFolder(root))
      throw new UsageError(`--repo ${argument}: ${root} is not a folder. Clone the repository first.`);
    repos.set(name, root);
  }
  return repos;
}

/** The named repositories, and before them the project that `folder` itself is part of, if there is one. */
export async function withOwnProject(folder: string, named: Map<string, string>): Promise<Map<string, string>> {
  const roots = [...named.values()];
  const ways = roots.map((root) => relativePath(folder, root));
  if (roots.some((root) => !escapesRoot(relativePath(root, folder)))) return named;
  const hasContent = listFiles(folder).some(
    (file) => (isPagePath(file) || isSource(file)) && !ways.some((way) => isInside(way, file)),
  );
  if (named.size > 0 && !hasContent) return named;
  const root = (await checkoutAround(folder, hasContent)) ?? folder;
  let name = toId(path.basename(root) || "project");
  while (named.has(name)) name += "-project";
  return new Map([[name, root], ...named]);
}

/** A project that merely lies inside someone's checkout, as in a home folder under git, is not part of it. */
async function checkoutAround(folder: string, hasContent: boolean): Promise<string | undefined> {
  if (!fs.existsSync(folder)) return checkoutAround(path.dirname(folder), hasContent);
  try {
    if (hasContent && (await git(folder, ["ls-tree", "--name-only", "HEAD"])) === "") return undefined;
    return (await git(folder, ["rev-parse", "--show-toplevel"])).replace(/\n$/, "");
  } catch {
    return undefined;
  }
}
