import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import { diffArrays } from "diff";
import { AuditError, messageOf, UsageError } from "../common/errors.js";
import { digest } from "../common/hash.js";
import { oneLine } from "../common/text.js";
import { git, gitLine, splitNul } from "../repos/git.js";
import { entryAt, relativePath, resolveInside } from "../repos/paths.js";
import { userCacheFolder } from "../workspace/user-cache.js";

/** Large files stay pointers, so that nothing is downloaded. */
const NO_DOWNLOADS = { env: { GIT_LFS_SKIP_SMUDGE: "1" } };
const STAND_IN = { NAME: "docs-audit", EMAIL: "docs-audit@localhost" };

/** Where a branch starts. `prefix` is where the folder that was asked about lies in `checkout`: empty, or with a slash. */
export interface Base {
  checkout: string;
  prefix: string;
  commit: string;
}

export async function baseOf(folder: string): Promise<Base> {
  if (!fs.existsSync(folder))
    throw new UsageError(`${folder} is not on disk. Clone it, or mend its path in the config.`);
  try {
    const lines = await git(folder, ["rev-parse", "--show-toplevel", "--show-prefix", "HEAD^{commit}"]);
    const [checkout = "", prefix = "", commit = ""] = lines.split("\n");
    return { checkout, prefix, commit };
  } catch {
    throw new UsageError(
      `${folder} is not in a git repository with a commit, so no branch can be made. Commit it first.`,
    );
  }
}

/** A checkout of our own. Nothing done to it reaches the user's files, index or branches, and no hook runs. */
export class Worktree {
  /** Stands for the folder that `base` was made from. The paths that methods take start here. */
  readonly root: string;
  readonly top: string;
  readonly #written = new Set<string>();

  /** Runs that share an `owner` share the folder: they must take turns, and each clears up after one that was killed. */
  constructor(
    readonly base: Base,
    owner: string,
  ) {
    this.top = path.join(userCacheFolder(process.env), "worktrees", digest(`${owner}\n${base.checkout}`, 12));
    this.root = path.resolve(this.top, base.prefix);
  }

  async open(): Promise<void> {
    await this.remove();
    const { checkout, commit } = this.base;
    try {
      await git(checkout, ["worktree", "add", "--quiet", "--detach", this.top, commit], NO_DOWNLOADS);
    } catch (error) {
      throw new AuditError(
        `Cannot check ${checkout} out into ${this.top} (${oneLine(messageOf(error))}). Both must be writable; XDG_CACHE_HOME moves the second.`,
      );
    }
  }

  /** Drops whatever is not in `commit`, but for ignored files. */
  async reset(commit = this.base.commit): Promise<void> {
    await git(this.top, ["reset", "--hard", "--no-recurse-submodules", commit], NO_DOWNLOADS);
    await git(this.top, ["clean", "-fd"]);
    this.#written.clear();
  }

  /** See `writeInStyle`. */
  write(file: string, text: string | undefined): void {
    this.#written.add(relativePath(this.top, writeInStyle(this.root, file, text)));
  }

