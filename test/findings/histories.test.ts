import { test } from "vitest";
import { playHistory } from "../support/histories.mjs";

test.concurrent.for([1, 2, 3, 4, 8, 12, 77, 123])(
  "the ledger agrees with the oracle in history %i",
  async (seed, { expect }) => {
    const { problem, story } = await playHistory(seed);
    expect(problem, story.join("\n")).toBeUndefined();
  },
);
