import fs from "node:fs";
import path from "node:path";
import { readTextFile } from "../repos/text.js";
import { writeAtomic } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";

/** The folder of the embedded server's database, and of the records of who is running. */
export function homeOf(workspace: Workspace): string {
  return path.join(workspace.paths.state, "temporal");
}

export function makeHome(workspace: Workspace): string {
  // The rest of state/ is fit to commit.
  const ignore = path.join(homeOf(workspace), ".gitignore");
  if (!fs.existsSync(ignore)) writeAtomic(ignore, "*\n", { durable: false });
  return homeOf(workspace);
}

/** The same wherever the folder is moved or mounted, and different in a copy of it. */
export function inodeOf(home: string): string {
  return `${fs.statSync(home, { bigint: true, throwIfNoEntry: false })?.ino}`;
}

/** Records describe live processes. One that is damaged, or came along with a copy, describes none of ours. */
export function readRecord<Content>(home: string, name: string): Content | undefined {
  const result = readTextFile(path.join(home, name));
  try {
    const record = result.ok ? (JSON.parse(result.text) as Content & { inode: string }) : undefined;
    return record?.inode === inodeOf(home) ? record : undefined;
  } catch {
    return undefined;
  }
}

export function writeRecord(home: string, name: string, content: object): void {
  const text = JSON.stringify({ version: 1, inode: inodeOf(home), ...content }, null, 2);
  writeAtomic(path.join(home, name), `${text}\n`, { durable: false });
}
