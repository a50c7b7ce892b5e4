import path from "node:path";
import { writeInStyle } from "../fix/branch.js";
import { addSchemas, MANIFEST_SCHEMA } from "../setup/editor-schemas.js";
import { isTaken, writeNew } from "../setup/new-file.js";
import type { Scaffolding } from "./job.js";

/** What `writeAll` will add beside the pages. */
export function besidePages(root: string, manifests: Map<string, string>): string[] {
  const files = [...manifests.keys()];
  const schemas = files.slice(-1).map((manifest) => path.posix.join(manifest, "..", MANIFEST_SCHEMA, ".."));
  return [...files, ...schemas.flatMap((folder) => (isTaken(path.resolve(root, folder)) ? [] : `${folder}/`))];
}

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
