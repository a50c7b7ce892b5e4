import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonBytes } from "../../src/common/text.js";
import { splitText } from "../../src/docs/sections.js";
import { bytesOf, manyUploads, PAGE, project, reviewed, unitsOf } from "../support/evidence.js";

const RUNS = { seed: 20261220, numRuns: 6, endOnFailure: true };
const ON_TOPIC = ["upload", "bucket", "retries", "file", "failed", "send"];
const OFF_TOPIC = ["colour", "deck", "orbit", "pepper", "violin", "glacier", "walnut", "saddle"];

const functions = (words, prefix, maxLength) =>
  fc
    .array(fc.tuple(fc.array(fc.constantFrom(...words), { minLength: 2, maxLength: 20 }), fc.nat(50)), {
      maxLength,
      size: "max",
    })
    .map((all) =>
      all.map(
        ([said, limit], index) =>
          `def ${prefix}${said[0]}_${said[1]}_${index}(limit=${limit}):\n    """${said.join(" ")}."""\n    return limit\n`,
      ),
    );
const mixed = functions([...ON_TOPIC, ...OFF_TOPIC], "", 150);

test("order, layout and off-topic code never change the fingerprint or cause a call", async () => {
  const shuffled = mixed.chain((code) =>
    fc.tuple(fc.constant(code), fc.shuffledSubarray(code, { minLength: code.length })),
  );
  const property = fc.asyncProperty(shuffled, functions(OFF_TOPIC, "_", 60), async ([code, reordered], noise) => {
    const { plan, write } = project({ "src/code.py": code.join("\n\n") });
    const first = await plan(undefined, { deep: true });
    write({ "src/code.py": [...noise, ...reordered].join("\n\n\n").replaceAll("(limit=", "(\n        limit = ") });
    const second = await plan(reviewed(first));
    expect(second.memory.fingerprint).toBe(first.memory.fingerprint);
    expect(unitsOf(...second.bundles).filter((unit) => unit.new)).toEqual([]);
  });
  await fc.assert(property, RUNS);
});

test("deep bundles stay in budget, cover every fact and are the same from the cache", async () => {
  const property = fc.asyncProperty(mixed, fc.integer({ min: 4, max: 30 }), fc.nat(300), async (code, kb, lines) => {
    const files = {
      "src/code.py": `${code.join("\n\n")}\n\n${manyUploads(3)}`,
      "docs/upload.md": PAGE + 'Send "é" again.\n\n'.repeat(lines),
    };
    const { plan } = project(files, { config: `[evidence]\nbundle_kb = ${kb}` });
    const cold = await plan(undefined, { deep: true });
    for (const bundle of cold.bundles) expect(bytesOf(bundle)).toBeLessThanOrEqual(kb * 1000);
    expect(cold.coverage.fitted).toBe(cold.coverage.relevant);
    expect(await plan(undefined, { deep: true })).toEqual(cold);
    expect((await plan(reviewed(cold), { rotation: true })).needsReview).toBe(false);
  });
  await fc.assert(property, RUNS);
});

test("the parts of any text are within the limit and join to the text", () => {
  const piece = fc.oneof(
    fc.string({ unit: "binary", maxLength: 200, size: "max" }),
    fc.constantFrom("\n", "\n\n", "\n# Title\n", "\n```\n"),
  );
  const property = fc.property(
    fc.array(piece, { maxLength: 40, size: "max" }),
    fc.integer({ min: 250, max: 2000 }),
    (pieces, limit) => {
      const parts = splitText(pieces.join(""), limit);
      expect(parts.join("")).toBe(pieces.join(""));
      for (const part of parts) expect(jsonBytes(part)).toBeLessThanOrEqual(limit);
    },
  );
  fc.assert(property, { ...RUNS, numRuns: 200 });
});
