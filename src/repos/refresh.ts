import fs from "node:fs";
import { cached } from "../common/collections.js";
import { messageOf } from "../common/errors.js";
import { oneLine, plural } from "../common/text.js";
import { git, splitNul } from "./git.js";
import { relativePath } from "./paths.js";
import type { RepoStatus } from "./status.js";
import { readRepoFile } from "./text.js";

const MAX_LOCAL_PATHS = 500;

export interface RefreshOptions {
  pull: boolean;
  /** Find out whether a pull would work, and change nothing. */
  rehearse?: boolean;
  timeoutSeconds: number;
  /** Folders that the audit itself writes to. Changes there do not make a checkout dirty. */
  ownFolders: string[];
  /** Names of repositories to treat as if their pull had failed. */
  simulateFailure?: string[];
  signal?: AbortSignal;
}

type Outcome = Pick<RepoStatus, "refresh_status" | "reason" | "message">;

/** Looks at each repository and fast-forwards it if asked. A problem becomes part of the result; it is never thrown. */
export function refreshRepos(repos: { name: string; root: string }[], options: RefreshOptions): Promise<RepoStatus[]> {
  // Two names may point into one checkout, which can take only one pull at a time.
  const pulls = new Map<string, Promise<Outcome>>();
  return Promise.all(
    repos.map(async ({ name, root }): Promise<RepoStatus> => {
      const blank = {
        repo: name,
        path: root,
        branch: "",
        sha_before: "",
        sha_after: "",
        remote: "",
        prefix: "",
        dirty: false,
        local_paths: [],
        refresh_requested: options.pull,
      };
      if (!fs.existsSync(root)) return { ...blank, ...skipped("missing", "the folder does not exist") };
      let checkout: Checkout;
      try {
        checkout = await inspect(root, options.ownFolders);
      } catch (error) {
        return { ...blank, ...skipped("not_git", whyNotGit(error)) };
      }
      const { top, upstream, ...facts } = checkout;
      const status = { ...blank, ...facts, sha_after: facts.sha_before };
      if (!options.pull) return { ...status, refresh_status: "not_requested", message: "" };
      if (options.simulateFailure?.includes(name))
        return { ...status, ...skipped("simulated", "simulated refresh failure") };
      const outcome = await cached(pulls, top, () => pull(checkout, options));
      return { ...status, ...outcome, sha_after: await line(root, "rev-parse", "HEAD") };
    }),
  );
}

interface Checkout extends Pick<RepoStatus, "branch" | "sha_before" | "remote" | "prefix" | "dirty" | "local_paths"> {
  top: string;
  /** The name of the remote that the branch follows; empty when there is none. */
  upstream: string;
}

async function inspect(root: string, ownFolders: string[]): Promise<Checkout> {
  const facts = await git(root, ["rev-parse", "--show-toplevel", "--show-prefix", "HEAD", "--abbrev-ref", "HEAD"]);
  const [top = "", prefix = "", sha = "", branch = ""] = facts.split("\n");
  // A folder that merely lies inside someone's checkout, as in node_modules, is not part of it.
  if (prefix && !(await line(root, "ls-tree", "--name-only", "HEAD"))) throw new Error("not a git repository");
  const [upstream, changes] = await Promise.all([
    setting(root, `branch.${branch}.remote`),
    git(top, [
      "status",
      "--porcelain",
      "-z",
      "--no-renames",
      "--untracked-files=normal",
      "--ignored=matching",
      "--ignore-submodules",
    ]),
  ]);
  const own = ownFolders.map((folder) => `${relativePath(top, folder)}/`);
  const entries = splitNul(changes).filter((entry) => !own.some((folder) => entry.startsWith(folder, 3)));
  // Untracked and ignored files are no reason to skip a pull.
  const dirty = entries.some((entry) => !/^(\?\?|!!)/.test(entry));
  const local = [...entries.map((entry) => entry.slice(3)), ...submodulesOf(top)].filter((file) =>
    file.startsWith(prefix),
  );
  const localPaths = local.length > MAX_LOCAL_PATHS ? [""] : local.map((file) => file.slice(prefix.length));
  const remote = withoutCredentials(await setting(root, `remote.${upstream || "origin"}.url`));
  return { top, prefix, sha_before: sha, branch, upstream, remote, dirty, local_paths: localPaths };
}

