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
