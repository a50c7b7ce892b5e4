import fc from "fast-check";
import { expect, test } from "vitest";
import { chooseAreas, waitsAfter } from "../../src/audit/area-choice.js";
import { choosePages } from "../../src/audit/page-choice.js";

const names = (count) => Array.from({ length: count }, (_, index) => `n${index}`);

/** The areas that each week takes, when `changedIn(week)` have changed. */
function weeks(mode, enabled, perRun, count, changedIn) {
  let cursor = { rotation_index: 0, waits: {} };
  return Array.from({ length: count }, (_, week) => {
    const { selected, nextIndex } = chooseAreas({ mode, enabled, perRun, changed: changedIn(week) }, cursor);
    cursor = { rotation_index: nextIndex, waits: waitsAfter(enabled, selected, cursor.waits) };
    return selected;
  });
}

test("all takes every area, and rotate goes round", () => {
  expect(weeks("all", names(3), 1, 1, () => [])).toEqual([names(3)]);
  expect(weeks("rotate", names(3), 2, 3, () => ["n2"])).toEqual([
    ["n0", "n1"],
    ["n2", "n0"],
    ["n1", "n2"],
  ]);
});

test("the changed area that has waited longest goes first, and rotation fills up", () => {
  const choice = { mode: "changed_first_rotate", enabled: names(4), perRun: 3, changed: ["n1", "n3"] };
  expect(chooseAreas(choice, { rotation_index: 1, waits: { n1: 1, n3: 2 } })).toEqual({
    selected: ["n3", "n1", "n2"],
    nextIndex: 3,
  });
});

test("whatever changes, every area is taken within three laps", () => {
  const history = fc.array(fc.subarray(names(12)), { minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 5 }), history, (count, perRun, changes) => {
      const enabled = names(count);
      const bound = 3 * Math.ceil(count / perRun);
      const taken = weeks("changed_first_rotate", enabled, perRun, 4 * bound, (week) => changes[week % changes.length]);
      for (const selected of taken) expect(new Set(selected).size).toBe(Math.min(perRun, count));
      for (let start = 0; start + bound <= taken.length; start++) {
        expect(new Set(taken.slice(start, start + bound).flat()).size).toBe(count);
      }
    }),
    { seed: 3, numRuns: 300 },
  );
});

const CHOICE = { pages: names(5), owed: [], changed: [], deep: false, extraPages: 2, changedFirst: true };

test("owed pages go first, then the changed ones, then rotation", () => {
  const choice = { ...CHOICE, owed: ["n4", "removed"], changed: ["n1", "n4"] };
  const { selected, nextIndex } = choosePages(choice, 1);
  expect([...selected]).toEqual([
    ["n4", "deferred"],
    ["n1", "changed"],
    ["n2", "rotation"],
    ["n3", "rotation"],
  ]);
  expect(nextIndex).toBe(4);
  expect([...choosePages({ ...choice, changed: ["n3"], changedFirst: false }, 1).selected.keys()]).toEqual([
    "n4",
    "n1",
    "n2",
    "n3",
  ]);
});

test("every changed page is taken, and rotation reaches all the others", () => {
  fc.assert(
    fc.property(fc.subarray(names(9)), fc.integer({ min: 1, max: 12 }), fc.nat(50), (changed, extraPages, start) => {
      const seen = new Set();
      let index = start;
      for (let run = 0; run < Math.ceil(9 / extraPages); run++) {
        const { selected, nextIndex } = choosePages({ ...CHOICE, pages: names(9), changed, extraPages }, index);
        expect([...selected.keys()].slice(0, changed.length)).toEqual(changed);
        expect(selected.size).toBe(Math.min(9, changed.length + extraPages));
        for (const id of selected.keys()) seen.add(id);
        index = nextIndex;
      }
      expect(seen.size).toBe(9);
    }),
    { seed: 4 },
  );
});
