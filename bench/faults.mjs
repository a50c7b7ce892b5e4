// Seeded rounds of kills and bad answers. Usage: node bench/faults.mjs [ROUNDS] [FIRST_SEED] [ROUNDS_AT_ONCE] [COMMAND]
import os from "node:os";
import pLimit from "p-limit";
import { playRound, scriptOf } from "../test/support/faults.mjs";
import { median, target } from "./support.mjs";

const [rounds = 100, firstSeed = 1, atOnce = os.availableParallelism()] = process.argv.slice(2, 5).map(Number);
const command = process.argv[5] ?? "run";

const calm = await playRound({ command, workers: 0, faults: [] });
if (calm.problems.length > 0) throw new Error(`The undisturbed round failed: ${calm.problems}\n${calm.log}`);

// A round mostly waits for a timeout, so several run at once.
const limit = pLimit(atOnce);
const play = async (seed) => {
  const script = scriptOf(seed, command);
  const round = await playRound(script, calm.outcome);
  const faults = [...new Set(round.struck)].join(", ") || "no fault struck";
  console.log(
    `seed ${seed}: ${round.problems.join("; ") || "ok"} (${script.workers} workers; ${faults}; resumed in ${round.resumeMs} ms)`,
  );
  if (round.problems.length > 0 || round.resumeMs > 30_000) console.log(round.log);
  return round;
};
const played = await Promise.all(Array.from({ length: rounds }, (_, index) => limit(play, firstSeed + index)));

const struck = played.flatMap((round) => round.struck);
const resumes = played.map(({ resumeMs }) => resumeMs / 1000).filter(Boolean);
console.log(
  [...new Set(struck)]
    .sort()
    .map((kind) => `${kind}: ${struck.filter((other) => other === kind).length}`)
    .join(", "),
);
console.log(`Median time to resume: ${median(resumes)} s.`);
console.log(
  `Answers asked again because a kill caught them in transit: ${played.reduce((sum, round) => sum + round.inTransit, 0)}`,
);
target(`rounds of ${rounds} with a problem`, played.filter(({ problems }) => problems.length > 0).length, {
  atMost: 0,
});
target("slowest resume after a kill, in seconds", Math.max(0, ...resumes), { atMost: 30 });
