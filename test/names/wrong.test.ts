import { describe, expect, test } from "vitest";
import { bullets, compare } from "../support/names.js";

describe("wrong-default", () => {
  const project = (stated, literal, more = "") => ({
    "kettle.py": `${more}\nclass Kettle:\n    def __init__(self, mains_volts=230, lid_colour="red", hold_time=${literal}): ...\n`,
    "README.md": `# Kettle\n\n| Option | Default |\n|-|-|\n| \`mains_volts\` | 230 |\n| \`lid_colour\` | red |\n| \`hold_time\` | \`${stated}\` |\n`,
  });

  test.each([
    ["600", "10", "10"],
    ["30s", "timedelta(minutes=2)", "120s"],
    ["True", "False", "False"],
    ["'eco'", '"rapid"', "'rapid'"],
    ["1024", "4 * 1024", "4096"],
    ["30s", "45000", undefined],
    ["30", "timedelta(0)", "0"],
    ["'append'", '"w"', "'w'"],
    ["'eco'", '["rapid"]', "'rapid'"],
  ])("%s against %s", async (stated, literal, to) => {
    const { announced } = await compare(project(stated, literal));
    const evidence = [{ path: "kettle.py", line: 3 }];
    expect(announced).toMatchObject([
      { rule: "wrong-default", tier: "wrong", names: ["hold_time"], line: 7, evidence },
    ]);
    expect(announced[0].replacement).toEqual(to && { from: stated, to });
  });

  test.each([
    ["30s", "30_000"],
    ["2 minutes", "timedelta(seconds=120)"],
    ["1 MB", "1 << 20"],
    ["1,000", "1000"],
    ["0", "-1"],
    ["500", "500_000_000"],
    ["off", "False"],
    ["8", "os.cpu_count()"],
    ["8", "None"],
    ["~/.kettle", '".kettle"'],
  ])("%s is no fault against %s", async (stated, literal) => {
    expect((await compare(project(stated, literal))).found).toEqual([]);
  });

  test("a long name that the code gives one default is compared, though none of its siblings is near", async () => {
    const files = {
      "apps.py": 'patch = getattr(settings, "KETTLE_PATCH_ADMIN", True)\n',
      "README.md": "- `KETTLE_PATCH_ADMIN` (default: `False`): patches\n- `KETTLE_SOUND`: sounds\n",
    };
    expect((await compare(files)).announced).toMatchObject([{ replacement: { from: "False", to: "True" } }]);
    const other = { "site.py": 'patch = getattr(settings, "KETTLE_PATCH_ADMIN", False)\n' };
    expect((await compare({ ...files, ...other })).announced).toEqual([]);
  });

  test("a default in a chain of calls is read, though a closure follows it", async () => {
    const { announced } = await compare({
      "Tree.php": "<?php\n$tree->integerNode('hold_time')->defaultValue(10)\n  ->ifTrue(function ($v) {\n  });\n",
      "README.md": "- `hold_time`: waits. Default value: `600`\n",
    });
    expect(announced).toMatchObject([{ replacement: { from: "600", to: "10" } }]);
  });

  test.each([
    ["kettle.go", "func f() {\n\tif k.HoldTime == 0 || k.HoldTime < -1 {\n\t\tk.HoldTime = 10\n\t}\n}\n"],
    ["kettle.py", 'wait = config.getint("core", "hold-time", 10)\n'],
  ])("%s falls back on a default", async (file, source) => {
    const { announced } = await compare({ [file]: source, "README.md": "- `hold_time`: waits. Default: `600`\n" });
    expect(announced).toMatchObject([{ replacement: { from: "600", to: "10" } }]);
  });

  test.each([
    ["defaults.yaml", ["hold_time"]],
    ["kitchen.yaml", []],
  ])("a value in %s is a default: %j", async (file, names) => {
    const values = { mains_volts: 230, max_litres: 2, cord_length: 90, fuse_amps: 13, lid_angle: 80, hold_time: 600 };
    const lines = (line) => Object.entries(values).map(line).join("");
    const found = await compare({
      [file]: lines(([name, value]) => `${name}: ${value === 600 ? 10 : value}\n`),
      "README.md": lines(([name, value]) => `- \`${name}\`: sets it. Default: \`${value}\`\n`),
    });
    expect(found.names).toEqual(names);
  });

  test("a product in prose is not its first factor", async () => {
    const files = project("8", "24 * 3600");
    const page = `${bullets("mains_volts", "lid_colour")}- \`hold_time\`: waits. Default: 24*3600 seconds\n`;
    expect((await compare({ ...files, "README.md": page })).found).toEqual([]);
  });

  test("a zero that the code replaces is no default", async () => {
    expect((await compare(project("8", "0"))).announced).toMatchObject([{ replacement: { to: "0" } }]);
    expect(
      (await compare(project("8", "0", "def wait(k):\n    return k.hold_time or os.cpu_count()\n"))).found,
    ).toEqual([]);
  });

  test("a constant is followed into another file", async () => {
    const { announced } = await compare({ ...project("5", "limits.DEFAULT_HOLD"), "limits.py": "DEFAULT_HOLD = 7\n" });
    expect(announced).toMatchObject([{ replacement: { from: "5", to: "7" } }]);
  });

  test("the page is trusted when the code sets its value later", async () => {
    const { found, reasonFor } = await compare(project("5", "1", "def prepare(k):\n    k.hold_time = 5\n"));
    expect(found).toEqual([]);
    expect(reasonFor("hold_time")).toBe("is given the stated value elsewhere in the code");
  });

  test("the entries that agree tell which argument of a helper is the default", async () => {
    const row = (name, size) => `  SETTING("${name}", ${size}, 1),\n`;
    const { announced } = await compare({
      "main.c": `struct s all[] = {\n${row("max_cups", 4)}${row("max_litres", 2)}${row("hold_time", 9)}};\n`,
      "README.md": "- `max_cups`, default: 4\n- `max_litres`, default: 2\n- `hold_time`, default: 5\n",
    });
    expect(announced).toMatchObject([{ names: ["hold_time"], replacement: { to: "9" } }]);
  });

  test.each([
    ["kettle.go", "func (k *Kettle) SetDefaults() {\n\tk.HoldTime = new(9)\n}"],
    ["Kettle.cs", "class Kettle\n{\n  public Kettle()\n  {\n    HoldTime = 9;\n  }\n}"],
    ["kettle.rb", "module Kettle\n  mattr_accessor :hold_time, default: 9\nend"],
    ["kettle.js", "this.holdTime = options.holdTime === undefined ? 9 : options.holdTime;"],
    ["kettle.ts", "const { holdTime = 9 } = options;"],
    ["kettle.go", "func (k *Kettle) check() {\n\tif k.HoldTime == 0 {\n\t\tk.HoldTime = 9\n\t}\n}"],
    ["kettle.rs", "fn wait(&self) -> u8 { self.hold_time.unwrap_or(9) }"],
    [
      "serde.rs",
      'struct K {\n  #[serde(default = "default_wait")]\n  hold_time: u8,\n}\nfn default_wait() -> u8 { 9 }',
    ],
    ["Kettle.php", "<?php\nconst PARAM_WAIT = 'hold_time';\n$resolver->setDefaults([\n  self::PARAM_WAIT => 9,\n]);"],
    ["Kettle.java", 'class Kettle { long t = Long.getLong("hold-time", 9); }'],
  ])("an entry with no list around it is compared with what %s assigns", async (path, text) => {
    const { announced } = await compare({ [path]: text, "README.md": "- `hold_time`: defaults to 5.\n" });
    expect(announced).toMatchObject([{ rule: "wrong-default", replacement: { from: "5", to: "9" } }]);
  });

  test.each([
    "func NewKettle() {\n\tif slow {\n\t\tk.HoldTime = 9\n\t}\n}",
    "func run() {\n\tboil(Options{HoldTime: 9})\n}",
    "func SetDefaults() {\n\ta.HoldTime = 9\n\tb.HoldTime = 7\n}",
  ])("%j gives no one default", async (text) => {
    expect((await compare({ "kettle.go": text, "README.md": "- `hold_time`: defaults to 5.\n" })).found).toEqual([]);
  });

  test.each([
    ["kettle.rs", "fn boil() {}\n\n#[cfg(test)]\nmod tests {\n    const DEFAULT_HOLD_TIME: u8 = 9;\n}\n"],
    ["kettle.py", 'def boil():\n    """Say hold_time = hold_time or 9."""\n'],
    ["kettle.js", "class Quick extends Kettle {\n  constructor() {\n    super({\n      holdTime: 9,\n    });\n  }\n}"],
  ])("what %s tests, says or passes is no default", async (path, text) => {
    expect((await compare({ [path]: text, "README.md": "- `hold_time`: defaults to 5.\n" })).found).toEqual([]);
  });

  test("a name of one word means what stands among the list's other entries", async () => {
    const defaults = (keys) => `export const defaults = {\n${keys.join(",\n").replace(/^/gm, "  ")},\n};\n`;
    const { announced } = await compare({
      "heat.js": defaults(["timeout: 9", "maxCups: 4", "maxLitres: 2"]),
      "wifi.js": defaults(["timeout: 30", "retries: 1"]),
      "README.md": "- `maxCups`, default: 4\n- `maxLitres`, default: 2\n- `timeout`, default: 5\n",
    });
    expect(announced).toMatchObject([{ replacement: { to: "9" }, evidence: [{ path: "heat.js" }] }]);
  });

  test.each([
    "- `hold_time`: defaults to using\n  the lid's timer.",
    "| Old | New |\n|-|-|\n| `hold_time = 5` | `wait = 5` |",
    "- `hold_time`: see below. Note that `cool_time` now defaults to 5.",
  ])("%j states no default", async (page) => {
    const files = { "kettle.py": 'class K:\n    def __init__(self, hold_time="9"): ...\n', "README.md": page };
    expect((await compare(files)).found).toEqual([]);
  });

  test("a variant is compared when the page spells it so", async () => {
    const { announced } = await compare({
      "kettle.rs":
        "enum Heat {\n    Slow,\n    #[default]\n    Fast,\n}\nfn default() -> K {\n    K {\n        heat_mode: Heat::default(),\n    }\n}\n",
      "README.md": "- `heat_mode`: `Slow` or `Fast`. Default: `Slow`\n",
    });
    expect(announced).toMatchObject([{ rule: "wrong-default", message: expect.stringContaining("has `Fast`") }]);
  });

  test("a heading's underline does not strike it out", async () => {
    const files = { "kettle.py": "DEFAULT_HOLD_TIME = 9\n", "use.rst": "hold_time\n~~~~~~~~~\n\nDefault: ``5``\n" };
    expect((await compare(files)).names).toEqual(["hold_time"]);
  });

  test.each([
    ["DEFAULT_HOLD_TIME = 5\n", undefined],
    ["DEFAULT_HOLD_TIME = 9\n", true],
  ])("a lone literal is announced only if it was once as the page states: %j", async (before, isLead) => {
    const files = { "kettle.py": "DEFAULT_HOLD_TIME = 9\n", "README.md": "- `hold_time`: defaults to 5.\n" };
    const tree = { name: "app", paths: Object.keys(files), read: (path) => files[path], readAt: async () => before };
    const { found } = await compare(files, { trees: [tree], editedAt: async () => 1 });
    expect(found.map((finding) => finding.isLead)).toEqual([isLead]);
  });

  test("a credential is not repeated", async () => {
    const files = project("changeme", '"hunter2hunter2x9"');
    for (const path in files) files[path] = files[path].replace("hold_time", "admin_password");
    expect((await compare(files)).found).toEqual([]);
  });
});

