import { expect, test } from "vitest";
import { keepingColumns } from "../../src/fix/columns.js";

test.each([
  ["lid    false    Closes it.", "false", "true", "lid    true     Closes it."],
  ["| `9` seconds   | Waits. |", "9", "100", "| `100` seconds | Waits. |"],
  ["| 9 | Waits. |", "9", "100", "| 100 | Waits. |"],
  ["| 9  | Waits. |", "9", "10000", "| 10000  | Waits. |"],
  ["It is 9.  ", "9", "10", "It is 10.  "],
])("%s keeps its columns where there is room", (line, from, to, expected) => {
  const edit = keepingColumns(line, { from, to });
  expect(line.replace(edit.from, edit.to)).toBe(expected);
});
