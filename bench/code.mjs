// The CPU time of `code --no-llm` on lancedb beside a bare parse of its source, and on ten times the files.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { languageOf } from "../dist/code/languages/index.js";
import { BIN, cloneOf, git, scratchFolder, target } from "./support.mjs";

const dist = (file) => JSON.stringify(new URL(`../dist/${file}.js`, import.meta.url).href);
const BARE_PARSE = `
  const [{ parse }, { languageOf }, fs] = await Promise.all([import(${dist("code/parser")}), import(${dist("code/languages/index")}), import("node:fs")]);
  for (const file of process.argv.slice(1)) (await parse(languageOf(file), fs.readFileSync(file, "utf8")))?.delete();`;
const SAY_PEAK = `data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;

const scratch = scratchFolder();
const clone = cloneOf("lancedb");
const files = git(clone, "ls-files").split("\n");

/** The shell's clock takes in git's time too. */
function measure(cwd, ...args) {
  const script = 'TIMEFORMAT="cpu %U %S"; time "$@" >/dev/null';
  const env = { ...process.env, XDG_CACHE_HOME: path.join(scratch, "cache") };
  const { status, stderr } = spawnSync("bash", ["-c", script, "-", process.execPath, "--import", SAY_PEAK, ...args], {
    cwd,
    env,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  const [, peak, user, system] = /peak (\d+)\ncpu (\S+) (\S+)/.exec(stderr).map(Number);
  return { seconds: user + system, megabytes: peak / 1024 };
}
const audit = (root) => measure(root, BIN, "code", "--no-llm", "--fail-on", "none");

/** Each copy has names of its own, as the files of a larger project would. */
function copies(count) {
  const root = path.join(scratch, `times-${count}`);
  for (let copy = 0; copy < count; copy++) {
    for (const file of files.filter((each) => fs.lstatSync(path.join(clone, each)).isFile())) {
      const [bytes, to] = [fs.readFileSync(path.join(clone, file)), path.join(root, `part${copy}`, file)];
      fs.mkdirSync(path.dirname(to), { recursive: true });
      fs.writeFileSync(to, languageOf(file) ? bytes.toString().replace(/\b[a-z]+_[a-z_]+\b/g, `$&${copy}`) : bytes);
    }
  }
  git(root, "init", "--quiet");
  git(root, "-c", "core.compression=0", "add", "--all", "--force");
  git(
    root,
    "-c",
    "user.name=Bench",
    "-c",
    "user.email=bench@example.com",
    "-c",
    "gc.auto=0",
    "commit",
    "--quiet",
    "--message",
    "All",
  );
  return root;
}

const bare = measure(clone, "--input-type=module", "--eval", BARE_PARSE, ...files.filter((file) => languageOf(file)));
const rules = audit(clone);
console.log(`bare parse ${bare.seconds.toFixed(1)} s, rules ${rules.seconds.toFixed(1)} s`);
target("rules over a bare parse", rules.seconds / bare.seconds, { atMost: 3 });
const [one, ten] = [audit(copies(1)), audit(copies(10))];
target("ten times the files over once", ten.seconds / one.seconds, { atMost: 12 });
target("peak memory in MB", ten.megabytes, { atMost: 1500 });
