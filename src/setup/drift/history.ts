import fs from "node:fs";
import path from "node:path";
import { groupBy } from "../../common/collections.js";
import { git, splitNul } from "../../repos/git.js";

/** A file is recent for so many days before the last commit, and for so many commits that add files. */
const RECENT_DAYS = 180;
const RECENT_COMMITS = 200;
const MAX_MOVES_IN_A_ROW = 20;
const ARGUMENTS_AT_ONCE = 200;
const LOG = ["log", "--no-show-signature", "--relative", "-z", "--name-status", "--format=%H"];

interface Commit {
  sha: string;
  added: string[];
  deleted: string[];
  renamed: [from: string, to: string][];
}

/** When a repository's files came and where they went. A folder without git has a poorer answer to both. */
export class History {
  private constructor(
    private readonly root: string,
    private readonly files: readonly string[],
    /** The files of the last commit. Undefined without git. */
    private readonly committed: ReadonlySet<string> | undefined,
    private readonly arrivals: ReadonlyMap<string, number>,
    private readonly signal: AbortSignal | undefined,
  ) {}

  static async open(root: string, files: readonly string[], signal?: AbortSignal): Promise<History> {
    const listing = await git(root, ["ls-tree", "-r", "-z", "--name-only", "HEAD"], { signal }).catch(() => "");
    signal?.throwIfAborted();
    if (listing === "") return new History(root, files, undefined, new Map(), signal);
    const recent = ["--first-parent", "-m", "--no-renames", "--diff-filter=A", `--max-count=${RECENT_COMMITS}`];
    const lastCommitAt = Number(await git(root, ["log", "-1", "--no-show-signature", "--format=%ct"], { signal }));
    const since = `--max-age=${Math.max(0, lastCommitAt - RECENT_DAYS * 86_400)}`;
    const commits = parseLog(await git(root, [...LOG, ...recent, since], { signal })).reverse();
    const arrivals = new Map(commits.flatMap(({ added }, at) => added.map((file) => [file, at + 1] as const)));
    return new History(root, files, new Set(splitNul(listing)), arrivals, signal);
  }

  /** Greater for a file that was added later; 0 for all that are old. Without git, new means changed after `since`. */
  arrivalOf(file: string, since: number): number {
    if (this.committed) return this.committed.has(file) ? (this.arrivals.get(file) ?? 0) : RECENT_COMMITS + 1;
    return Number((fs.lstatSync(path.join(this.root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0) > since);
  }

  /** Where the files that were at or under the missing `places` are now. Those that were deleted are left out. */
  async moves(places: string[]): Promise<Map<string, string>> {
    const present = new Set(this.files);
    const steps = new Map(await this.uncommittedMoves(places, present));
    const asked = new Set<string>();
    let missing = places;
    for (let round = 0; this.committed && missing.length > 0 && round < MAX_MOVES_IN_A_ROW; round++) {
      for (const place of missing) asked.add(place);
      for (const [from, to] of await this.committedMoves(missing)) if (!steps.has(from)) steps.set(from, to);
      missing = [...steps.values()].filter((to) => !present.has(to) && !steps.has(to) && !asked.has(to));
    }
    const moves = new Map<string, string>();
    for (const from of steps.keys()) {
      let to: string | undefined = from;
      for (let step = 0; to !== undefined && !present.has(to) && step < MAX_MOVES_IN_A_ROW; step++) to = steps.get(to);
      if (to !== undefined && to !== from && present.has(to)) moves.set(from, to);
    }
    return moves;
  }

  private async uncommittedMoves(places: string[], present: Set<string>): Promise<[string, string][]> {
    const { committed, files } = this;
    if (!committed) return pairByName(places, files);
    const staged = parseLog(await this.git(["diff", "--cached", "--relative", "-z", "--name-status", "-M"]));
    const deleted = [...committed].filter((file) => !present.has(file));
    const added = files.filter((file) => !committed.has(file));
    return [...pairByName(deleted, added), ...staged.flatMap(({ renamed }) => renamed)];
  }

  /** Git sees a rename only in a commit's whole diff, so this finds the commits first. Newest first. */
  private async committedMoves(places: string[]): Promise<[string, string][]> {
    const lastDeletion = new Map<string, string>();
    for (const { sha, deleted } of await this.log(["--no-renames", "--diff-filter=D", "--"], places))
      for (const file of deleted) if (!lastDeletion.has(file)) lastDeletion.set(file, sha);
    const renames = (likeness: string): Promise<Commit[]> =>
      this.log(["--no-walk=unsorted", `-M${likeness}`, "-l10000"], [...new Set(lastDeletion.values())]);
    // A partial clone may lack the old contents. Files that moved unchanged show without them.
    const commits = await renames("50%").catch(() => renames("100%"));
    return commits.flatMap(({ sha, renamed, deleted, added }) =>
      [...renamed, ...pairByName(deleted, added)].filter(([from]) => lastDeletion.get(from) === sha),
    );
  }

  private async log(options: string[], operands: string[]): Promise<Commit[]> {
    const commits: Commit[] = [];
    for (let at = 0; at < operands.length; at += ARGUMENTS_AT_ONCE)
      commits.push(...parseLog(await this.git([...LOG, ...options, ...operands.slice(at, at + ARGUMENTS_AT_ONCE)])));
    return commits;
  }

  private git(args: string[]): Promise<string> {
    return git(this.root, args, { signal: this.signal });
  }
}

/** Reads `--name-status -z`, with or without a commit's id before each list. */
function parseLog(output: string): Commit[] {
  const fields = splitNul(output).reverse();
  const next = (): string => fields.pop() ?? "";
  const commits: Commit[] = [];
  while (fields.length > 0) {
    const status = next().trim();
    const isCommit = /^[\da-f]{40,}$/.test(status);
    if (isCommit || commits.length === 0) commits.push({ sha: status, added: [], deleted: [], renamed: [] });
    if (isCommit) continue;
    const { added, deleted, renamed } = commits.at(-1) as Commit;
    const file = next();
    if (status === "A") added.push(file);
    else if (status === "D") deleted.push(file);
    else if (status.startsWith("R")) renamed.push([file, next()]);
  }
  return commits;
}

/** A file that was rewritten as it moved is no rename to git, but it is the only one to keep its name. */
function pairByName(deleted: readonly string[], added: readonly string[]): [string, string][] {
  const nameOf = (file: string): string => path.posix.basename(file).replace(/\.mdx$/, ".md");
  const arrived = groupBy(added, nameOf);
  return [...groupBy(deleted, nameOf)].flatMap(([name, [from, ...more]]) => {
    const [to, ...rivals] = arrived.get(name) ?? [];
    const isSure = more.length + rivals.length === 0 && !/^_*(index|readme|mod|init)_*\./i.test(name);
    return from !== undefined && to !== undefined && isSure ? [[from, to] as [string, string]] : [];
  });
}
