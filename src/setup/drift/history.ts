import path from "node:path";
import { git } from "../../repos/git.js";
import { committedFiles, LOG, parseLog } from "../../repos/moves.js";
import { entryAt } from "../../repos/paths.js";

/** A file is recent for so many days before the last commit, and for so many commits that add files. */
const RECENT_DAYS = 180;
const RECENT_COMMITS = 200;

/** When a repository's files came. A folder without git has a poorer answer. */
export class History {
  private constructor(
    private readonly root: string,
    /** The files of the last commit. Undefined without git. */
    private readonly committed: ReadonlyMap<string, string> | undefined,
    private readonly arrivals: ReadonlyMap<string, number>,
  ) {}

  static async open(root: string, signal?: AbortSignal): Promise<History> {
    const committed = await committedFiles(root, signal);
    if (!committed) return new History(root, undefined, new Map());
    const recent = ["--first-parent", "-m", "--no-renames", "--diff-filter=A", `--max-count=${RECENT_COMMITS}`];
    const lastCommitAt = Number(await git(root, ["log", "-1", "--no-show-signature", "--format=%ct"], { signal }));
    const since = `--max-age=${Math.max(0, lastCommitAt - RECENT_DAYS * 86_400)}`;
    const commits = parseLog(await git(root, [...LOG, ...recent, since], { signal })).reverse();
    const arrivals = new Map(commits.flatMap(({ added }, at) => added.map((file) => [file, at + 1] as const)));
    return new History(root, committed, arrivals);
  }

  /** Greater for a file that was added later; 0 for all that are old. Without git, new means changed after `since`. */
  arrivalOf(file: string, since: number): number {
    if (this.committed) return this.committed.has(file) ? (this.arrivals.get(file) ?? 0) : RECENT_COMMITS + 1;
    return Number((entryAt(path.join(this.root, file))?.mtimeMs ?? 0) > since);
  }
}
