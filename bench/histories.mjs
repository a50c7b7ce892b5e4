// Random histories of a project against the ledger's oracle. Usage: node bench/histories.mjs [COUNT] [FIRST_SEED]
import pLimit from "p-limit";
import { playHistory } from "../test/support/histories.mjs";
import { target } from "./support.mjs";

const [count = 1000, firstSeed = 1] = process.argv.slice(2).map(Number);

// A history often waits for git, so several run at once.
const limit = pLimit(8);
const agrees = async (seed) => {
  const { problem, story } = await playHistory(seed);
  if (problem) console.log([`seed ${seed}: ${problem}`, ...story].join("\n  "));
  else if (seed % 100 === 0) console.log(`seed ${seed}: ok`);
  return problem === undefined;
};
const results = await Promise.all(Array.from({ length: count }, (_, at) => limit(agrees, firstSeed + at)));
target("histories that agree with the oracle", results.filter(Boolean).length, { atLeast: count });
