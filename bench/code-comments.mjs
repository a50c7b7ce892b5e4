// How many of 14 comments that their projects later corrected does `code --domain comments` point at?
// With a model set, it is asked about each case that the rules miss, and reads only the part of the file that holds it.
import fs from "node:fs";
import path from "node:path";
import { codeKind } from "../dist/code-audit/job.js";
import { runJobHere } from "../dist/jobs/run-here.js";
import { modelSettings } from "../dist/model/settings.js";
import { loadWorkspace } from "../dist/workspace/workspace.js";
import { cloneOf, git, scratchFolder, target } from "./support.mjs";

const cases = fs
  .readFileSync(new URL("code/comments.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map(JSON.parse);
const scratch = scratchFolder();

async function audit({ id, repo, commit, path: file, lines: [from, to] }, hasModel) {
  const folder = path.join(scratch, id);
  if (!fs.existsSync(folder)) {
    git(scratch, "clone", "--quiet", "--shared", "--no-checkout", cloneOf(repo), `${id}/app`);
    git(`${folder}/app`, "checkout", "--quiet", commit);
    fs.writeFileSync(`${folder}/config.toml`, '[repos.app]\npath = "app"\n[model]\ntimeout_minutes = 60\n');
  }
  const workspace = loadWorkspace(`${folder}/config.toml`);
  if (hasModel && !modelSettings(workspace)) return undefined;
  const holdsIt = ({ subject }) => subject.parts.some((part) => part.from <= from && from <= part.to);
  const open = (job) => {
    const steps = codeKind.open(job);
    const plan = async (...args) =>
      (await steps.plan(...args)).map((group) => ({ ...group, subjects: group.subjects.filter(holdsIt) }));
    return { ...steps, plan };
  };
  const request = { repo: workspace.repos.get("app"), paths: [file], domains: ["comments"] };
  const { findings } = await runJobHere(workspace, { ...codeKind, open }, request, { hasModel });
  const hit = findings.find(({ evidence }) =>
    evidence.some((at) => at.path === file && from <= at.line && at.line <= to),
  );
  console.log(
    `${id}, ${hasModel ? "model" : "rules"}: ${hit ? hit.message : "missed"} (${findings.length} in the file)`,
  );
  return hit !== undefined;
}

const missed = [];
for (const each of cases) if (!(await audit(each, false))) missed.push(each);
target("found by rules", cases.length - missed.length, { atLeast: 6 });
const later = await Promise.all(missed.map((each) => audit(each, true)));
if (!later.includes(undefined))
  target("found with a model", cases.length - later.filter((hit) => !hit).length, { atLeast: 11 });
