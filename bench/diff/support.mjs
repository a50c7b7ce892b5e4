import fs from "node:fs";
import { between } from "../../dist/diff/scope.js";
import { siteOf } from "../../dist/jobs/workspace.js";
import { cloneOf, git, scratchFolder } from "../support.mjs";

export const readCases = (file) => fs.readFileSync(file, "utf8").trim().split("\n").map(JSON.parse);

/** The defaults, with state in a folder that goes when the process ends. */
export async function defaultWorkspace() {
  process.env.XDG_CACHE_HOME = scratchFolder();
  const empty = scratchFolder();
  return (await siteOf(empty, empty, undefined)).workspace;
}

export async function changeOf(repo, commit) {
  const place = { root: cloneOf(repo), prefix: "" };
  return { name: "repo", ...place, ...(await between(place, git(place.root, "rev-parse", `${commit}^`), commit)) };
}

/** `count` commits, shared evenly among the cases' projects: every seventh, so that no one feature fills the sample. */
export function ordinaryCommits(cases, count, ...paths) {
  const repos = [...new Set(cases.map(({ repo }) => repo))];
  return repos.flatMap((repo, index) =>
    git(cloneOf(repo), "log", "--no-merges", "--format=%H %an", "-2000", "--", ...paths)
      .split("\n")
      .filter((line) => !/\bbot\b/i.test(line))
      .filter((_, at) => at % 7 === 0)
      .slice(0, Math.floor((count + index) / repos.length))
      .map((line) => ({ repo, commit: line.split(" ")[0] })),
  );
}
