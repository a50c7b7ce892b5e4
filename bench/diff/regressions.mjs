// Has the configured model review commits that brought a bug, and ordinary ones. Prints a JSON line for each, to be
// labelled: whether a finding is right, or is the known bug, takes a reader.
// Usage: node bench/diff/regressions.mjs [CASES.jsonl [ORDINARY_COMMITS]]
import { diffKind } from "../../dist/diff/job.js";
import { runJobHere } from "../../dist/jobs/run-here.js";
import { cloneOf, git, median, target } from "../support.mjs";
import { changeOf, defaultWorkspace, ordinaryCommits, readCases } from "./support.mjs";

const SOURCE = ["js", "ts", "py", "go", "rs", "rb", "php", "java"].map((extension) => `*.${extension}`);

const [file = new URL("regressions.jsonl", import.meta.url), count = 15] = process.argv.slice(2);
const cases = readCases(file);
const workspace = await defaultWorkspace();
workspace.config.model.timeout_minutes = 120;

async function review(one) {
  const goal = git(cloneOf(one.repo), "log", "-1", "--format=%B", one.commit);
  const request = { change: await changeOf(one.repo, one.commit), goal };
  const result = await runJobHere(workspace, diffKind, request, { hasModel: true });
  console.log(JSON.stringify({ ...one, result }));
  return result.findings.length;
}

const counts = await Promise.all([...cases, ...ordinaryCommits(cases, Number(count), ...SOURCE)].map(review));
if (counts.length > cases.length)
  target("median findings on an ordinary commit", median(counts.slice(cases.length)), { atMost: 1 });
