import { posix } from "node:path";

/** One repository's files. */
export interface Tree {
  paths: ReadonlySet<string>;
  read(path: string): string | undefined;
}

/** The top-level names of a file that users can import. */
export type Exports = "all" | ReadonlySet<string>;

export const NOTHING: Exports = new Set();

export function nearestFolderWith({ paths }: Tree, path: string, file: string): string | undefined {
  for (let folder = posix.dirname(path); ; folder = posix.dirname(folder)) {
    if (paths.has(posix.join(folder, file))) return folder;
    if (folder === ".") return undefined;
  }
}
