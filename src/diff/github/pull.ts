import { z } from "zod";
import { AuditError, messageOf, UsageError } from "../../common/errors.js";
import { git } from "../../repos/git.js";
import { redact } from "../../repos/redact.js";
import type { Place } from "../edits.js";
import { between, commitOf, isShallow, mergeBaseOf, type Scope } from "../scope.js";
import { Github } from "./api.js";

const FETCH_LIMIT_MS = 10 * 60_000;
const SLUG = /^[\w-][\w.-]*\/(?!\.+$)[\w.-]+$/;
/** No ref, tag or file of the clone changes: it only gains objects. */
const FETCH = [
  "fetch",
  "--quiet",
  "--no-tags",
  "--no-write-fetch-head",
  "--no-auto-gc",
  "--no-recurse-submodules",
  "--refmap=",
];

const commitSchema = z.object({ sha: z.string().regex(/^[\da-f]{40,64}$/) });
export const userSchema = z.object({ login: z.string() }).nullish();
const pullSchema = z.object({
  title: z.string(),
  body: z.string().nullish(),
  user: userSchema,
  base: commitSchema,
  head: commitSchema,
});

export interface Pull {
  github: Github;
  /** The remote that has its commits. */
  remote: string | undefined;
}

/** The repository is the one that GITHUB_REPOSITORY names, or else that of the remote `upstream` or `origin`. */
export async function findPull(root: string, number: number, env: NodeJS.ProcessEnv): Promise<Pull> {
  const config = await git(root, ["config", "--get-regexp", "^remote\\..*\\.url$"], { okExitCodes: [1] });
  const rank = (name: string): number => ["origin", "upstream"].indexOf(name);
  const remotes = [...config.matchAll(/^remote\.(.+)\.url (.*)$/gm)]
    .map(([, name = "", url = ""]) => ({ name, url, slug: /([^/:]+\/[^/]+?)(?:\.git)?\/?$/.exec(url)?.[1] }))
    .sort((a, b) => rank(b.name) - rank(a.name));
  const isOnGithub = ({ url }: { url: string }): boolean =>
    !!env.GITHUB_API_URL || /(^|[@/.])github\.com[:/-]/.test(url);
  const slug = env.GITHUB_REPOSITORY || remotes.find(isOnGithub)?.slug;
  if (!slug || !SLUG.test(slug))
    throw new UsageError(
      `${root} has no remote on github.com. Set GITHUB_REPOSITORY to OWNER/NAME, and GITHUB_API_URL for another host.`,
    );
  const remote = remotes.find((one) => one.slug?.toLowerCase() === slug.toLowerCase()) ?? remotes[0];
  return { github: new Github(env, slug, number), remote: remote?.name };
}

export function readPull(github: Github): Promise<z.output<typeof pullSchema>> {
  return github.get("/repos/{owner}/{repo}/pulls/{pull_number}", pullSchema);
}

/** The pull request as GitHub has it, whatever is checked out. */
export async function pullScope(place: Place, pull: Pull): Promise<Scope> {
  const { root } = place;
  const { github } = pull;
  const { title, body, base, head } = await readPull(github);
  await obtain(root, pull, head.sha, `refs/pull/${github.number}/head`);
  // A shallow history may have another merge base than the whole one.
  const isKnown = (await commitOf(root, base.sha)) && !(await isShallow(root));
  const start =
    (isKnown && (await mergeBaseOf(root, base.sha, head.sha))) || (await mergeBaseOnGithub(github, base.sha, head.sha));
  await obtain(root, pull, start);
  const goal = [title, body ?? ""]
    .join("\n\n")
    .replace(/<!--[\s\S]*?-->/g, "")
    .trim();
  return { ...(await between(place, start, head.sha)), label: `pull request ${github.number}`, goal };
}

async function mergeBaseOnGithub(github: Github, base: string, head: string): Promise<string> {
  const schema = z.object({ merge_base_commit: commitSchema });
  // The first page alone carries the whole diff.
  const comparison = await github.get(
    "/repos/{owner}/{repo}/compare/{basehead}",
    schema,
    `${base}...${head}?per_page=1&page=2`,
  );
  return comparison.merge_base_commit.sha;
}

async function obtain(root: string, { remote }: Pull, commit: string, ref?: string): Promise<void> {
  let why = "it has no remote";
  for (const wanted of [commit, ...(ref ? [ref] : [])]) {
    if (remote === undefined || (await commitOf(root, commit))) break;
    why = "the pull request has moved on";
    await git(root, [...FETCH, "--", remote, wanted], { signal: AbortSignal.timeout(FETCH_LIMIT_MS) }).catch(
      (error: unknown) => {
        why = redact(messageOf(error).split("\n")[0] ?? "");
      },
    );
  }
  if (!(await commitOf(root, commit)))
    throw new AuditError(
      `${root} lacks the commit ${commit.slice(0, 9)}, and cannot fetch it (${why}). Fetch it, and run again.`,
    );
}
