// Deletes documented entries from real projects, and has `fix` write back those that the audit finds.
// Usage: OPENAI_BASE_URL=... node bench/fix.mjs tuning|exam FOLDER [PROJECT...]
// FOLDER keeps the checkouts with their branches, and commits.jsonl for labelling. A second run reuses the checkouts.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { checkFolder } from "../dist/checks/check-folder.js";
import { digest } from "../dist/common/hash.js";
import { readEntries } from "../dist/findings/ledger.js";
import { setFixBranch } from "../dist/findings/triage.js";
import { loadWorkspace } from "../dist/workspace/workspace.js";
import { auditInProcess } from "../test/support/audits.mjs";
import { fixInProcess } from "../test/support/fixes.mjs";
import { idOf, outline, PAGE } from "./knockouts/entries.mjs";
import { deleteNames, drawNames } from "./knockouts/names.mjs";
import { checkOut, forgetHistory } from "./knockouts/project.mjs";
import { BIN, cloneOf, git, target } from "./support.mjs";

const [set, folder, ...only] = process.argv.slice(2);
const projects = JSON.parse(fs.readFileSync(new URL("fix.json", import.meta.url), "utf8"))[set].filter(
  ({ repo }) => only.length === 0 || only.includes(path.basename(repo)),
);
fs.mkdirSync(folder, { recursive: true });

const runs = [];
for (const project of projects) {
  const tree = path.resolve(folder, path.basename(project.repo));
  const configFile = [".docs-audit/config.toml", "config.toml"].map((name) => path.join(tree, name));
  if (!fs.existsSync(`${tree}.json`)) await knockOut(project, tree, configFile);
  runs.push(restore(tree, configFile.find(fs.existsSync), JSON.parse(fs.readFileSync(`${tree}.json`, "utf8"))));
}
const results = await Promise.all(runs);
const all = (key) => results.flatMap((result) => result[key]);
const lines = all("commits").map((commit) => `${JSON.stringify(commit)}\n`);
fs.writeFileSync(path.join(folder, "commits.jsonl"), lines.join(""));
target(`restored, of ${all("found").length} found`, all("restored").length / all("found").length, { atLeast: 0.85 });
target("findings that `check` gained", all("raised").length, { atMost: 0 });

async function knockOut(project, tree, configFile) {
  const name = path.basename(tree);
  fs.rmSync(tree, { recursive: true, force: true });
  const { files, read } = checkOut(project, path.dirname(cloneOf(name)), path.resolve(folder));
  const drawn = drawNames(project, files, read, digest);
  for (const file of files.filter((one) => PAGE.test(one))) {
    const [before, after] = [read(file), deleteNames(file, read(file), drawn)];
    if (after.join() !== before.join()) fs.writeFileSync(path.join(tree, file), after.join("\n"));
  }
  forgetHistory(tree);
  execFileSync(process.execPath, [BIN, "init"], { cwd: tree, stdio: "pipe" });
  await auditInProcess(configFile.find(fs.existsSync));
  fs.writeFileSync(`${tree}.json`, JSON.stringify(drawn.map(({ name, id }) => ({ name, id }))));
}

async function restore(tree, configFile, drawn) {
  const workspace = loadWorkspace(configFile);
  const isAbout = ({ id }, { rule, names }) =>
    rule === "undocumented-name" && names.some((one) => id.endsWith(idOf(one)));
  const entries = readEntries(workspace).filter((entry) => drawn.some((one) => isAbout(one, entry)));
  const found = drawn.filter((one) => entries.some((entry) => isAbout(one, entry)));
  console.log(`${path.basename(tree)}: the audit found ${found.length} of ${drawn.length}`);
  const ids = entries.map(({ id }) => id);
  if (ids.length === 0) return { found, restored: [], raised: [], commits: [] };
  const { branches, fixes } = await fixInProcess(configFile, { ids, modelUrl: process.env.OPENAI_BASE_URL });
  await setFixBranch(workspace, ids, undefined);

  const [{ base, commit: tip } = { base: "HEAD", commit: "HEAD" }] = branches;
  const faults = async () => (await checkFolder([tree], { level: "deep" })).findings;
  const known = new Set((await faults()).map(({ id }) => id));
  git(tree, "checkout", "--quiet", "--detach", tip);
  const raised = (await faults()).filter(({ id }) => !known.has(id));
  const pages = git(tree, "diff", "--name-only", base, tip).split("\n").filter(Boolean);
  // A mention is not enough: it must again be a row, an item or a heading of its own.
  const listed = pages.flatMap((page) => outline(page, fs.readFileSync(path.join(tree, page), "utf8").split("\n")));
  const restored = found.filter(({ id }) => listed.some(({ name }) => name && idOf(name) === id));
  git(tree, "checkout", "--quiet", "--detach", base);

  console.log(`${path.basename(tree)}: restored ${restored.length} of ${found.length}`);
  for (const { name } of found.filter((one) => !restored.includes(one))) console.log(`  not restored: ${name}`);
  for (const { status, reason } of fixes.filter((fix) => fix.reason)) console.log(`  ${status}: ${reason}`);
  for (const { rule, message } of raised) console.log(`  raised ${rule}: ${message}`);
  const commits = git(tree, "rev-list", `${base}..${tip}`).split("\n").filter(Boolean);
  return {
    found,
    restored,
    raised,
    commits: commits.map((commit) => ({ id: commit.slice(0, 10), clone: tree, commit })),
  };
}
