import { expect, test } from "vitest";
import { anyStyleOf, splitWords } from "../../src/common/words.js";
import { isSample, isVendored } from "../../src/repos/folders.js";

test.each([
  ["maxHTTP2_IDs", "max HTTP 2 IDs"],
  ["--dry-run", "dry run"],
  ["XMLParser.getX", "XML Parser get X"],
  ["größeDerURLs", "größe Der URLs"],
])("%s is split into %s", (name, words) => {
  expect(splitWords(name).join(" ")).toBe(words);
  expect(words.replaceAll(" ", "_").toLowerCase()).toMatch(new RegExp(`^${anyStyleOf(name)}$`, "i"));
});

test("a folder is known by its whole name, and a Java package is no sample", () => {
  expect(["pip/_vendor/a.py", "vendors/a.py", "vendor.py"].map(isVendored)).toEqual([true, false, false]);
  const paths = ["_examples/a.go", "src/com/example/A.java", "demo/src/com/example/A.java"];
  expect(paths.map(isSample)).toEqual([true, false, true]);
});
