import fs from "node:fs";
import path from "node:path";
import { messageOf, UsageError } from "../common/errors.js";
import { isInside, join } from "../docs/tree.js";
import { git, gitLine, splitNul } from "../repos/git.js";
import { escapesRoot, realPath, relativePath } from "../repos/paths.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Change } from "./change.js";
import { editsOf, type Place } from "./edits.js";

const MAX_MESSAGES = 50;
const DEEPEN = 'Run "git fetch --unshallow", or check out with fetch-depth: 0.';

/** A change, with what its author says of it. */
export interface Scope extends Pick<Change, "base" | "head" | "edits"> {
  /** Such as "the staged change". */
  label: string;
  goal: string;
}

export interface ScopeFlags {
  base?: string;
  staged?: boolean;
  commit?: string;
}

/** The checkout that holds `dir`, and the way from its root to `dir`. */
export async function placeOf(dir: string): Promise<Place & { folder: string }> {
  const folder = realPath(dir);
  if (folder === undefined || !fs.statSync(folder).isDirectory())
    throw new UsageError(
      `${dir} is no folder. Name a git checkout; a branch goes after --base, a commit after --commit.`,
    );
  try {
    const root = realPath(await gitLine(folder, "rev-parse", "--show-toplevel")) as string;
    return { folder, root, prefix: join(relativePath(root, folder)) };
  } catch (error) {
    throw new UsageError(`${folder} is no git checkout (${messageOf(error).split("\n")[0]}). Name one.`);
  }
}

export async function localScope(place: Place, flags: ScopeFlags, workspace: Workspace): Promise<Scope> {
  const { root } = place;
  if (flags.commit !== undefined) {
    const head = await requireCommit(root, "--commit", flags.commit);
    // A shallow clone would show its oldest commit as adding every file.
    const parent = /^tree \w+\nparent (\w+)/.exec(await gitLine(root, "cat-file", "commit", head))?.[1];
    if (parent && !(await commitOf(root, parent)))
      throw new UsageError(`This shallow clone lacks the parent of ${flags.commit}. ${DEEPEN}`);
    const goal = await messagesOf(root, "-1", head);
    return { ...(await between(place, parent, head)), label: `commit ${head.slice(0, 9)}`, goal };
  }
  if (flags.base !== undefined) {
    const [other, head] = [
      await requireCommit(root, "--base", flags.base),
      await requireCommit(root, "--base", "HEAD"),
    ];
    const base = await mergeBaseOf(root, other, head);
    if (!base) {
      const remedy = (await isShallow(root)) ? DEEPEN : "Name the branch that this one started from.";
      throw new UsageError(`${flags.base} and HEAD have no commit in common in this clone. ${remedy}`);
    }
    const goal = await messagesOf(root, `-${MAX_MESSAGES}`, "--no-merges", `${base}..${head}`);
    return { ...(await between(place, base, head)), label: `the commits since ${flags.base}`, goal };
  }
  const base = await commitOf(root, "HEAD");
  const start = base ?? (await emptyTree(root));
  if (flags.staged) {
    const edits = await editsOf(place, ["--cached", start], { env: hooksIndex(root) });
    return { base, edits, label: "the staged change", goal: "" };
  }
  const edits = await editsOf(place, [start], { untracked: await untrackedIn(root, workspace) });
  return { base, edits, label: "the uncommitted change", goal: "" };
}

export async function between(
  place: Place,
  base: string | undefined,
  head: string,
): Promise<Pick<Scope, "base" | "head" | "edits">> {
  return { base, head, edits: await editsOf(place, [base ?? (await emptyTree(place.root)), head]) };
}

export async function commitOf(root: string, ref: string): Promise<string | undefined> {
  const args = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`];
  return /^[\da-f]{40,64}$/.exec((await git(root, args, { okExitCodes: [1, 128] })).trim())?.[0];
}

export async function mergeBaseOf(root: string, one: string, other: string): Promise<string | undefined> {
  return (await git(root, ["merge-base", one, other], { okExitCodes: [1] })).trim() || undefined;
}

export async function isShallow(root: string): Promise<boolean> {
  return (await gitLine(root, "rev-parse", "--is-shallow-repository")) === "true";
}

async function requireCommit(root: string, flag: string, ref: string): Promise<string> {
  const commit = ref.startsWith("-") ? undefined : await commitOf(root, ref);
  if (commit) return commit;
  const remedy = (await isShallow(root)) ? DEEPEN : "Name a branch, tag or commit that it has, or fetch it.";
  throw new UsageError(`${flag}: ${root} has no commit "${ref}". ${remedy}`);
}

function messagesOf(root: string, ...range: string[]): Promise<string> {
  return gitLine(root, "log", "--reverse", "--no-show-signature", "--format=%B", ...range, "--");
}

/** Its id depends on the repository's hash function. */
function emptyTree(root: string): Promise<string> {
  return gitLine(root, "hash-object", "-t", "tree", "/dev/null");
}

/** While `git commit --all` runs a hook, what is being committed is in an index of its own. */
function hooksIndex(root: string): Record<string, string> {
  const file = process.env.GIT_INDEX_FILE;
  return file && !escapesRoot(relativePath(root, process.cwd())) ? { GIT_INDEX_FILE: path.resolve(root, file) } : {};
}

/** A folder in the list is a repository of its own. What the workspace writes is no part of any change. */
async function untrackedIn(root: string, { paths }: Workspace): Promise<string[]> {
  const written = [paths.artifacts, paths.runs, paths.pending, paths.state].map((own) => relativePath(root, own));
  const isWritten = (file: string): boolean =>
    written.some((own) => isInside(own, file)) && /\.(json|md|html|log|tmp)$|\/[\da-f]+$/.test(file);
  const files = splitNul(await git(root, ["ls-files", "--others", "--exclude-standard", "-z"]));
  return files.filter((file) => !file.endsWith("/") && !isWritten(file));
}
