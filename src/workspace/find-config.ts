import os from "node:os";
import path from "node:path";
import { parse } from "smol-toml";
import { escapesRoot, relativePath } from "../repos/paths.js";
import { readTextFile } from "../repos/text.js";

/** `init` uses `.docs-audit/` where the name is taken, as by Hugo. */
export const CONFIG_NAMES = [".docs-audit/config.toml", "config.toml"];

/** The configs at or above a folder that `isWanted`, nearest first. */
export function configsAbove(start: string, isWanted: (file: string) => boolean): string[] {
  const folder = path.resolve(start);
  const own = CONFIG_NAMES.map((name) => path.join(folder, name)).filter((file) => isWanted(file));
  return path.dirname(folder) === folder ? own : [...own, ...configsAbove(path.dirname(folder), isWanted)];
}

/** The config for a command on `folder`: the nearest above it, else that of a workspace here which watches it. */
export function configFor(folder: string, isOurs: (file: string, text: string) => boolean): string | undefined {
  const isWanted = (file: string): boolean => isOurs(file, textOf(file));
  return (
    configsAbove(folder, isWanted)[0] ?? configsAbove(process.cwd(), isWanted).find((one) => mayWatch(one, folder))
  );
}

/** A path that a config gives, as an absolute one. */
export function placeIn(configFile: string, written: string): string {
  return path.resolve(path.dirname(configFile), written.replaceAll("\\", "/").replace(/^~(?=\/)/, os.homedir));
}

export function holds(root: string, folder: string): boolean {
  return !escapesRoot(relativePath(root, folder));
}

/** Empty for what cannot be read. */
export function textOf(file: string): string {
  const read = readTextFile(file);
  return read.ok ? read.text : "";
}

/** A config that cannot tell is taken, so that loading it names its fault. */
function mayWatch(file: string, folder: string): boolean {
  try {
    const { repos = {} } = parse(textOf(file)) as { repos?: Record<string, { path: string }> };
    return Object.values(repos).some((repo) => holds(placeIn(file, repo.path), folder));
  } catch {
    return true;
  }
}
