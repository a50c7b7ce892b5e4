import { expect, test } from "vitest";
import { findingMaker, turnedOn } from "../../src/findings/rule.js";
import { applyRules, CannotCheck, coverageOf } from "../../src/findings/rule-engine.js";

const calls = {
  files: [{ path: "a" }, { path: "b" }],
  checkFile: (rule, file, incomplete) => rule.each?.(file, incomplete),
  checkAll: (rule, incomplete) => rule.all?.(incomplete),
};
const raise = (error) => {
  throw error;
};

test("found, not checked and failed are three results, and one rule spoils no other", async () => {
  const outcomes = await applyRules(
    [
      { id: "fails", each: ({ path }) => (path === "a" ? raise(new Error("no luck\nat all")) : [{ line: 2 }]) },
      { id: "finds", each: () => [{ line: 1 }], all: async () => [{ path: "c", line: 3 }] },
      { id: "cannot", all: () => raise(new CannotCheck("there is no history")) },
      { id: "partly", each: (_, incomplete) => void incomplete("it is shallow") },
    ],
    calls,
  );
  expect(outcomes.map(({ reports }) => reports.map(({ path, line }) => path + line).join())).toEqual([
    "b2",
    "a1,b1,c3",
    "",
    "",
  ]);
  expect(outcomes.map(({ hasFailed }) => hasFailed)).toEqual([true, false, false, false]);
  expect(coverageOf(outcomes)).toEqual({
    checkedRules: ["finds"],
    skipped: [
      { rule: "fails", why: "it failed on a (no luck)" },
      { rule: "cannot", why: "there is no history" },
      { rule: "partly", why: "it is shallow" },
    ],
  });
});

test("cancelling is no rule's failure", async () => {
  const stop = new AbortController();
  const all = () => {
    stop.abort(new Error("cancelled"));
    raise(new Error("git was ended"));
  };
  const pause = async () => stop.signal.throwIfAborted();
  await expect(applyRules([{ id: "a", all }], { ...calls, pause })).rejects.toThrow("cancelled");
});

test("the config grades a rule, equal faults get ids of their own, and a message keeps no secret", () => {
  const rules = [{ id: "a", severity: "low" }, { id: "b" }];
  const grades = { a: "high", b: "off" };
  expect(turnedOn(rules, grades)).toEqual([rules[0]]);
  const report = { path: "x", line: 1, subject: "s", message: "See https://me:s3cr3t99@host/." };
  const [first, second] = [report, report].map(findingMaker(rules[0], "repo", grades));
  expect(first).toMatchObject({ severity: "high", subject: ["s", "1"], message: "See https://me:[redacted]@host/." });
  expect(second.id).not.toBe(first.id);
});
