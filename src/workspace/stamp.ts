import path from "node:path";
import { digest } from "../common/hash.js";
import { git } from "../repos/git.js";
import { entryAt } from "../repos/paths.js";

/** Changes with any of a folder's `files`, and with its history. It reads none of them. */
export async function stampOf(root: string, files: readonly string[], signal?: AbortSignal): Promise<string> {
  const stats = files.map((file) => {
    const stat = entryAt(path.join(root, file));
    return `${file} ${stat?.size} ${stat?.ctimeMs}`;
  });
  // A folder that is no repository has its error as its history.
  const head = await Promise.resolve()
    .then(() => git(root, ["rev-parse", "--is-shallow-repository", "HEAD"], { signal }))
    .catch(String);
  return digest(JSON.stringify([stats, head]), 32);
}
