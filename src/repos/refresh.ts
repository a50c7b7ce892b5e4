import fs from "node:fs";
import { cached } from "../common/collections.js";
import { messageOf } from "../common/errors.js";
import { oneLine, plural } from "../common/text.js";
import { fastForward, isInTheWay } from "./fast-forward.js";
import { type GitOptions, git, gitLine, splitNul } from "./git.js";
import { relativePath } from "./paths.js";
import type { RepoStatus } from "./status.js";
import { staleSubmodules, submodulesOf } from "./submodules.js";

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
        return { ...blank, ...whyNotInspected(error) };
      }
      const { top, upstream, ...facts } = checkout;
      const status = { ...blank, ...facts, sha_after: facts.sha_before };
      if (options.pull && options.simulateFailure?.includes(name))
        return { ...status, ...skipped("simulated", "simulated refresh failure") };
      const outcome = await cached(pulls, top, () => update(checkout, options));
      return {
        ...status,
        ...outcome,
        sha_after: options.pull ? await gitLine(root, "rev-parse", "HEAD") : facts.sha_before,
      };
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
  if (prefix && !(await gitLine(root, "ls-tree", "--name-only", "HEAD"))) throw new Error("not a git repository");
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
  const local = [...entries.map((entry) => entry.slice(3)), ...submodulesOf(top).map((folder) => `${folder}/`)].filter(
    (file) => file.startsWith(prefix),
  );
  const localPaths = local.length > MAX_LOCAL_PATHS ? [""] : local.map((file) => file.slice(prefix.length));
  const remote = withoutCredentials(await setting(root, `remote.${upstream || "origin"}.url`));
  return { top, prefix, sha_before: sha, branch, upstream, remote, dirty, local_paths: localPaths };
}

/** Pulls the checkout if asked, and then its submodules, which a fast-forward leaves where they were. */
async function update(checkout: Checkout, options: RefreshOptions): Promise<Outcome> {
  let outcome: Outcome = { refresh_status: "not_requested", message: "" };
  let limits: GitOptions | undefined;
  if (options.pull) {
    limits = await networkLimits(checkout.top, options);
    outcome = await pull(checkout, options, limits);
  }
  const isPulled = outcome.refresh_status === "refreshed";
  // Every other reason is a warning already, and a rehearsal cannot tell what a pull would mend.
  if ((outcome.reason && outcome.reason !== "no_upstream") || (isPulled && options.rehearse)) return outcome;
  const stale = await staleSubmodules(checkout.top, isPulled ? limits : undefined);
  options.signal?.throwIfAborted();
  if (stale.length === 0) return outcome;
  const which = stale.length === 1 ? `submodule ${stale[0]} is` : `submodules ${stale.join(", ")} are`;
  const message = `its ${which} not at the commit that it records; run "git submodule update --recursive" there`;
  return { ...outcome, reason: "stale_submodule", message: oneLine(message) };
}

/** One time limit for all that may use the network, and no prompts. */
async function networkLimits(top: string, { timeoutSeconds, signal }: RefreshOptions): Promise<GitOptions> {
  const { GIT_SSH_COMMAND: command, GIT_SSH: program } = process.env;
  // The program in GIT_SSH may take none of OpenSSH's options, and a command would override it.
  const ssh = command || (await setting(top, "core.sshCommand")) || (program ? "" : "ssh");
  // Stopping git leaves its ssh or HTTP helper behind, so those get time limits of their own.
  const seconds = Math.ceil(timeoutSeconds) + 1;
  const env = {
    ...(ssh && {
      GIT_SSH_COMMAND: `${ssh} -o BatchMode=yes -o ConnectTimeout=${seconds} -o ServerAliveInterval=${seconds}`,
    }),
    GIT_HTTP_LOW_SPEED_LIMIT: "1",
    GIT_HTTP_LOW_SPEED_TIME: String(seconds),
  };
  // Node 20 may collect the signal of AbortSignal.timeout while only a combined signal refers to it.
  const timeout = new AbortController();
  setTimeout(() => timeout.abort(), timeoutSeconds * 1000).unref();
  return { env, signal: signal ? AbortSignal.any([timeout.signal, signal]) : timeout.signal };
}

async function pull(
  { top, branch, upstream, dirty }: Checkout,
  options: RefreshOptions,
  limits: GitOptions,
): Promise<Outcome> {
  if (dirty) return skipped("dirty", "it has uncommitted changes; commit or stash them");
  if (branch === "HEAD") return skipped("detached", "its HEAD is detached; check out a branch");
  if (!upstream) return skipped("no_upstream", `the branch ${branch} follows no remote branch`);
  const why = (error: unknown): string => {
    options.signal?.throwIfAborted();
    return limits.signal?.aborted ? `no answer within ${options.timeoutSeconds} s` : explain(error);
  };
  try {
    const dryRun = options.rehearse ? ["--dry-run"] : [];
    await git(top, ["fetch", "--quiet", "--no-auto-gc", "--no-recurse-submodules", ...dryRun], limits);
  } catch (error) {
    return skipped("unreachable", `its remote could not be reached: ${why(error)}`);
  }
  try {
    const counts = await gitLine(top, "rev-list", "--left-right", "--count", "HEAD...@{upstream}");
    const [ahead, behind] = counts.split("\t").map(Number);
    if (!behind) return { refresh_status: "refreshed", message: "already up to date" };
    if (ahead) return skipped("diverged", `${branch} has diverged from its remote; merge or rebase it`);
    if (options.rehearse) return { refresh_status: "refreshed", message: "can be fast-forwarded" };
    await fastForward(top, "@{upstream}", limits);
    return { refresh_status: "refreshed", message: `fast-forwarded by ${plural(behind, "commit")}` };
  } catch (error) {
    if (isInTheWay(error)) return skipped("dirty", `local files are in the way: ${explain(error)}`);
    return skipped("failed", `the new commits could not be checked out, so it is as it was: ${why(error)}`);
  }
}

function skipped(reason: RepoStatus["reason"], message: string): Outcome {
  return { refresh_status: "skipped", reason, message };
}

function whyNotInspected(error: unknown): Outcome {
  const message = explain(error);
  // With a path after it, these words are about a link to a repository that is gone.
  if (/not a git repository(?!:)/i.test(message)) return skipped("not_git", "it is not a git checkout");
  if (/unknown revision/.test(message)) return skipped("not_git", "it has no commits yet");
  if (/spawn git ENOENT/.test(message)) return skipped("failed", "git is not on PATH; install it");
  const [, top] = /(?:dubious ownership in repository at|unsafe repository \() ?'(.*)'/.exec(messageOf(error)) ?? [];
  if (top === undefined) return skipped("failed", `git cannot read it: ${message}`);
  const remedy = `run as its owner, or add ${oneLine(top)} to git's safe.directory`;
  return skipped("failed", `git refuses it for "dubious ownership", since it belongs to another user; ${remedy}`);
}

function explain(error: unknown): string {
  return oneLine(withoutCredentials(messageOf(error)).replace(/^(fatal|error): /gm, "")).slice(0, 300);
}

function withoutCredentials(text: string): string {
  return text.replace(/(https?:\/\/)[^/\s]*@/gi, "$1").replace(/(:\/\/[^/\s:@]*):[^/\s]*@/g, "$1@");
}

async function setting(root: string, key: string): Promise<string> {
  return (await git(root, ["config", "--get", key], { okExitCodes: [1] })).trim();
}
