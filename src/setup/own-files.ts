import path from "node:path";
import type { Evidence } from "../evidence/index.js";
import { normalizePath, realPath } from "../repos/paths.js";
import type { Repo, Workspace } from "../workspace/workspace.js";

/** A repository's files, less the workspace's own and those of a repository that lies inside it. */
export function projectFiles(workspace: Workspace, evidence: Evidence, repo: Repo): string[] {
  const { manifests, prompts, state, artifacts, runs, pending } = workspace.paths;
  const others = [...workspace.repos.values()].map(({ root }) => root);
  const real = (file: string): string => realPath(file) ?? file;
  const places = [workspace.configFile, manifests, prompts, state, artifacts, runs, pending, ...others].map((place) =>
    normalizePath(path.relative(real(repo.root), real(place))),
  );
  return evidence.files(repo).filter((file) => !places.some((place) => isAtOrUnder(file, place)));
}

export function isAtOrUnder(file: string, folder: string): boolean {
  return file.startsWith(folder) && (file.length === folder.length || file[folder.length] === "/");
}
