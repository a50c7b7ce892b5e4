// The CPU time of `diff --no-llm` on ten-file commits of lancedb/lancedb, beside `check` on lancedb/docs.
import { spawnSync } from "node:child_process";
import { BIN, cloneOf, git, median, scratchFolder, target } from "../support.mjs";

const env = { ...process.env, XDG_CACHE_HOME: scratchFolder(), TIMEFORMAT: "%U %S" };

/** With that of git. */
function seconds(...args) {
  const { stderr } = spawnSync("bash", ["-c", 'time "$@"', "-", process.execPath, BIN, ...args], {
    env,
    encoding: "utf8",
  });
  const [user, system] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return user + system;
}

const log = git(cloneOf("lancedb"), "log", "--no-merges", "-1200", "--format=%H", "--shortstat");
const commits = [...log.matchAll(/^(\w{40})\n\n 10 files changed/gm)].map(([, commit]) => commit).slice(0, 7);
// In turns, so that a busy moment hits both alike.
const ratios = commits.map(
  (commit) => seconds("diff", cloneOf("lancedb"), "--commit", commit, "--no-llm") / seconds("check", cloneOf("docs")),
);
console.log(commits.map((commit, at) => `${commit.slice(0, 9)}: ${ratios[at].toFixed(2)}`).join("\n"));
target("a ten-file change, as a multiple of check (median)", median(ratios), { atMost: 2 });