function submodulesOf(top: string): string[] {
  const read = readRepoFile(top, ".gitmodules");
  return [...(read.ok ? read.text : "").matchAll(/^[ \t]*path[ \t]*=(.+)/gm)].map((match) => `${match[1]?.trim()}/`);
}

async function pull({ top, branch, upstream, dirty }: Checkout, options: RefreshOptions): Promise<Outcome> {
  if (dirty) return skipped("dirty", "it has uncommitted changes; commit or stash them");
  if (branch === "HEAD") return skipped("detached", "its HEAD is detached; check out a branch");
  if (!upstream) return skipped("no_upstream", `the branch ${branch} follows no remote branch`);
  const timeout = AbortSignal.timeout(options.timeoutSeconds * 1000);
  const signal = options.signal ? AbortSignal.any([timeout, options.signal]) : timeout;
  let counts: string;
  try {
    const ssh = process.env.GIT_SSH_COMMAND || (await setting(top, "core.sshCommand")) || "ssh";
    // Stopping git leaves its ssh or HTTP helper behind, so those get time limits of their own.
    const seconds = Math.ceil(options.timeoutSeconds) + 1;
    const env = {
      GIT_SSH_COMMAND: `${ssh} -o BatchMode=yes -o ConnectTimeout=${seconds} -o ServerAliveInterval=${seconds}`,
      GIT_HTTP_LOW_SPEED_LIMIT: "1",
      GIT_HTTP_LOW_SPEED_TIME: String(seconds),
    };
    const dryRun = options.rehearse ? ["--dry-run"] : [];
    await git(top, ["fetch", "--quiet", "--no-auto-gc", "--no-recurse-submodules", ...dryRun], { signal, env });
    counts = await line(top, "rev-list", "--left-right", "--count", "HEAD...@{upstream}");
  } catch (error) {
    options.signal?.throwIfAborted();
    const why = timeout.aborted ? `no answer within ${options.timeoutSeconds} s` : explain(error);
    return skipped("unreachable", `its remote could not be reached: ${why}`);
  }
  const [ahead, behind] = counts.split("\t").map(Number);
  if (!behind) return { refresh_status: "refreshed", message: "already up to date" };
  if (ahead) return skipped("diverged", `${branch} has diverged from its remote; merge or rebase it`);
  if (options.rehearse) return { refresh_status: "refreshed", message: "can be fast-forwarded" };
  try {
    // This part is local, and stopping it half-way would leave the checkout dirty.
    await git(top, ["merge", "--quiet", "--ff-only", "--no-autostash", "@{upstream}"]);
    return { refresh_status: "refreshed", message: `fast-forwarded by ${plural(behind, "commit")}` };
  } catch (error) {
    return skipped("dirty", `local files are in the way: ${explain(error)}`);
  }
}

function skipped(reason: RepoStatus["reason"], message: string): Outcome {
  return { refresh_status: "skipped", reason, message };
}

function whyNotGit(error: unknown): string {
  const message = explain(error);
  if (/not a git repository/i.test(message)) return "it is not a git checkout";
  return /unknown revision/.test(message) ? "it has no commits yet" : message;
}

function explain(error: unknown): string {
  return oneLine(withoutCredentials(messageOf(error)).replace(/^(fatal|error): /gm, "")).slice(0, 300);
}

function withoutCredentials(text: string): string {
  return text.replace(/(https?:\/\/)[^/\s]*@/gi, "$1").replace(/(:\/\/[^/\s:@]*):[^/\s]*@/g, "$1@");
}

async function line(root: string, ...args: string[]): Promise<string> {
  return (await git(root, args)).trim();
}

async function setting(root: string, key: string): Promise<string> {
  return (await git(root, ["config", "--get", key], { okExitCodes: [1] })).trim();
}
