// Runs the benchmarks named on the command line, or else those of the first table in README.md, one at a time.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const DEFAULT = "startup audit run-cost weeks check code code-comments diff/speed init drafted ledger".split(" ");

const names = process.argv.length > 2 ? process.argv.slice(2) : DEFAULT;
const fileOf = (name) => path.join(import.meta.dirname, `${name}.mjs`);
const unknown = names.find((name) => !fs.existsSync(fileOf(name)));
if (unknown) {
  console.error(`There is no benchmark "${unknown}": see bench/README.md.`);
  process.exit(2);
}

const missed = names.filter((name) => {
  console.log(`\n# ${name}`);
  return spawnSync(process.execPath, [fileOf(name)], { stdio: "inherit" }).status !== 0;
});
console.log(missed.length > 0 ? `\nMissed a target, or did not run: ${missed.join(", ")}` : "\nEvery target was met.");
process.exitCode = missed.length > 0 ? 1 : 0;
