import fc from "fast-check";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { TomlEditor } from "../../src/setup/toml-edit.js";
import { comment, list, quoted } from "../../src/setup/toml-text.js";

const SEEDED = { seed: 7, numRuns: 1000 };
const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom(...'"\\#,[]\n\u007f\0 a') }));

test("any text survives as a string, a list and a comment", () => {
  fc.assert(
    fc.property(text, fc.array(text), (one, many) => {
      expect({ ...parse(`a = ${quoted(one)} ${comment(one)}\nb = ${list(many)}`) }).toEqual({ a: one, b: many });
    }),
    SEEDED,
  );
});

test("editing a list gives the intended values in any layout, and keeps the lines of comment", () => {
  const gap = fc.constantFrom("", " ", "\n", "\n  ", ' # after, "it"\n  ', "\n  # own line]\n  ");
  const edit = fc.oneof(fc.constant("keep"), fc.constant("remove"), fc.record({ to: text }));
  const elements = fc.array(fc.record({ value: text, before: gap, after: gap, edit }), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(elements, fc.option(gap), fc.array(text, { maxLength: 2 }), (items, afterLastComma, added) => {
      const body = items.map(({ value, before, after }) => before + quoted(value) + after).join(",");
      const source = `[[t]]\npaths = [${body}${afterLastComma === null ? "" : `,${afterLastComma}`}]\nnext = 1\n`;
      const editor = new TomlEditor(source);
      for (const [at, { edit }] of items.entries())
        if (edit !== "keep") editor.setElement(["t", 0, "paths", at], edit.to);
      for (const value of added) editor.addElement(["t", 0, "paths"], value, " # new");
      const result = editor.result();

      const kept = items.flatMap(({ value, edit }) => (edit === "keep" ? [value] : edit === "remove" ? [] : [edit.to]));
      expect({ ...parse(result).t[0] }).toEqual({ paths: [...kept, ...added], next: 1 });
      expect(result.split("# own line").length).toBe(source.split("# own line").length);
    }),
    SEEDED,
  );
});
