// Audits the exam's projects from `init`, and scores what the rules announce by bench/labels/rule-findings.jsonl.
// A finding with no label is printed as a line of JSON, for somebody to label.
// usage: node bench/rule-findings.mjs [--no-history]
import fs from "node:fs";
import path from "node:path";
import { allAreas, loadManifest } from "../dist/workspace/manifest.js";
import { findConfig, loadWorkspace } from "../dist/workspace/workspace.js";
import { announcedIn, checkOut, forgetHistory, projectsOf } from "./knockouts/project.mjs";
import { cloneOf, scratchFolder, target } from "./support.mjs";

const keyOf = ({ repo, rule, path: page, names }) => JSON.stringify([repo, rule, page, names]);
const lines = fs.readFileSync(new URL("labels/rule-findings.jsonl", import.meta.url), "utf8").split("\n");
const labels = new Map(
  lines
    .filter(Boolean)
    .map(JSON.parse)
    .map((label) => [keyOf(label), label.right]),
);
const scratch = scratchFolder();

const verdicts = [];
let pages = 0;
for (const project of projectsOf("exam")) {
  const { tree } = checkOut(project, path.dirname(cloneOf(path.basename(project.repo))), scratch);
  if (process.argv.includes("--no-history")) forgetHistory(tree);
  for (const { rule, path: page, line, names, message, evidence } of announcedIn(tree)) {
    const finding = { repo: project.repo, commit: project.commit, rule, path: page, line, names, message, evidence };
    verdicts.push(labels.get(keyOf(finding)));
    if (verdicts.at(-1) === undefined) console.log(JSON.stringify(finding));
  }
  const workspace = loadWorkspace(findConfig(tree));
  for (const area of allAreas(workspace)) pages += loadManifest(workspace, area).pages.length;
}
const count = (verdict) => verdicts.filter((each) => each === verdict).length;
console.log(`${verdicts.length} findings on ${pages} pages`);
target("findings with no label", count(undefined), { atMost: 0 });
target("share that is right", count(true) / verdicts.length, { atLeast: 0.8 });
target("wrong findings in 20 pages", (20 * count(false)) / pages, { atMost: 1 });
