import path from "node:path";
import { fileURLToPath } from "node:url";
import { readOptionalText } from "../repos/text.js";
import { writeAtomic } from "../workspace/store.js";
import { writeNew } from "./new-file.js";

const PACKAGED = fileURLToPath(new URL("../../schemas", import.meta.url));
/** Inside the manifests' folder. A copy that is committed with the workspace works in every clone, and offline. */
const FOLDER = ".schemas";

export const CONFIG_SCHEMA = `${FOLDER}/config.schema.json`;
export const MANIFEST_SCHEMA = `${FOLDER}/manifest.schema.json`;

/** Copies the JSON Schemas that the workspace lacks. */
export function addSchemas(manifestsFolder: string): void {
  for (const { file, text } of copies(manifestsFolder)) writeNew(file, text);
}

/** Brings the copies that the workspace has up to this release, and says whether any changed. */
export function updateSchemas(manifestsFolder: string): boolean {
  const stale = copies(manifestsFolder).filter(({ file, text }) => (readOptionalText(file) ?? text) !== text);
  for (const { file, text } of stale) writeAtomic(file, text);
  return stale.length > 0;
}

function copies(manifestsFolder: string): { file: string; text: string }[] {
  return [CONFIG_SCHEMA, MANIFEST_SCHEMA].map((schema) => ({
    file: path.join(manifestsFolder, schema),
    text: readOptionalText(path.join(PACKAGED, path.basename(schema))) ?? "",
  }));
}
