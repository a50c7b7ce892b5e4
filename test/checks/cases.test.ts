import fs from "node:fs";
import { expect, test } from "vitest";
import { check, label } from "./support.js";

// Small sites, each written after the public bug report in its `source`. The expected findings are model-labelled.
const cases = JSON.parse(fs.readFileSync(new URL("../fixtures/check-cases.json", import.meta.url), "utf8"));

test.each(cases)("$id", async ({ files, encodings = {}, rules, expect: expected }) => {
  const saved = Object.entries(files).map(([file, text]) => [
    file,
    encodings[file] === "utf-8-bom" ? `\uFEFF${text}` : text,
  ]);
  const { findings } = await check(Object.fromEntries(saved));
  const found = findings.filter(({ rule }) => rules.includes(rule));
  expect(found.map(label).sort()).toEqual(expected.map(label).sort());
});
