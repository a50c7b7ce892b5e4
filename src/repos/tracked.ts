import { git, splitNul } from "./git.js";

/** Those of a listing that git tracks, submodules included. All of them in a folder of which git knows nothing. */
export async function onlyTracked(root: string, files: readonly string[]): Promise<readonly string[]> {
  const listed = await Promise.resolve()
    .then(() => git(root, ["ls-files", "-z", "--recurse-submodules"]))
    .catch(() => "");
  const tracked = new Set(splitNul(listed).map((file) => file.normalize()));
  return tracked.size === 0 ? files : files.filter((file) => tracked.has(file.normalize()));
}
