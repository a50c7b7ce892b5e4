import path from "node:path";
import { UsageError } from "../common/errors.js";
import { isInside } from "../docs/tree.js";
import { type Site, steeringOf } from "../jobs/workspace.js";
import { relativePath } from "../repos/paths.js";
import { readTextFile } from "../repos/text.js";
import { onlyTracked } from "../repos/tracked.js";
import type { OpenChange } from "./change.js";
import { textAt } from "./revision.js";

/**
 * Committed work may be a stranger's. Checked out, it must not choose where the key and the code are sent, which
 * program is started, or what the reviewer is told.
 */
export async function refuseIfItSteers({ configFile, workspace }: Site, { before, files }: OpenChange): Promise<void> {
  if (configFile === undefined) return;
  const textOnDisk = (file: string): string | undefined => {
    const read = readTextFile(file);
    return read.ok ? read.text : undefined;
  };
  const inner = (file: string): string =>
    relativePath(before.root, path.dirname(file)).concat("/", path.basename(file)).replace(/^\.\//, "");
  const isChanged = (file: string): boolean =>
    files.some(({ path }) => isInside(path, inner(file)) || path === relativePath(before.root, file));
  const refuse = (file: string, what: string): never => {
    throw new UsageError(
      `${file} is part of the change under review, and ${what}. Run this in a checkout of the base, or read it and add --config ${configFile}.`,
    );
  };

  const [now, then] = [steeringOf(textOnDisk(configFile) ?? ""), steeringOf(textAt(before, inner(configFile)) ?? "")];
  const keys = [...new Set([...now.keys(), ...then.keys()])].filter((key) => now.get(key) !== then.get(key));
  if (isChanged(configFile) && keys.length > 0) refuse(configFile, `alters ${keys.join(", ")}`);
  const envFile = path.join(path.dirname(configFile), ".env");
  const isCheckedOut =
    textOnDisk(envFile) !== undefined && (await onlyTracked(before.root, [inner(envFile)])).length > 0;
  if (isChanged(envFile) && isCheckedOut) refuse(envFile, "can set the model's endpoint");
  for (const name of ["diff.md", "refute.md", "lookups.md"]) {
    const prompt = path.join(workspace.paths.prompts, name);
    if (isChanged(prompt) && textOnDisk(prompt) !== textAt(before, inner(prompt)))
      refuse(prompt, "instructs the reviewer");
  }
}
