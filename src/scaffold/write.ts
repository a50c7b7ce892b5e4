import path from "node:path";
import { writeInStyle } from "../fix/branch.js";
import { addSchemas } from "../setup/editor-schemas.js";
import { writeNew } from "../setup/new-file.js";
import type { Scaffolding } from "./job.js";

/** Creates the files that are still missing, and returns their paths. */
export function writeAll(
  root: string,
  { pages, overview, edit }: Scaffolding,
  manifests: Map<string, string>,
): string[] {
  const files = [...pages, ...(overview ? [overview] : []), ...[...manifests].map(([path, text]) => ({ path, text }))];
  const written = files.filter((file) => writeNew(path.resolve(root, file.path), file.text)).map((file) => file.path);
  if (edit) writeInStyle(root, edit.path, edit.text);
  const manifest = [...manifests.keys()].at(-1);
  if (manifest) addSchemas(path.dirname(path.resolve(root, manifest)));
  return written;
}
