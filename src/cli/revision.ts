import fs from "node:fs";
import path from "node:path";
import { digest } from "../common/hash.js";
import { listFiles } from "../repos/files.js";
import { entryAt, escapesRoot, relativePath } from "../repos/paths.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import { stampOf } from "../workspace/stamp.js";
import type { Workspace } from "../workspace/workspace.js";

/** Stands for what a job reads: the folder's files and history, the settings and the prompts. */
export async function revisionOf(workspace: Workspace, root: string): Promise<string> {
  const { artifacts, prompts } = workspace.paths;
  const outputs = [process.stdout, process.stderr].map(({ fd }) => fs.fstatSync(fd));
  // What this very command writes may be growing among the files.
  const isWritten = (file: string): boolean => {
    const entry = entryAt(file);
    const isOutput = outputs.some(({ dev, ino }) => dev === entry?.dev && ino === entry.ino);
    return isOutput || /\.(log|out)$/.test(file) || !escapesRoot(relativePath(artifacts, file));
  };
  const files = withoutOwnFiles(workspace, root, listFiles(root)).filter((file) => !isWritten(path.join(root, file)));
  const own = fs.existsSync(prompts) ? await stampOf(prompts, listFiles(prompts)) : "";
  return digest(JSON.stringify([await stampOf(root, files), own, workspace.config]));
}
