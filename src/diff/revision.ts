import { posix } from "node:path";
import { isSecretFile } from "../code/file-kinds.js";
import { isSecret, SECRET, Tree } from "../code/tree.js";
import { groupBy } from "../common/collections.js";
import { lazy } from "../common/sharing.js";
import { Tree as DocsTree } from "../docs/tree.js";
import { git, splitNul } from "../repos/git.js";
import { type ReadResult, readRepoFile } from "../repos/text.js";
import type { Blobs } from "./blobs.js";

export const MODE = { file: "100644", symlink: "120000", submodule: "160000" } as const;

const MAX_LINK_DEPTH = 8;
const READ_AHEAD = 1000;
const OFF_LIMITS: ReadResult = { ok: false, problem: "unreadable", why: SECRET };

/** A file that git holds has its object's `id`. One that is only on disk has what was `read` there. */
export type Version = { mode: string } & ({ id: string } | { read: ReadResult });

/** The files of one repository at one time. Those that hold secrets cannot be read. */
export interface Revision {
  name: string;
  root: string;
  /** Sorted. */
  paths: readonly string[];
  read(path: string): ReadResult;
  isSymlink(path: string): boolean;
}

export async function versionsAt(root: string, commit: string | undefined): Promise<Map<string, Version>> {
  const entries = commit ? splitNul(await git(root, ["ls-tree", "-r", "-z", "--full-tree", commit])) : [];
  return new Map(
    entries.map((entry) => {
      const tab = entry.indexOf("\t");
      const [mode = "", , id = ""] = entry.slice(0, tab).split(" ");
      return [entry.slice(tab + 1), { mode, id }];
    }),
  );
}

export function revisionOf(
  repo: Pick<Revision, "name" | "root">,
  versions: Map<string, Version>,
  blobs: Blobs,
): Revision {
  const paths = [...versions].flatMap(([path, { mode }]) => (mode === MODE.submodule ? [] : path)).sort();
  const byExtension = lazy(() => groupBy(paths, posix.extname));
  // Whoever reads many files reads those of a kind, in order.
  const following = (path: string): string[] => {
    const alike = byExtension().get(posix.extname(path)) ?? [];
    const start = alike.indexOf(path) + 1;
    const next = alike.slice(start, start + READ_AHEAD).filter((other) => !isSecretFile(other));
    return next.flatMap((other) => {
      const version = versions.get(other) as Version;
      return "id" in version && !blobs.has(version.id) ? version.id : [];
    });
  };
  const read = (path: string, depth = 0): ReadResult => {
    const version = versions.get(path);
    if (!version || depth > MAX_LINK_DEPTH) return { ok: false, problem: "missing", why: "does not exist" };
    if (isSecretFile(path)) return OFF_LIMITS;
    const own = "id" in version ? blobs.read(version.id, () => following(path)) : version.read;
    return own.ok && version.mode === MODE.symlink ? read(posix.join(posix.dirname(path), own.text), depth + 1) : own;
  };
  const isSymlink = (path: string): boolean => versions.get(path)?.mode === MODE.symlink;
  return { name: repo.name, root: repo.root, paths, read: (path) => read(path), isSymlink };
}

export function revisionOnDisk(repo: Pick<Revision, "name" | "root">, paths: readonly string[]): Revision {
  const tree = new DocsTree(repo.root, []);
  const read = (path: string): ReadResult => (isSecret(repo, path) ? OFF_LIMITS : readRepoFile(repo.root, path));
  return { name: repo.name, root: repo.root, paths, read, isSymlink: (path) => tree.isSymlink(path) };
}

export function textAt(revision: Revision, path: string): string | undefined {
  const read = revision.read(path);
  return read.ok ? read.text : undefined;
}

/** As look-ups see it. */
export function codeTreeOf(revision: Revision): Tree {
  return new Tree(revision.name, (path) => {
    const read = revision.read(path);
    return read.ok ? read : { skipped: read.why };
  });
}

/** As the docs checks see it. */
export class RevisionTree extends DocsTree {
  constructor(private readonly revision: Revision) {
    super(revision.root, revision.paths);
  }

  override read(file: string): ReadResult {
    return this.revision.read(file);
  }

  override isSymlink(file: string): boolean {
    return this.revision.isSymlink(file);
  }
}
