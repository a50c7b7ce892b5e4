// What does looking for drift add to an audit of 3,300 made-up pages, in a week when much has moved?
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { openEvidence } from "../dist/evidence/index.js";
import { findDrift } from "../dist/setup/drift/remembered.js";
import { allAreas, loadManifest } from "../dist/workspace/manifest.js";
import { loadWorkspace } from "../dist/workspace/workspace.js";
import { BIN, git, scratchFolder, target } from "./support.mjs";

const [AREAS, PAGES] = [66, 50];
const VERBS = "open close read write scan merge split count".split(" ");
const root = scratchFolder();
const wordOf = (number) => [...(number + 9000).toString()].map((digit) => `${"bcdfgklmnp"[digit]}a`).join("");
const definition = (name) => `def ${name}(items, limit=10):\n    """Work on the items."""\n    return items[:limit]\n`;

function write(name, parts) {
  fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
  fs.writeFileSync(path.join(root, name), parts.join("\n"));
}

/** The page also has a name that no file defines yet. */
function addFeature(area, topic) {
  const names = VERBS.map((verb) => `${verb}_${topic}`);
  const sections = [...names, `purge_${topic}`].map((name) => `## ${name}\n\nCall \`${name}(items, limit)\`.\n`);
  write(`docs/part${area}/${topic}.md`, [`# ${topic}\n`, ...sections]);
  write(`src/part${area}/${topic}.py`, names.map(definition));
}

function commit() {
  git(root, "add", "--all");
  git(root, "-c", "user.name=Bench", "-c", "user.email=bench@example.com", "commit", "--quiet", "--message", "Work");
}

async function cpuSeconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Surveys every page, as an audit has done by the time that it looks for drift. */
async function audit(week) {
  const workspace = loadWorkspace(path.join(root, "config.toml"));
  const manifests = allAreas(workspace).map((area) => loadManifest(workspace, area));
  const evidence = openEvidence(workspace);
  const survey = await cpuSeconds(async () => {
    for (const manifest of manifests) for await (const page of evidence.survey(manifest)) void page;
  });
  let notes;
  const drift = await cpuSeconds(async () => {
    notes = await findDrift(workspace, evidence, manifests);
  });
  console.log(`${week}: survey ${survey.toFixed(1)} s of CPU, drift ${drift.toFixed(1)} s, ${notes.length} lines`);
  return { lines: notes.length, share: drift / survey };
}

git(root, "init", "--quiet");
for (let page = 0; page < AREAS * PAGES; page++) addFeature(Math.floor(page / PAGES), wordOf(page));
commit();
execFileSync(process.execPath, [BIN, "init", root], { stdio: "pipe" });
target("lines right after init", (await audit("after init")).lines, { atMost: 0 });

git(root, "mv", "docs/part1", "docs/moved");
git(root, "mv", "src/part2", "src/moved");
for (let at = 0; at < 20; at++) addFeature(3, wordOf(AREAS * PAGES + at));
for (let at = 0; at < 20; at++) write(`src/extra/more${at}.py`, [definition(`purge_${wordOf(at)}`)]);
commit();
target("drift / survey", (await audit("100 moves, 20 new pages, 40 new files")).share, { atMost: 0.5 });
