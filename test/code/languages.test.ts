import { describe, expect, test } from "vitest";
import { extractUnits } from "../../src/code/extract/index.js";
import { readText } from "../support/files.js";

/** Every public name of each fixture, as `role owner.name`. Whatever else a fixture declares must stay private. */
const PUBLIC = {
  "kettle.ts": `type BoilOptions, option BoilOptions.target, option BoilOptions.mode, value mode.eco, value mode.rapid,
    type Lid, value Lid.Open, value Lid.Shut, type Kettle, option Kettle.litres, function Kettle.boil, option boil.quiet,
    env KETTLE_VOLTS, function pour, option pour.slowly, value fill, function whistle`,
  "kettle.tsx": `type Props, option Props.label, option Props.onBoil,
    function KettleButton, option KettleButton.label, option KettleButton.onBoil`,
  "kettle.js": `option settings.volts, option settings.plug, option plug.fuse, value heater, function Kettle,
    option litres, function Kettle.boil, flag --target, value exports, function pour`,
  "kettle.py": `type Tea, value Tea.green, value Tea.black, type Lid, value Lid.OPEN, value Lid.SHUT, type Kettle,
    option Kettle.litres, option Kettle.volts, env KETTLE_VOLTS, function Kettle.boil, option boil.target,
    option boil.mode, value mode.eco, value mode.rapid, function pour, flag --target`,
  "kettle.rs": `option Settings.max-litres, flag Cli.--keep-warm, type Lid, value Lid.Open, value Lid.Shut, type Kettle,
    option Kettle.litres, function Kettle.boil, env KETTLE_VOLTS, type Vessel, function Vessel.pour`,
  "kettle.go": `type Settings, option Settings.max_litres, option Settings.Label, type Vessel, function Vessel.Pour,
    function Settings.Boil, env KETTLE_VOLTS, flag --keep-warm`,
  "Kettle.java": `type Kettle, value Kettle.MAX_LITRES, option Kettle.max_litres, function Kettle.boil, env KETTLE_VOLTS,
    type Kettle.Lid, value Lid.OPEN, value Lid.SHUT, type Kettle.Reading, option Reading.degrees, type Kettle.Listener,
    function Listener.whistled`,
  "Kettle.cs": `type Kettle, option Kettle.Litres, option Kettle.max_litres, function Kettle.Boil, option Boil.quietly,
    env KETTLE_VOLTS, type Lid, value Lid.Open, value Lid.Shut, type IVessel, function IVessel.Pour`,
  "kettle.rb": `type Kitchen, type Kitchen.Kettle, option Kettle.litres, option Kettle.label, option Kettle.volts,
    env KETTLE_VOLTS, function Kettle.boil, option boil.target, option quietly, function Kettle.fill`,
  "Kettle.php": `type Kettle, value Kettle.MAX_LITRES, option Kettle.litres, option Kettle.volts, function Kettle.boil,
    option boil.quietly, env KETTLE_VOLTS, type Lid, value Lid.Open, value Lid.Shut`,
  "kettle.hpp": `type Lid, value Lid.Open, value Lid.Shut, type Kettle, function Kettle.boil, function Kettle.label,
    env KETTLE_LABEL`,
  "kettle.h": "type kettle_t, option kettle_t.litres, function kettle_boil",
  "kettle.schema.json": "option Kettle.mode, value mode.eco, value mode.rapid, option Kettle.properties",
  "openapi.yaml": "function /kettles/{id}/boil, option /kettles/{id}/boil.target, value Lid.open, value Lid.shut",
  "values.yaml": "option heater.volts, option cups",
  "kettle.example.toml": "option label, option heater.volts",
};

const textOf = (file) => readText(import.meta.dirname, "../fixtures/languages", file);
const unitsOf = async (file) => (await extractUnits(`src/${file}`, textOf(file))).units;
const definitionsOf = async (file) => (await unitsOf(file)).flatMap((unit) => unit.defines);

describe.each(Object.entries(PUBLIC))("%s", (file, expected) => {
  test("has exactly these public names", async () => {
    const found = (await definitionsOf(file))
      .filter((definition) => definition.isPublic)
      .map(({ role, owner, name }) => `${role} ${owner ? `${owner}.` : ""}${name}`);
    expect(new Set(found)).toEqual(new Set(expected.split(/,\s+/)));
  });

  test("has units for all but its imports and licence", async () => {
    const shown = (await unitsOf(file)).flatMap(({ text }) => text.split("\n").map((line) => line.trim()));
    const lines = textOf(file)
      .split("\n")
      .map((line) => line.trim());
    const noise = /^(import|use|using|package|require|#include|<\?php|"use strict")|Copyright|require\(|^(end|#endif)$/;
    const meaningful = lines.filter((line) => /\w/.test(line) && !noise.test(line));
    expect(shown).toEqual(expect.arrayContaining(meaningful));
    expect(shown.filter((line) => /^import |Copyright/.test(line))).toEqual([]);
  });
});

test.each(Object.keys(PUBLIC).filter((file) => textOf(file).match(/Heats the water/i) && !file.endsWith(".yaml")))(
  "%s gives a function the summary of its doc comment",
  async (file) => {
    const boil = (await definitionsOf(file)).find(({ name, isPublic }) => isPublic && /boil$/i.test(name));
    expect(boil.about).toMatch(/^(Boil h|H)eats the water\.$/);
    expect(textOf(file).split("\n")[boil.line - 1]).toContain(boil.name);
  },
);

test.each([
  ["kettle.py", "target", "Degrees Celsius."],
  ["kettle.schema.json", "mode", "How fast to heat."],
  ["values.yaml", "volts", "Mains voltage."],
  ["kettle.example.toml", "volts", "Mains voltage."],
])("%s describes the option %s", async (file, name, about) => {
  expect((await definitionsOf(file)).find((definition) => definition.name === name)).toMatchObject({ about });
});

test("a plugin goes by the name that it is registered under", async () => {
  const { units } = await extractUnits("teas.py", '@registry.register("earl-grey")\nclass EarlGreyTea:\n    pass\n');
  expect(units[0].defines.filter(({ isPublic }) => isPublic)).toMatchObject([{ name: "earl-grey", role: "value" }]);
});
