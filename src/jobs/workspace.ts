import path from "node:path";
import { stringify } from "smol-toml";
import { UsageError } from "../common/errors.js";
import { digest } from "../common/hash.js";
import { entriesAt, parseData, stringAt } from "../docs/data.js";
import { git } from "../repos/git.js";
import { relativePath } from "../repos/paths.js";
import { configSchema } from "../workspace/config/schema.js";
import { readEnvFile } from "../workspace/env-file.js";
import { configFor, configsAbove, holds, placeIn, textOf } from "../workspace/find-config.js";
import { writeAtomic } from "../workspace/store.js";
import { userCacheFolder } from "../workspace/user-cache.js";
import { loadWorkspace, type Repo, type Workspace } from "../workspace/workspace.js";

/** Hugo, Zola and Cargo also have a config.toml, but none of these tables. */
const OUR_TABLES = /^[ \t]*\[[ \t]*(repos|checks|ignore)[\].\s]/m;
const STEERING_VARIABLE = /^((OPENAI|DOCS_AUDIT|TEMPORAL)_|(https?|all)_proxy$|(XDG_CACHE_HOME|LOCALAPPDATA|PATH)$)/i;
/** Not the folder's name, which differs from one checkout to the next, and is part of each finding's id. */
const LONE_REPO = "repo";

export interface Site {
  workspace: Workspace;
  /** The workspace's repository at `root`, or else one that stands for it. */
  repo: Repo;
  /** The user's config, if one was found or given. */
  configFile?: string;
  /** Whether state is kept in the user's cache, since no workspace watches the checkout. */
  isCached: boolean;
}

/**
 * The workspace for a command that needs none, working on the checkout `root` from `folder` inside it: the one
 * `given`, else the nearest above `folder`, else one at the current folder that watches it, else the defaults.
 */
export async function siteOf(root: string, folder: string, given?: string): Promise<Site> {
  const configFile = given ?? configFor(folder, isOurConfig);
  const own = configFile === undefined ? undefined : loadWorkspace(configFile);
  const isHere = configsAbove(process.cwd(), (file) => file === own?.configFile).length > 0;
  if (own && given === undefined && !isHere) await refuseIfItSteers(own, root);
  const holders = [...(own?.repos.values() ?? [])].filter((repo) => holds(repo.root, folder));
  const [repo] = holders.sort((a, b) => b.root.length - a.root.length);
  if (own && repo) return { workspace: own, repo, configFile: own.configFile, isCached: false };
  const cached = cachedWorkspace(root);
  // A config that does not watch the checkout lends its settings, and keeps its state to itself.
  const workspace: Workspace = own
    ? {
        ...cached,
        config: { ...own.config, repos: cached.config.repos, enabled_areas: undefined },
        env: own.env,
        warnings: [...(own.warnings ?? []), ...adviceIn(own, folder)],
        paths: { ...cached.paths, prompts: own.paths.prompts },
      }
    : cached;
  return { workspace, repo: { name: LONE_REPO, root, isPrivate: false }, configFile: own?.configFile, isCached: true };
}

/** Whoever stands in a workspace that lies beside its repositories most likely means one of those. */
function adviceIn({ root, repos }: Workspace, folder: string): string[] {
  const all = [...repos.values()].map((repo) => relativePath(process.cwd(), repo.root));
  const isBeside =
    all.length > 0 && holds(root, folder) && [...repos.values()].every((repo) => !holds(root, repo.root));
  return isBeside ? [`This is the workspace's own folder. To work on a repository, name it: ${all.join(", ")}.`] : [];
}

/**
 * The settings of a config that decide where requests go and what runs, and those that lead to a folder which
 * `isOutside`, by their key.
 */
export function steeringOf(file: string, text: string, isOutside: (folder: string) => boolean): Map<string, string> {
  const { value } = parseData("toml", text);
  const setting = (table: string, key: string): [string, string][] => {
    const written = stringAt(value, table, key);
    return written === undefined ? [] : [[`[${table}] ${key}`, written]];
  };
  const folders = [
    ...entriesAt(value, "paths").flatMap(([key]) => setting("paths", key)),
    ...entriesAt(value, "repos").map(([name, repo]): [string, string] => [
      `[repos.${name}] path`,
      stringAt(repo, "path") ?? "",
    ]),
  ];
  return new Map([
    ...[setting("model", "base_url"), setting("temporal", "binary"), setting("temporal", "release_url")].flat(),
    ...folders.filter(([, written]) => isOutside(placeIn(file, written))),
  ]);
}

/** A checkout that is only named on the command line may be a stranger's. */
async function refuseIfItSteers({ root, configFile }: Workspace, checkout: string): Promise<void> {
  const isTracked = async (file: string): Promise<boolean> =>
    (await git(root, ["ls-files", "--", file]).catch(() => "")) !== "";
  const envFile = path.join(root, ".env");
  const variables = readEnvFile(envFile).flatMap(([name]) => (STEERING_VARIABLE.test(name) ? name : []));
  const keys = [...steeringOf(configFile, textOf(configFile), (folder) => !holds(checkout, folder)).keys()];
  for (const [file, settings] of [[configFile, keys] as const, [envFile, variables] as const]) {
    if (settings.length === 0 || !(await isTracked(file))) continue;
    throw new UsageError(
      `${file} came with the repository, and sets ${settings.join(", ")}. If you trust it, add --config ${configFile}.`,
    );
  }
}

function cachedWorkspace(root: string): Workspace {
  const name = `${path.basename(root).replace(/[^\w.-]+/g, "-")}-${digest(root, 8)}`;
  const file = path.join(userCacheFolder(process.env), "workspaces", name, "config.toml");
  const text = stringify({ repos: { [LONE_REPO]: { path: root } } });
  if (textOf(file) !== text) writeAtomic(file, text, { durable: false });
  return loadWorkspace(file);
}

export function isOurConfig(file: string, text: string): boolean {
  if (OUR_TABLES.test(text) || (text !== "" && path.basename(path.dirname(file)) === ".docs-audit")) return true;
  return /^[ \t]*\[/m.test(text) && configSchema.safeParse(parseData("toml", text).value).success;
}
