import fs from "node:fs";
import path from "node:path";
import { fastForward } from "./fast-forward.js";
import { type GitOptions, git, gitLine, splitNul } from "./git.js";
import { escapesRoot, normalizePath } from "./paths.js";
import { readRepoFile } from "./text.js";

export function submodulesOf(top: string): string[] {
  const read = readRepoFile(top, ".gitmodules");
  const matches = [...(read.ok ? read.text : "").matchAll(/^[ \t]*path[ \t]*=[ \t]*"?(.+?)"?[ \t]*$/gm)];
  return matches.map(([, folder = ""]) => normalizePath(folder)).filter((folder) => !escapesRoot(folder));
}

/**
 * The checked-out submodules, at any depth, that are not at the commit which their parent records.
 * With `pull`, each is first fast-forwarded if it can be. Those that the user never checked out are left so.
 */
export async function staleSubmodules(top: string, pull?: GitOptions): Promise<string[]> {
  const present = submodulesOf(top).filter((folder) => fs.existsSync(path.join(top, folder, ".git")));
  if (present.length === 0) return [];
  const stale: string[] = [];
  for (const entry of splitNul(await git(top, ["ls-tree", "-z", "HEAD", "--", ...present]))) {
    const [, commit, folder] = /^160000 commit (\w+)\t(.*)/s.exec(entry) ?? [];
    if (!commit || !folder) continue;
    const root = path.join(top, folder);
    const isCurrent = async (): Promise<boolean> =>
      (await gitLine(root, "rev-parse", "HEAD").catch(() => "")) === commit;
    // Whatever stops it, the submodule is reported as stale.
    if (pull && !(await isCurrent())) await advance(root, commit, pull).catch(() => {});
    if (await isCurrent()) stale.push(...(await staleSubmodules(root, pull)).map((inner) => `${folder}/${inner}`));
    else stale.push(folder);
  }
  return stale;
}

async function advance(root: string, commit: string, options: GitOptions): Promise<void> {
  if (await gitLine(root, "status", "--porcelain", "--untracked-files=no", "--ignore-submodules")) return;
  const fetch = ["fetch", "--quiet", "--no-auto-gc", "--no-recurse-submodules"];
  const isHere = (): Promise<string> => git(root, ["cat-file", "-e", commit], options);
  await isHere()
    .catch(() => git(root, fetch, options).then(isHere))
    // The commit may be on no branch.
    .catch(() => git(root, [...fetch, "origin", commit], options));
  await fastForward(root, commit, options);
}
