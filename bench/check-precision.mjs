// The share of true findings among a seeded draw of 30 per site and level, by the labels in labels/checks.jsonl.
// A drawn finding without a label counts as false, and is printed so that it can be read and labelled.
import { spawnSync } from "node:child_process";
import { hash } from "node:crypto";
import fs from "node:fs";
import { BIN, cloneOf, git, target } from "./support.mjs";

const SEED = "3";
const DRAW = 30;
const TARGETS = { quick: 0.95, deep: 0.9 };
/** By clone: the other clones that hold its code. */
const SITES = {
  docs: ["lancedb"],
  fastify: [],
  goreleaser: [],
  metro: [],
  hatch: [],
  vitest: [],
  sharp: [],
  "rust-bindgen": [],
};

const labels = fs
  .readFileSync(new URL("labels/checks.jsonl", import.meta.url), "utf8")
  .split("\n")
  .filter(Boolean)
  .map(JSON.parse);
const rank = ({ id }) => hash("sha256", SEED + id);
const isTrue = (label) => label?.true === true;
const totals = { quick: [], deep: [] };

for (const [site, sources] of Object.entries(SITES)) {
  const own = labels.filter((label) => label.site === site);
  const commit = git(cloneOf(site), "rev-parse", "HEAD").slice(0, 12);
  if (own[0] && own[0].commit !== commit) console.log(`${site} is at ${commit}, but was labelled at ${own[0].commit}.`);
  for (const level of Object.keys(TARGETS)) {
    const args = [
      "check",
      cloneOf(site),
      "--level",
      level,
      "--format",
      "json",
      ...sources.flatMap((name) => ["--source", cloneOf(name)]),
    ];
    const { findings } = JSON.parse(
      spawnSync(process.execPath, [BIN, ...args], { encoding: "utf8", maxBuffer: 1 << 28 }).stdout,
    );
    const drawn = findings.toSorted((a, b) => rank(a).localeCompare(rank(b))).slice(0, DRAW);
    const verdicts = drawn.map(({ id, rule, path, line, message }) => {
      const label = own.find((one) => one.id === id);
      if (!label) console.log(`unlabelled ${JSON.stringify({ site, commit, id, rule, path, line, message })}`);
      return label;
    });
    totals[level].push(...verdicts);
    console.log(
      `${site}, ${level}: ${verdicts.filter(isTrue).length} true of ${drawn.length} drawn from ${findings.length}`,
    );
  }
}
for (const [level, verdicts] of Object.entries(totals)) {
  const right = verdicts.filter(isTrue);
  target(`share of true findings at ${level}, of ${verdicts.length}`, right.length / verdicts.length, {
    atLeast: TARGETS[level],
  });
  console.log(
    `       ${right.filter((label) => label.deliberate).length} of those are repeats that the authors seem to want`,
  );
}
