import { expect, test } from "vitest";
import { setsOf } from "../../src/code/sets/index.js";
import { readText } from "../support/files.js";

/** The members that a user may be told of, as `kind name=value`. */
const visibleIn = async (path, text, isWanted = () => true) =>
  (await setsOf(path, text)).filter(isWanted).flatMap(({ members }) => members.filter(({ hidden }) => !hidden));

/** Every member that each fixture declares and does not hide. Whether its owner is public, a list in the docs says. */
const DECLARED = {
  "kettle.ts": `type Lid, type Kettle, function pour, constant fill, function whistle, option target, option mode,
    field volts, value Open, value Shut, field litres, method boil, option quiet, env KETTLE_VOLTS, value eco, value rapid`,
  "kettle.tsx": "function KettleButton, option label, option onBoil",
  "kettle.js": `constant heater, function Kettle, constant exports, function pour, key volts, key plug, key fuse,
    method boil, method glow`,
  "kettle.py": `type Kettle, type Lid, type Tea, function pour, value OPEN, value SHUT, field litres, method boil,
    option volts, option target, option mode, option gently, env KETTLE_VOLTS, flag --target`,
  "kettle.rs": `type Lid, type Kettle, type Vessel, key max-litres, flag --keep-warm, value Open, value Shut,
    field litres, method boil, method sense, method glow, method pour, env KETTLE_VOLTS`,
  "kettle.go": `type Settings, type Vessel, key max_litres, option Label, method Boil, method Pour, method Glow,
    env KETTLE_VOLTS, flag --keep-warm`,
  "Kettle.java": `type Kettle, constant MAX_LITRES, key max_litres, method boil, type Lid, type Reading, type Listener,
    value OPEN, value SHUT, field degrees, method whistled, method glow, env KETTLE_VOLTS`,
  "Kettle.cs": `type Kettle, type Lid, type IVessel, field Litres, key max_litres, method Boil, option quietly,
    value Open, value Shut, method Pour, method Glow, env KETTLE_VOLTS`,
  "kettle.rb": `type Kitchen, type Kettle, field litres, field label, method boil, method fill, option volts,
    option target, env KETTLE_VOLTS`,
  "Kettle.php": `type Kettle, type Lid, constant MAX_LITRES, field litres, method boil, option volts, option quietly,
    value Open, value Shut, env KETTLE_VOLTS`,
  "kettle.hpp":
    "type Lid, type Kettle, function glow, value Open, value Shut, method boil, method label, env KETTLE_LABEL",
  "kettle.h": "type kettle_t, function kettle_boil, field litres",
  "kettle.schema.json": "key mode, key properties",
};

test.each(Object.entries(DECLARED))("%s declares exactly its public members", async (file, expected) => {
  const text = readText(import.meta.dirname, "../fixtures/languages", file);
  const members = await visibleIn(`src/${file}`, text, ({ isDeclared }) => isDeclared);
  expect(new Set(members.map(({ kind, name }) => `${kind} ${name}`))).toEqual(new Set(expected.split(/,\s+/)));
});

test.each([
  ["a table of defaults", "a.py", 'DEFAULTS = {\n  "max_cups": 4,\n  # "old_cups": 1,\n  "hold_time": 9,\n}'],
  ["options that are read", "a.js", "f(opts.max_cups ?? 4, opts.hold_time || 9)"],
  ["options that are taken apart", "a.js", "function f() { const { max_cups = 4, hold_time = 9 } = options }"],
  ["calls without brackets", "a.rb", "option :max_cups, default: 4\noption :hold_time, default: 9\n"],
  [
    "a class for each setting",
    "a.py",
    'class A:\n  name = "max_cups"\n  default = 4\nclass B:\n  name = "hold_time"\n  default = 9\n',
  ],
  ["macro arms", "a.rs", "settings! {\n  max_cups: 4;\n  hold_time: 9;\n}"],
  [
    "a language with no grammar",
    "a.swift",
    "struct A {\n  var max_cups = 4\n  private var x = 1\n  let hold_time = 9\n}",
  ],
  ["a table in Lua", "a.lua", "local defaults = {\n  max_cups = 4, -- hold_time = 1\n  hold_time = 9,\n}"],
  ["a chart's values", "values.yaml", "max_cups: 4\nhold_time: 9 # seconds\n"],
  ["a constant", "a.py", "DEFAULT_HOLD = 9\ndef f(max_cups=4, hold_time=DEFAULT_HOLD): ..."],
])("%s gives names and defaults", async (_, path, text) => {
  const members = await visibleIn(path, text, ({ members }) => members.some(({ name }) => name === "max_cups"));
  expect(new Set(members.map(({ name, value }) => `${name}=${value}`))).toEqual(new Set(["max_cups=4", "hold_time=9"]));
});

test("labels of one branch are aliases", async () => {
  const text = 'func f() {\n\tswitch a {\n\tcase "--warm", "--keep-warm":\n\t\tg()\n\tcase "--cups":\n\t}\n}';
  expect(await visibleIn("a.go", text)).toMatchObject([
    { name: "--warm", aliases: ["--keep-warm"] },
    { name: "--cups" },
  ]);
});

test("credentials are masked", async () => {
  const sets = await setsOf("a.py", 'def f(cups=1, password="hunter2hunter2x9"): ...');
  expect(JSON.stringify(sets)).toContain("password");
  expect(JSON.stringify(sets)).not.toContain("hunter2");
});

test.each(["(".repeat(20_000), '"unclosed', "}}}])", "/* open"])("broken code is no error (%#)", async (text) => {
  expect(await setsOf("a.kt", text)).toEqual([]);
});
