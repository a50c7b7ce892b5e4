// Does `diff --no-llm` find the docs that a change makes stale, and leave ordinary commits alone?
// Usage: node bench/diff/stale-docs.mjs [CASES.jsonl [ORDINARY_COMMITS]]. A case is taken without its docs half.
import { reviewByRules } from "../../dist/diff/by-rules.js";
import { openChange } from "../../dist/diff/change.js";
import { isPagePath } from "../../dist/docs/pages.js";
import { withoutNotes } from "../../dist/findings/rank.js";
import { target } from "../support.mjs";
import { changeOf, defaultWorkspace, ordinaryCommits, readCases } from "./support.mjs";

const [file = new URL("options.jsonl", import.meta.url), count = 200] = process.argv.slice(2);
const cases = readCases(file);
const workspace = await defaultWorkspace();

async function findingsOf(repo, commit, keep = () => true) {
  const change = await changeOf(repo, commit);
  const open = await openChange({ ...change, edits: change.edits.filter(keep) });
  return withoutNotes((await reviewByRules(workspace, open)).findings);
}

const lineOf = ({ path, line, rule, message }) => `    ${path}:${line} ${rule}: ${message}`;

let flagged = 0;
for (const { id, repo, commit, kind, pages } of cases) {
  const findings = await findingsOf(repo, commit, ({ path }) => !isPagePath(path) && !pages.includes(path));
  const isFlagged = findings.some(({ path }) => pages.includes(path));
  flagged += Number(isFlagged);
  console.log([`${isFlagged ? "found " : "missed"} ${id} (${kind})`, ...findings.map(lineOf)].join("\n"));
}
target("share of option changes flagged on a page that the commit edited", flagged / cases.length, { atLeast: 0.7 });

const ordinary = ordinaryCommits(cases, Number(count));
let withFindings = 0;
for (const { repo, commit } of ordinary) {
  const findings = await findingsOf(repo, commit).catch((error) => console.log(`${repo} ${commit}: ${error.message}`));
  if (!findings?.length) continue;
  withFindings++;
  console.log([`${repo} ${commit}`, ...findings.map(lineOf)].join("\n"));
}
// Whether a finding is wrong takes a reader.
console.log(
  `${withFindings} of ${ordinary.length} ordinary commits have a finding. At most 4 of 200 may have a wrong one.`,
);
