import fs from "node:fs";
import path from "node:path";
import { writeAtomic } from "../workspace/store.js";

/** Also true of a link that leads nowhere, which writing would replace. */
export function isTaken(file: string): boolean {
  return isFolder(path.dirname(file)) && fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
}

export function isFolder(folder: string): boolean {
  return fs.existsSync(folder) && fs.statSync(folder).isDirectory();
}

/** Writes a file unless the name is taken, and says whether it did. */
export function writeNew(file: string, text: string): boolean {
  if (isTaken(file)) return false;
  writeAtomic(file, text);
  return true;
}
