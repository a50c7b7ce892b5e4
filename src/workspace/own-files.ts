import { escapesRoot, relativePath } from "../repos/paths.js";
import type { Workspace } from "./workspace.js";

/** A project may keep its own code in a folder named `state` or `prompts`, so only these kinds of file are ours. */
const OWN_KINDS = /\.(json|md|html|toml|log|tmp)$/;

/** The workspace's folders, as absolute paths. One that holds the config or a whole repository is not its alone. */
export function ownFolders({ paths, root, repos }: Workspace): string[] {
  const roots = [root, ...[...repos.values()].map((repo) => repo.root)];
  return [paths.manifests, paths.prompts, paths.state, paths.artifacts, paths.runs, paths.pending].filter((folder) =>
    roots.every((other) => escapesRoot(relativePath(folder, other))),
  );
}

/** A listing of the folder `root`, less what belongs to the workspace and so is neither docs nor code. */
export function withoutOwnFiles(workspace: Workspace, root: string, files: readonly string[]): string[] {
  const folders = ownFolders(workspace).map((folder) => `${relativePath(root, folder)}/`);
  const singles = [workspace.configFile, workspace.paths.stateFile].map((file) => relativePath(root, file));
  const cache = `${relativePath(root, workspace.paths.cache)}/`;
  const isOwn = (file: string): boolean =>
    file.startsWith(cache) || (folders.some((folder) => file.startsWith(folder)) && OWN_KINDS.test(file));
  return files.filter((file) => !isOwn(file) && !singles.includes(file));
}