describe("removed-entry", () => {
  const FLAGS = ["keep-warm", "max-litres", "hold-time", "lid-colour"];
  const source = (flags) =>
    `package main\nfunc main() {\n${flags.map((flag) => `\tflag.Int("${flag}", 1, "")\n`).join("")}}\n`;
  const page = bullets(...FLAGS.map((flag) => `--${flag}`));

  test("a renamed flag comes with its new name", async () => {
    const { announced } = await compare({ "main.go": source(FLAGS.with(3, "lid-color")), "README.md": page });
    const replacement = { from: "--lid-colour", to: "--lid-color" };
    expect(announced[0]).toMatchObject({ rule: "removed-entry", tier: "wrong", line: 4, replacement });
  });

  test.each([
    ["is elsewhere in the repository", { "main_test.go": '// run with "--lid-colour"' }],
    ["is marked as gone", { "README.md": `${page.trimEnd()} (removed in 2.0)` }],
  ])("an entry stays that %s", async (reason, more) => {
    const { found, reasonFor } = await compare({ "main.go": source(FLAGS.slice(0, 3)), "README.md": page, ...more });
    expect(found).toEqual([]);
    expect(reasonFor("--lid-colour")).toBe(reason);
  });
});

describe("broken-sample", () => {
  const PYTHON = {
    "pyproject.toml": '[project]\nname = "kettle"\n',
    "kettle/__init__.py": "from .heat import boil, Kettle\n",
    "kettle/heat.py":
      "def boil(litres, keep_warm=False): ...\n\nclass Kettle:\n    def __init__(self, **options): ...\n",
  };
  const NPM = {
    "package.json": '{ "name": "kettle", "exports": { ".": "./a.js" } }',
    "a.js": "export function boil() {}",
  };
  const GO = { "go.mod": "module example.com/kettle\n", "heat/heat.go": "package heat\n" };
  const RUST = { "Cargo.toml": '[package]\nname = "tea-kettle"\n', "src/lib.rs": "pub struct Kettle;" };
  const JAVA = { "src/Kettle.java": "package org.tea;\npublic class Kettle {}" };
  const withSample = (files, code, intro = "") =>
    compare({ ...files, "README.md": `${intro}\n\`\`\`\n${code}\n\`\`\`\n` });

  test.each([
    ["from kettle import boil, simmer", PYTHON, "simmer"],
    ["from kettle.steam import hiss", PYTHON, "steam"],
    ["import kettle\nkettle.boil(1, keep_worm=True)", PYTHON, "keep_worm"],
    ['import { boil, simmer } from "kettle";', NPM, "simmer"],
    ['import hiss from "kettle/steam";', NPM, "kettle/steam"],
    ['import "example.com/kettle/steam"', GO, "example.com/kettle/steam"],
    ["use tea_kettle::{Kettle, Samovar};", RUST, "Samovar"],
    ["import org.tea.Samovar;", JAVA, "Samovar"],
  ])("%s", async (code, files, name) => {
    const line = 2 + code.split("\n").length;
    expect((await withSample(files, code)).announced).toMatchObject([{ rule: "broken-sample", names: [name], line }]);
  });

  test.each([
    ["from kettle import heat, Kettle\nKettle(anything=1)", PYTHON],
    ["from kettle.heat import boil\nboil(litres=1, keep_warm=True)", PYTHON],
    ["from teapot import simmer", PYTHON],
    ["from kettle import simmer", { ...PYTHON, "kettle/__init__.py": "from ._native import *\n" }],
    ['import { simmer } from "kettle";', { ...NPM, "a.js": 'export * from "stove";' }],
    ['import "example.com/kettle/heat"', GO],
    ["import org.tea.MyKettle;", JAVA],
  ])("%s is fine", async (code, files) => {
    expect((await withSample(files, code)).announced).toEqual([]);
  });

  test("another package that the page installs may add to a namespace", async () => {
    const PHP = {
      "composer.json": '{ "name": "tea/kettle" }',
      "src/Lid.php": "<?php\nnamespace Tea\\Parts;\nclass Lid {}",
    };
    const namesAfter = async (installed) =>
      (await withSample(PHP, "use Tea\\Parts\\Whistle;", `\`composer require ${installed}\``)).names;
    expect(await namesAfter("tea/kettle")).toEqual(["Whistle"]);
    expect(await namesAfter("tea/whistle")).toEqual([]);
  });

  test("a sample of how it used to be is left alone", async () => {
    expect((await withSample(PYTHON, "from kettle import simmer", "Before 2.0:")).found).toEqual([]);
  });
});
