import { cached } from "../common/collections.js";
import { messageOf } from "../common/errors.js";
import { git, splitNul } from "../repos/git.js";

const MAX_COMMITS = 20_000;
/** The repository's config must not make git run a program. */
export const PLAIN_DIFF = ["--no-ext-diff", "--no-textconv", "--no-color", "--no-renames", "--relative"];

export interface Commit {
  sha: string;
  /** Seconds since 1970. */
  time: number;
  /** The files that it changed or deleted. */
  edited: string[];
}

export interface History {
  /** Why there is no history to use. */
  problem?: string;
  /** Newest first, without merges. */
  commits: Commit[];
  /** By file, the commits that touched it, newest first. */
  touches: Map<string, Commit[]>;
  /** Files with changes that are not committed. */
  uncommitted: Set<string>;
}

/** The history of the files under `root`, with paths from there. */
export async function readHistory(
  { name, root }: { name: string; root: string },
  signal: AbortSignal | undefined,
): Promise<History> {
  const repo = name === "." ? "this folder" : name;
  const history: History = { commits: [], touches: new Map(), uncommitted: new Set() };
  try {
    // The oldest commit of a shallow clone seems to add every file.
    if ((await git(root, ["rev-parse", "--is-shallow-repository"], { signal })).trim() === "true")
      return { ...history, problem: `${repo} is a shallow clone (run \`git fetch --unshallow\`)` };
    // In a partial clone, reading old versions would fetch each one.
    if (await git(root, ["config", "--get-regexp", "^remote\\..*\\.promisor$"], { signal, okExitCodes: [1] }))
      return { ...history, problem: `${repo} is a partial clone (clone it without \`--filter\`)` };
    const format = ["--no-show-signature", "--format=%x01%H %ct", "--name-status", "-z"];
    const log = await git(
      root,
      ["log", "--no-merges", `--max-count=${MAX_COMMITS}`, ...format, ...PLAIN_DIFF, "--", "."],
      { signal },
    );
    for (const record of log.split("\x01").slice(1)) {
      const [head = "", ...fields] = record.split("\0");
      const [sha = "", time] = head.split(" ");
      const commit: Commit = { sha, time: Number(time), edited: [] };
      for (let at = 0; at + 1 < fields.length; at += 2) {
        const file = fields[at + 1] as string;
        if (fields[at]?.trim() !== "A") commit.edited.push(file);
        cached(history.touches, file, () => []).push(commit);
      }
      history.commits.push(commit);
    }
    history.uncommitted = new Set(
      splitNul(await git(root, ["diff", "--name-only", "-z", ...PLAIN_DIFF, "HEAD"], { signal })),
    );
    return history.commits.length > 0 ? history : { ...history, problem: `${repo} has no commits` };
  } catch (error) {
    signal?.throwIfAborted();
    const [reason = ""] = messageOf(error).split("\n");
    const isAbsent = /not a git repository|does not exist|any commits/.test(reason);
    return {
      ...history,
      problem: isAbsent ? `${repo} has no git history` : `git cannot read the history of ${repo} (${reason})`,
    };
  }
}
