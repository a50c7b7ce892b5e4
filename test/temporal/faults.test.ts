import { beforeAll, expect, test } from "vitest";
import { playRound, scriptOf } from "../support/faults.mjs";

let calm: Awaited<ReturnType<typeof playRound>>;
beforeAll(async () => {
  calm = await playRound({ workers: 0, faults: [] });
});

test("the undisturbed round has findings from both the model and the rules", () => {
  expect(calm.problems, calm.log).toEqual([]);
  expect(new Set(calm.outcome.findings.map(({ origin }) => origin))).toEqual(new Set(["model", "rule"]));
});

// The workspace lies beside the repository, and the command runs in the workspace. These take longest.
test.concurrent.for(["fix", "code"])(
  "%s ends as if undisturbed after a 500 and a kill of everything",
  { timeout: 300_000 },
  async (command, { expect }) => {
    const undisturbed = await playRound({ command, workers: 0, faults: [] });
    expect(undisturbed.problems, undisturbed.log).toEqual([]);
    const faults = [
      { kind: "500", afterCall: 1, count: 1 },
      { kind: "kill everything", afterCall: 2, delayMs: 200 },
    ];
    const { problems, struck, log } = await playRound({ command, workers: 0, faults }, undisturbed.outcome);
    expect(problems, log).toEqual([]);
    expect(struck).toEqual(["500", "kill everything"]);
  },
);

// Between them, these seeds hold every kind of fault.
test.concurrent.for([3, 21, 23, 11])(
  "round %i ends as the undisturbed one does",
  { timeout: 300_000 },
  async (seed, { expect }) => {
    const { problems, struck, log } = await playRound(scriptOf(seed), calm.outcome);
    expect(problems, log).toEqual([]);
    expect(struck).not.toEqual([]);
  },
);
