import fs from "node:fs";
import path from "node:path";
import { isSecretFile } from "../code/file-kinds.js";
import { SECRET } from "../code/tree.js";
import { UsageError } from "../common/errors.js";
import { plural } from "../common/text.js";
import { isInside } from "../docs/tree.js";
import { type GitOptions, git, splitNul } from "../repos/git.js";
import { entryAt } from "../repos/paths.js";
import { readRepoFile } from "../repos/text.js";
import { Blobs } from "./blobs.js";
import { type Edit, LIMITS, tooLarge } from "./change.js";
import { MODE, type Version } from "./revision.js";

/** Whatever the user's own settings for `git diff` are. */
const RAW_DIFF = ["diff", "--raw", "-z", "--no-abbrev", "--no-color", "--no-relative", "--no-ext-diff", "-M", "-l1000"];
const NO_OBJECT = /^0+$/;

export interface Place {
  root: string;
  prefix: string;
}

/** What `git diff` shows for `args`, with the `untracked` files, if it compares with the disk. */
export async function editsOf(
  place: Place,
  args: string[],
  { untracked, ...options }: GitOptions & { untracked?: string[] } = {},
): Promise<Edit[]> {
  const { root, prefix } = place;
  const fields = splitNul(await git(root, [...RAW_DIFF, "--ignore-submodules=dirty", ...args, "--"], options));
  const rows: { path: string; before?: string; mode: string; id: string; oldId: string }[] = [];
  for (let at = 0; at < fields.length; ) {
    const [, mode = "", oldId = "", id = "", status = ""] = (fields[at++] as string).split(" ");
    const from = fields[at++] as string;
    if (status === "U") throw new UsageError(`${from} has a conflict. Resolve it and "git add" it first.`);
    const to = status.startsWith("R") ? (fields[at++] as string) : from;
    rows.push({ path: to, before: status === "A" ? undefined : from, mode, id, oldId });
  }
  const count = [...rows.map((row) => row.path), ...(untracked ?? [])].filter((file) => isInside(prefix, file)).length;
  if (count > LIMITS.files) throw tooLarge(plural(count, "file"));

  const edits = new Map<string, Edit>();
  for (const { path, before, mode, id } of rows) {
    // git gives a moved file on disk an id, but stores no object for it.
    const isOnDisk = (untracked !== undefined || NO_OBJECT.test(id)) && mode !== MODE.submodule;
    const after = NO_OBJECT.test(mode) ? undefined : isOnDisk ? versionOnDisk(root, path) : { mode, id };
    edits.set(path, { path, before, after });
  }
  // git sees a move only once it is staged.
  const blobs = new Blobs(root);
  const deleted = rows.filter(({ mode, path }) => NO_OBJECT.test(mode) && !isSecretFile(path));
  const textOf = (id: string): string | undefined => {
    const read = blobs.read(id, () => deleted.map(({ oldId }) => oldId));
    return read.ok && read.text !== "" ? read.text : undefined;
  };
  for (const path of untracked ?? []) {
    const after = versionOnDisk(root, path);
    const text = after.read.ok ? after.read.text : null;
    const moved = deleted.find(
      (row) => edits.has(row.path) && !edits.get(row.path)?.after && textOf(row.oldId) === text,
    );
    if (moved) edits.delete(moved.path);
    edits.set(path, { path, before: moved?.path ?? edits.get(path)?.before, after });
  }
  return [...edits.values()].sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
}

function versionOnDisk(root: string, file: string): Extract<Version, { read: unknown }> {
  const absolute = path.join(root, file);
  if (entryAt(absolute)?.isSymbolicLink())
    return { mode: MODE.symlink, read: { ok: true, text: fs.readlinkSync(absolute) } };
  if (isSecretFile(file)) return { mode: MODE.file, read: { ok: false, problem: "unreadable", why: SECRET } };
  return { mode: MODE.file, read: readRepoFile(root, file) };
}
