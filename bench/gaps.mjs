// Do bundles hold the evidence for gaps that maintainers later filled, and do the rules name them?
import { execFileSync } from "node:child_process";
import path from "node:path";
import { BIN, cloneOf, target } from "./support.mjs";

const here = (name) => path.join(import.meta.dirname, "gaps", name);
const [clones] = ["docs", "lancedb", "fastify", "goreleaser"].map((name) => path.dirname(cloneOf(name)));
const cases = ["lancedb", "fastify", "goreleaser"].map((name) => here(`${name}.jsonl`));
const args = ["--cli", `"${process.execPath}" "${BIN}"`, "--clones", clones, ...process.argv.slice(2), ...cases];
const output = execFileSync(process.execPath, [here("score.mjs"), ...args], { stdio: ["ignore", "pipe", "inherit"] });
const score = JSON.parse(output);

console.log(`${score.cases} cases, ${score.mapped} of them in files that the manifest maps to the page`);
const goals = {
  evidence_recall: { atLeast: 0.9 },
  evidence_recall_all: { atLeast: 0.8 },
  page_shown: { atLeast: 0.95 },
  median_bundle_kb: { atMost: 64 },
  named_recall: { atLeast: 0.65 },
  median_names_per_page: { atMost: 25 },
};
for (const [name, goal] of Object.entries(goals)) if (name in score) target(name, score[name], goal);