  /** Commits what was written, and returns the commit. It is on no branch yet. */
  async commit(message: string): Promise<string> {
    await git(this.top, ["update-index", "--add", "--remove", "--", ...this.#written]);
    this.#written.clear();
    const tree = await gitLine(this.top, "write-tree");
    const env = await identityIn(this.top);
    const commit = (await git(this.top, ["commit-tree", tree, "-p", "HEAD", "-m", message], { env })).trim();
    await git(this.top, ["update-ref", "--no-deref", "HEAD", commit]);
    return commit;
  }

  async remove(): Promise<void> {
    if (fs.existsSync(this.top)) fs.rmSync(this.top, { recursive: true, force: true });
    // Not `prune`, which would also forget a worktree of the user's on a disk that is unplugged.
    await git(this.base.checkout, ["worktree", "remove", "--force", "--force", this.top], { okExitCodes: [128] });
  }
}

/**
 * Writes text with `\n` line ends, or with `undefined` deletes the file. A file keeps its own line ends and BOM.
 * Returns its real path.
 */
export function writeInStyle(root: string, file: string, text: string | undefined): string {
  const target = resolveInside(root, file);
  // What does not exist yet may still lie behind a link.
  const isLink = target && entryAt(target)?.isSymbolicLink();
  if (target === undefined || isLink || resolveInside(root, relativePath(root, target)) === undefined)
    throw new UsageError(`${file} leads outside its repository, so it is not written.`);
  if (text === undefined) fs.rmSync(target, { force: true });
  else {
    const before = fs.existsSync(target) ? fs.readFileSync(target) : Buffer.alloc(0);
    if (!isUtf8(before) || before.includes(0))
      throw new UsageError(`${file} is not UTF-8, so an edit could damage it. Convert it, or edit it by hand.`);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(target, inStyleOf(before.toString(), text));
  }
  return target;
}

/** The commit that a branch is at. Undefined when there is no such branch. */
export async function tipOf(checkout: string, branch: string): Promise<string | undefined> {
  const args = ["rev-parse", "--verify", "--quiet", `refs/heads/${branch}`];
  return (await git(checkout, args, { okExitCodes: [1] })).trim() || undefined;
}

/** Refuses a name that a user gave, before any work is done for it. */
export async function requireNewBranch(checkout: string, name: string): Promise<void> {
  const isValid = await git(checkout, ["check-ref-format", `refs/heads/${name}`]).then(
    () => !/^(-|HEAD$|@$)/.test(name),
    () => false,
  );
  if (!isValid) throw new UsageError(`"${name}" cannot be the name of a branch. Try one such as docs/fixes.`);
  const rival = (await branchesOf(checkout)).find((branch) => clash(branch, name));
  if (rival) throw new UsageError(`${checkout} already has the branch ${rival}. Give another name.`);
}

/** Makes a branch at `commit`, numbered if `wanted` is taken, and returns its name. A repeat makes no second one. */
export async function leaveBranch(checkout: string, wanted: string, commit: string): Promise<string> {
  const branches = await branchesOf(checkout);
  const stem = branches.some((branch) => wanted.startsWith(`${branch}/`)) ? wanted.replaceAll("/", "-") : wanted;
  for (let number = 1; ; number++) {
    const name = number === 1 ? stem : `${stem}-${number}`;
    if (branches.includes(name) && (await tipOf(checkout, name)) === commit) return name;
    if (branches.some((branch) => clash(branch, name))) continue;
    await git(checkout, ["update-ref", `refs/heads/${name}`, commit, ""]);
    return name;
  }
}

/** Moves a branch that we made on to `to`, unless the user has since moved it or checked it out. Says whether it is there. */
export async function extendBranch(checkout: string, name: string, from: string, to: string): Promise<boolean> {
  const tip = await tipOf(checkout, name);
  const inUse = (await git(checkout, ["worktree", "list", "--porcelain"])).split("\n");
  if (tip !== from || inUse.includes(`branch refs/heads/${name}`)) return tip === to;
  await git(checkout, ["update-ref", `refs/heads/${name}`, to, from]);
  return true;
}

/** What `git apply` takes. */
export function patchBetween(checkout: string, from: string, to: string): Promise<string> {
  return git(checkout, ["diff-tree", "-p", "-M", "--no-ext-diff", "--no-textconv", from, to]);
}

/** The commands with which the user opens a pull request. We run none of them. */
export async function howToPropose(checkout: string, branch: string): Promise<string[]> {
  const remotes = (await gitLine(checkout, "remote")).split("\n").filter(Boolean);
  const remote = remotes.includes("origin") ? "origin" : remotes[0];
  const isHere = relativePath(checkout, process.cwd()).split("/")[0] !== "..";
  const enter = isHere ? [] : [`cd ${shellWord(checkout)}`];
  if (remote === undefined) return [...enter, `git merge ${shellWord(branch)}`];
  const url = await gitLine(checkout, "remote", "get-url", "--", remote);
  const open = /gitlab/i.test(url) ? "glab mr create --fill --source-branch" : "gh pr create --fill --head";
  const push = `git push -u ${shellWord(remote)} ${shellWord(branch)}`;
  return [...enter, push, ...(/github|gitlab/i.test(url) ? [`${open} ${shellWord(branch)}`] : [])];
}

function shellWord(word: string): string {
  return /^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

async function branchesOf(checkout: string): Promise<string[]> {
  const listing = await git(checkout, ["for-each-ref", "--format=%(refname:lstrip=2)%00", "refs/heads"]);
  return splitNul(listing.replaceAll("\n", ""));
}

/** git keeps a branch as a file, so `a` and `a/b` cannot both exist. */
function clash(one: string, other: string): boolean {
  return `${one}/`.startsWith(`${other}/`) || `${other}/`.startsWith(`${one}/`);
}

/** The user is the author, unless git does not know who that is, as in CI. */
async function identityIn(folder: string): Promise<Record<string, string>> {
  const isKnown = (await git(folder, ["var", "GIT_COMMITTER_IDENT"], { okExitCodes: [128] })) !== "";
  const variables = ["AUTHOR", "COMMITTER"].flatMap((role) =>
    Object.entries(STAND_IN).map(([part, standIn]) => {
      const name = `GIT_${role}_${part}`;
      return [name, process.env[name] || (isKnown ? "" : standIn)];
    }),
  );
  return Object.fromEntries(variables.filter(([, value]) => value));
}

/** Lines that stay keep their ends, and new ones get that of the first line. */
function inStyleOf(before: string, text: string): string {
  const bom = before.startsWith("\uFEFF") ? "\uFEFF" : "";
  const usualEnd = /\r\n?|\n/.exec(before)?.[0] ?? "\n";
  if (!before.includes("\r")) return bom + text;
  const linesOf = (whole: string): string[] => whole.match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? [];
  const old = linesOf(before.slice(bom.length));
  const plain = old.map((line) => line.replace(/\r\n?$/, "\n"));
  const lines = diffArrays(plain, linesOf(text)).flatMap(({ added, removed, value }) => {
    if (added) return value.map((line) => line.replace("\n", usualEnd));
    const own = old.splice(0, value.length);
    return removed ? [] : own;
  });
  return bom + lines.join("");
}
