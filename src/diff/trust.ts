import path from "node:path";
import { UsageError } from "../common/errors.js";
import { foldersAbove, isInside, join } from "../docs/tree.js";
import { isOurConfig, type Site, steeringOf } from "../jobs/workspace.js";
import { escapesRoot, normalizePath, relativePath } from "../repos/paths.js";
import { onlyTracked } from "../repos/tracked.js";
import { CONFIG_NAMES, textOf } from "../workspace/find-config.js";
import type { OpenChange } from "./change.js";
import { textAt } from "./revision.js";

const PROMPTS = ["diff.md", "refute.md", "lookups.md"];

/**
 * Committed work may be a stranger's. Checked out, it must not choose where the key and the code are sent, which
 * program is started, what else is read, or what the reviewer is told.
 */
export async function refuseIfItSteers(site: Site, { before, files }: OpenChange, prefix: string): Promise<void> {
  const { root } = before;
  const refuse = (what: string): never => {
    throw new UsageError(
      `The change under review is checked out, and alters ${what}. Run this in a checkout of the base, or read the change and name the config with --config.`,
    );
  };
  // A file is also changed through a link to it, or to its folder.
  const waysTo = (file: string): string[] => [normalizePath(path.relative(root, file)), relativePath(root, file)];
  const isChanged = (file: string): boolean =>
    waysTo(file).some((way) => files.some((one) => isInside(one.path, way) || isInside(one.oldPath, way)));
  const baseText = (file: string): string => textAt(before, waysTo(file)[0] as string) ?? "";

  const candidates = foldersAbove(join(prefix, "file")).flatMap((folder) =>
    CONFIG_NAMES.map((name) => path.join(root, folder, name)),
  );
  const [now, then] = [site.configFile, candidates.find((file) => isOurConfig(file, baseText(file)))];
  if ([now, then].some((file) => file !== undefined && isChanged(file))) {
    const isOutside = (folder: string): boolean => escapesRoot(relativePath(root, folder));
    const is = now ? steeringOf(now, textOf(now), isOutside) : new Map();
    const was = then ? steeringOf(then, baseText(then), isOutside) : new Map();
    const keys = [...new Set([...is.keys(), ...was.keys()])].filter((key) => is.get(key) !== was.get(key));
    if (keys.length > 0) refuse(`${keys.join(", ")} in ${now ?? then}`);
  }
  if (now === undefined) return;
  const envFile = path.join(path.dirname(now), ".env");
  if (isChanged(envFile) && textOf(envFile) !== "" && (await onlyTracked(root, waysTo(envFile))).length > 0)
    refuse(envFile);
  for (const prompt of PROMPTS.map((name) => path.join(site.workspace.paths.prompts, name)))
    if (isChanged(prompt) && textOf(prompt) !== baseText(prompt)) refuse(prompt);
}
