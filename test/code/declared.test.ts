import { expect, test } from "vitest";
import { declarationsOf, withoutClosingTests } from "../../src/code/declared.js";
import { languageOf } from "../../src/code/languages/index.js";

const CODE = "pub fn open() {}\n\n";
const TESTS = "#[cfg(test)]\nmod tests {\n    fn opens() {\n    }\n}\n";

test("the test modules that end a Rust file are cut off", () => {
  expect(withoutClosingTests(CODE + TESTS)).toBe(CODE);
  expect(withoutClosingTests(`${CODE + TESTS}\n${TESTS}`)).toBe(CODE);
});

test.each([
  ["after the tests", `${CODE + TESTS}\npub fn close() {\n}\n`],
  ["after tests that are in another file", `${CODE}#[cfg(test)]\nmod tests;\n\npub fn close() {\n}\n`],
])("code %s stays", (_, text) => {
  expect(withoutClosingTests(text)).toBe(text);
});

test("declarations are kept for one text in one language", async () => {
  const read = (file, text) => declarationsOf(languageOf(file), text);
  const first = await read("a.py", "def open(): pass\n");
  expect(await read("b.py", "def open(): pass\n")).toBe(first);
  expect((await read("a.py", "def shut(): pass\n")).map(({ name }) => name)).toEqual(["shut"]);
  expect(await read("a.go", "def open(): pass\n")).not.toEqual(first);
});
