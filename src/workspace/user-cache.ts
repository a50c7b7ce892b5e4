import os from "node:os";
import path from "node:path";

/** Where what is worth keeping between projects goes. Anything in it may be deleted. */
export function userCacheFolder(env: NodeJS.ProcessEnv): string {
  const usual = path.join(os.homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
  return path.resolve(env.XDG_CACHE_HOME || env.LOCALAPPDATA || usual, "docs-audit");
}
