// Checks a project out, and audits it as a new user would.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { ASIDE, PAGE } from "./entries.mjs";

const SOURCE = /\.([cm]?[jt]sx?|pyi?|rs|go|java|rb|php|cs|[ch](pp|xx)?|cc|hh)$/;
const NOT_PRODUCT =
  /(^|\/)\.|(^|[/._-])(tests?|testing|testdata|specs?|fixtures?|mocks?|e2e|examples?|samples?|demo|snippets|bench(es|marks?)?|playground|scripts|vendor|third_party|docs?|website)[/._-]/i;
export const NOT_CODE =
  /^\s*(\/\/|\/?\*|#(?!\[|\s*define)|(import|from|use|using|package|namespace)\s)|\brequire\(|.{400}/;
const CLI = path.join(import.meta.dirname, "../../dist/cli/main.js");

const git = (cwd, ...args) =>
  execFileSync("git", args, { cwd, encoding: "utf8", maxBuffer: 1 << 28, stdio: ["ignore", "pipe", "pipe"] });
const readJson = (file) => JSON.parse(fs.readFileSync(file, "utf8"));

export const isProduct = (file) => SOURCE.test(file) && !NOT_PRODUCT.test(file.replace(/([a-z])(Tests?\b)/g, "$1.$2"));

export const pagesOf = ({ docs }, files) =>
  files.filter((file) => PAGE.test(file) && docs.some((prefix) => file.startsWith(prefix)) && !ASIDE.test(file));

export function checkOut({ repo, commit }, clones, scratch) {
  const tree = path.join(scratch, path.basename(repo));
  git(scratch, "clone", "--quiet", "--shared", "--no-checkout", path.resolve(clones, path.basename(repo)), tree);
  const media = ["png", "jpg", "jpeg", "gif", "mp4", "webm", "webp", "pdf", "parquet"].map((ending) => `!*.${ending}`);
  // A snapshot may lack its largest files.
  const absent = git(tree, "ls-tree", "-r", "-l", commit)
    .split("\n")
    .flatMap((row) => / BAD\t(.*)/.exec(row)?.[1] ?? []);
  git(tree, "sparse-checkout", "set", "--no-cone", "/*", ...media, ...absent.map((file) => `!/${file}`));
  git(tree, "checkout", "--quiet", "--force", commit);
  const files = git(tree, "ls-files", "-z")
    .split("\0")
    .filter((file) => fs.lstatSync(path.join(tree, file), { throwIfNoEntry: false })?.isFile());
  return { tree, files, read: (file) => fs.readFileSync(path.join(tree, file), "utf8").split(/\r?\n/) };
}

function audit(cwd, ...args) {
  const run = spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: "utf8", maxBuffer: 1 << 28 });
  if (run.status !== 0) throw new Error(`${args[0]} exited with ${run.status}: ${run.stderr.trim().slice(-600)}`);
  return run.stdout;
}

/** History would give away what was changed. */
export function forgetHistory(tree) {
  fs.rmSync(path.join(tree, ".git"), { recursive: true });
  git(tree, "init");
  git(tree, "add", "--force", ".");
  git(
    tree,
    "-c",
    "user.name=Bench",
    "-c",
    "user.email=bench@example.com",
    "commit",
    "--quiet",
    "--no-gpg-sign",
    "-m",
    "Start",
  );
}

/** What `init` and the rules announce. */
export function announcedIn(tree) {
  audit(tree, "init");
  return JSON.parse(audit(tree, "select-areas")).enabled_areas.flatMap((area) => {
    const run = JSON.parse(audit(tree, "prepare", "--area", area));
    audit(tree, "review", "--run-id", run.run_id, "--no-llm");
    return readJson(path.join(run.run_dir, "findings.json")).findings.filter(({ tier }) => tier !== "note");
  });
}

/** The projects that the rules were tuned on, or those of their exam. */
export const projectsOf = (name) => readJson(path.join(import.meta.dirname, `${name}.json`));
