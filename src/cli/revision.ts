import path from "node:path";
import { digest } from "../common/hash.js";
import { listFiles } from "../repos/files.js";
import { entryAt } from "../repos/paths.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import type { Workspace } from "../workspace/workspace.js";

/** Stands for the files that a job reads. Not for all: a log of this very command may be growing among them. */
export function revisionOf(workspace: Workspace, root: string, isRead: (file: string) => boolean): string {
  const files = withoutOwnFiles(workspace, root, listFiles(root)).filter(isRead);
  const changedAt = (file: string): number | undefined => entryAt(path.join(root, file))?.mtimeMs;
  return digest(JSON.stringify(files.map((file) => [file, changedAt(file)])));
}
