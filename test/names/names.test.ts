import path from "node:path";
import { describe, expect, test } from "vitest";
import { openEvidence } from "../../src/evidence/index.js";
import { nameGroupSchema, narrowGroup } from "../../src/names/index.js";
import { allAreas, loadManifest } from "../../src/workspace/manifest.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { tempTree } from "../support/files.js";

const manifestOf = (pages, settings = "") =>
  `${settings}\n${pages.map((page) => `[[pages]]\npath = "${page}"\n`).join("")}[[sources]]\npaths = ["src"]\n`;

/** The rule findings of a project whose code is under src/. By default one area lists all its pages. */
async function audit(files, { areas, config = "" } = {}) {
  const manifests = areas ?? { all: manifestOf(Object.keys(files).filter((file) => file.endsWith(".md"))) };
  const root = tempTree({
    "config.toml": `[repos.app]\npath = "app"\n${config}`,
    ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`app/${file}`, text])),
    ...Object.fromEntries(Object.entries(manifests).map(([area, text]) => [`manifests/${area}.toml`, text])),
  });
  const workspace = loadWorkspace(path.join(root, "config.toml"));
  const found = [];
  for (const area of allAreas(workspace))
    for await (const { page, names } of openEvidence(workspace).survey(loadManifest(workspace, area)))
      found.push(...names.map((group) => ({ page: page.path, ...group })));
  return found;
}

const namesIn = async (...args) => (await audit(...args)).flatMap(({ names }) => names).sort();

const BOIL = `def boil_water(litres, target_degrees=100, keep_warm=False, whistle_volume=3):
    """Heats the water.

    Args:
        target_degrees: Where to stop.
        keep_warm: Holds the heat.
        whistle_volume: How loud the alarm is.
    """
`;
const BOILING =
  "# Boiling\n\nFill it first.\n\n## `boil_water`\n\nCall `boil_water` with `target_degrees`.\n\n```python\nprint()\n```\n";
/** So many public names that being mapped to a page says little. */
const MANY = Array.from({ length: 100 }, (_, n) => `def bill_customer${n}(): ...\n`).join("");
const KETTLE = { "src/kettle.py": BOIL, "docs/boiling.md": BOILING };

describe("findings", () => {
  test("siblings are one finding, at the line about their owner, with the lines that define them", async () => {
    const [finding, ...others] = await audit(KETTLE);
    expect(others).toEqual([]);
    expect(finding).toMatchObject({
      rule: "undocumented-name",
      severity: "medium",
      message: "`boil_water` has two options that the docs never mention: `keep_warm`, `whistle_volume`.",
      line: 5,
    });
    expect(finding.evidence[0]).toEqual({ repo: "app", path: "src/kettle.py", line: 1, quote: BOIL.split("\n")[0] });
  });

  test.each(["keepWarm", "--keep-warm", "KEEP_WARM"])("%s mentions keep_warm", async (spelling) => {
    const files = { ...KETTLE, "docs/boiling.md": `${BOILING}Or pass ${spelling}.\n` };
    expect(await namesIn(files)).toEqual(["whistle_volume"]);
  });

  test("a finding keeps its key while names leave it and lines move", async () => {
    const [before] = await audit(KETTLE);
    const [after] = await audit({ "src/kettle.py": `\n\n${BOIL}`, "docs/boiling.md": `\`keep_warm\`\n\n${BOILING}` });
    expect(after).toMatchObject({ key: before.key, names: ["whistle_volume"] });
  });

  test("an option of three SDKs is one finding that cites all three", async () => {
    const findings = await audit({
      ...KETTLE,
      "src/kettle.ts":
        "export interface BoilWaterOptions {\n  targetDegrees?: number;\n  /** Holds. */\n  keepWarm?: boolean;\n}\n",
      "src/kettle.rs":
        "pub struct BoilWaterBuilder;\nimpl BoilWaterBuilder {\n    /// Holds.\n    pub fn keep_warm(self) -> Self {}\n}\n",
    });
    expect(findings).toMatchObject([{ names: ["keep_warm", "whistle_volume"] }]);
    expect(new Set(findings[0].evidence.map((citation) => path.extname(citation.path))).size).toBe(3);
  });

  test("of two areas, only the one with the best page reports a name", async () => {
    const files = {
      ...KETTLE,
      "docs/tea.md":
        "# Tea\n\nRun `boil_water` with `target_degrees`, steep, and `boil_water` again. Mind `boil_water`.\n",
    };
    const tea = manifestOf(["docs/tea.md"]);
    expect(await audit(files, { areas: { a: tea } })).toMatchObject([{ page: "docs/tea.md" }]);
    const areas = { a: tea, b: manifestOf(["docs/boiling.md"]) };
    expect(await audit(files, { areas })).toMatchObject([{ page: "docs/boiling.md" }]);
  });

  test("an introduction yields to another page, and upgrade notes get nothing", async () => {
    const files = { "src/kettle.py": BOIL, "docs/quickstart.md": BOILING, "docs/water.md": BOILING };
    expect(await audit(files)).toMatchObject([{ page: "docs/water.md" }]);
    expect(await audit({ "src/kettle.py": BOIL, "docs/upgrading.md": BOILING })).toEqual([]);
  });

  test("all of a few mapped names are the page's topic, but of many only those that fit", async () => {
    const source = "def make_tea(leaves, strength=2): ...\ndef rinse_pot(pot, times=1): ...\ndef _dry(): ...\n";
    const files = { "src/tea.py": source, "docs/tea.md": "# Tea\n\nUse `make_tea`.\n" };
    expect(await namesIn(files)).toEqual(["rinse_pot", "strength"]);
    expect(await namesIn({ ...files, "src/billing.py": MANY })).toEqual([]);
  });

  test("a page that no manifest lists still documents a name", async () => {
    const files = { ...KETTLE, "docs/night.md": "# At night\n\nLower `whistle_volume`.\n" };
    expect(await namesIn(files, { areas: { all: manifestOf(["docs/boiling.md"]) } })).toEqual(["keep_warm"]);
  });

  test.each([".. autofunction:: kettle.boil_water", ".. automodule:: kettle\n   :members:", "::: app.kettle"])(
    "what %j prints from doc comments is documented",
    async (directive) => {
      const files = { ...KETTLE, "docs/api.rst": `API\n===\n\n${directive}\n` };
      expect(await audit(files)).toEqual([]);
    },
  );

  test("ignored names and excluded topics are left out", async () => {
    expect(await namesIn(KETTLE, { config: '[ignore]\nnames = ["keep_*"]' })).toEqual(["whistle_volume"]);
    expect(await namesIn(KETTLE, { config: '[ignore]\nnames = ["boil_water.*"]' })).toEqual([]);
    const areas = { all: manifestOf(["docs/boiling.md"], 'exclude_topics = ["loud alarms"]') };
    expect(await namesIn(KETTLE, { areas })).toEqual(["keep_warm"]);
  });
});

describe("a reference of config keys", () => {
  const KEYS = ["max_litres", "mains_volts", "lid_colour", "cord_length", "base_width", "spout_angle", "fuse_amps"];
  const struct = (name, keys) =>
    `type ${name} struct {\n${keys.map((key, n) => `\tField${n} int \`yaml:"${key}"\`\n`).join("")}}\n`;
  const reference = (keys) => `# Settings\n\n\`\`\`yaml\n${keys.map((key) => `${key}: 1\n`).join("")}\`\`\`\n`;

  test("should be whole, even for a struct under internal/; what another page has is low, and comes last", async () => {
    const findings = await audit({
      "src/internal/config.go": `package config\n${struct("Kettle", [...KEYS, "keep_warm", "dry_cutoff"])}`,
      "docs/settings.md": reference(KEYS),
      "docs/safety.md": "# Safety\n\nSet `dry_cutoff`.\n",
    });
    expect(findings).toMatchObject([
      { names: ["keep_warm"], severity: "high", page: "docs/settings.md" },
      { names: ["dry_cutoff"], severity: "low", rule: "documented-elsewhere" },
    ]);
    expect(findings[1].message).toContain("docs/safety.md");
  });

  test("is not the reference of a section that shares its keys", async () => {
    const sections = struct("Kettle", KEYS) + struct("Toaster", [...KEYS.slice(0, 5), "slot_count"]);
    expect(
      await audit({ "src/config.go": `package config\n${sections}`, "docs/settings.md": reference(KEYS) }),
    ).toEqual([]);
  });

  test("is not the place for a program's own fields and methods", async () => {
    const extra = "// KeepWarm warms the kettle.\nfunc (k Kettle) KeepWarm() {}\n";
    const source = `package config\n${struct("Kettle", KEYS).replace(/}\n$/, "\t// Hot.\n\tIsBoiling bool\n}\n")}${extra}`;
    expect(await audit({ "src/config.go": source, "docs/kettle.md": reference(KEYS) })).toEqual([]);
    const forProgrammers = `${reference(KEYS)}\n\`\`\`go\nKettle{}\n\`\`\`\n`;
    expect(await namesIn({ "src/config.go": source, "docs/kettle.md": forProgrammers })).toEqual([
      "IsBoiling",
      "KeepWarm",
    ]);
  });

  test("a common word counts elsewhere only as code, and settles it only beside its owner", async () => {
    const files = {
      "src/config.go": `package config\n${struct("Kettle", [...KEYS, "filter"])}`,
      "docs/settings.md": reference(KEYS),
    };
    expect(await audit({ ...files, "docs/tea.md": "A kettle needs no filter." })).toMatchObject([{ severity: "high" }]);
    expect(await audit({ ...files, "docs/tea.md": "Tea needs a `filter`." })).toMatchObject([{ severity: "low" }]);
    expect(await audit({ ...files, "docs/tea.md": "A kettle has `filter`." })).toEqual([]);
  });
});

describe("what a package lets users reach", () => {
  // Each project declares the same options twice, and offers only those of `Boil`.
  const page = "# Water\n\nCall `boil` with `BoilOptions` or `pour` with `PourOptions`. Both take `max_litres`.\n";
  const ts = (name, key) => `export interface ${name} {\n  maxLitres: number;\n  /** More. */\n  ${key}: number;\n}\n`;
  const rs = (name, key) => `pub struct ${name} {\n    pub max_litres: u8,\n    /// More.\n    pub ${key}: u8,\n}\n`;
  const py = (name, key) => `class ${name}:\n    max_litres: int\n    # More.\n    ${key}: int\n`;
  const go = (name, key) => `package a\ntype ${name} struct {\n\tMaxLitres int\n\t// More.\n\tX${key} int\n}\n`;
  const both = (print, boil, pour) => ({
    [boil]: print("BoilOptions", "offered"),
    [pour]: print("PourOptions", "hidden"),
  });
  const inNpm = (index) => ({
    "package.json": '{ "exports": { ".": { "types": "./dist/index.d.ts" } } }',
    "src/index.ts": index,
    ...both(ts, "src/boil.ts", "src/pour.ts"),
  });
  const inCrate = (lib) => ({ "Cargo.toml": "", "src/lib.rs": lib, ...both(rs, "src/boil.rs", "src/pour/mod.rs") });

  test.each(
    Object.entries({
      "export *": inNpm('export * from "../evidence/boil.js";\nimport { PourOptions } from "../evidence/pour.js";'),
      "a named re-export": inNpm(
        'export type { BoilOptions as Boiling } from "../evidence/boil";\nexport { other } from "../evidence/pour";',
      ),
      "a parameter's type": inNpm(
        'import { BoilOptions } from "../evidence/boil";\nexport function boil(options: BoilOptions) {}',
      ),
      "pub mod": inCrate("pub mod boil;\npub(crate) mod pour;"),
      "pub use": inCrate("mod boil;\n#[doc(hidden)]\npub mod pour;\npub use boil::BoilOptions;"),
      "__init__.py": {
        "src/__init__.py": "from ._boil import BoilOptions",
        ...both(py, "src/_boil.py", "src/_pour.py"),
      },
      "Go's internal/": both(go, "src/boil.go", "src/internal/pour.go"),
      examples: both(py, "src/boil.py", "src/examples/pour.py"),
      tests: both(py, "src/boil.py", "src/test_pour.py"),
    }),
  )("%s", async (_, files) => {
    expect(await namesIn({ ...files, "docs/water.md": page })).toEqual([expect.stringMatching(/offered$/)]);
  });

  test("an installed package offers what its type declarations have", async () => {
    const methods = ["fillUp", "boilWater", "pourOut", "coolDown", "shutLid", "openLid", "keepWarm"];
    const members = (names, body) => names.map((name) => `  /** Does it. */\n  ${name}()${body}\n`).join("");
    const files = {
      "package.json": '{ "main": "src/index.js", "types": "src/index.d.ts" }',
      "src/index.js": `class Kettle {\n${members([...methods, "checkFuse"], " {}")}}\nexports.Kettle = Kettle;\n`,
      "src/index.d.ts": `export class Kettle {\n${members(methods, ": void;")}}\n`,
      "README.md": ["Kettle", ...methods]
        .slice(0, -1)
        .map((name) => `- \`.${name}()\`\n`)
        .join(""),
    };
    expect(await audit(files)).toMatchObject([{ owner: "Kettle", names: ["keepWarm"], severity: "high" }]);
  });

  test("a program offers its flags and its own environment variables", async () => {
    const main = `package main\n// Run runs.\nfunc Run() {\n\tflag.Bool("keep-warm", false, "")\n\tflag.Int("target", 100, "")\n\tos.Getenv("KETTLE_VOLTS")\n\tos.Getenv("HOME")\n}\n`;
    const files = { "src/main.go": main, "README.md": "# Kettle\n\nPass `--target` to the kettle.\n" };
    expect(await namesIn(files)).toEqual(["--keep-warm", "KETTLE_VOLTS"]);
  });

  test("a deprecation holds for an override, and a method that the code itself calls is plumbing", async () => {
    const source = `class Kettle:
    def boil_water(self):
        """Heats."""
        self.check_fuse()
    def check_fuse(self):
        """Checks the kettle."""
    def keep_warm(self):
        """Warms the kettle."""
    @deprecated
    def heat_up(self): ...

class TravelKettle(Kettle):
    def boil_water(self): ...
    def heat_up(self):
        """Heats the kettle."""
`;
    const page = "# `Kettle`\n\nA `Kettle` or a `TravelKettle` has `boil_water`.\n";
    expect(await namesIn({ "src/kettle.py": source, "docs/kettle.md": page })).toEqual(["keep_warm"]);
  });

  test("a list of plugins should have each one that can be used", async () => {
    const teas = ["Green", "Black", "White", "Mint", "Chai"];
    const files = Object.fromEntries(teas.map((tea) => [`src/${tea}Tea.java`, `public class ${tea}Tea {}\n`]));
    files["src/LeafTea.java"] = "public abstract class LeafTea {}\n";
    files["docs/teas.md"] = `# Teas\n\n${teas
      .slice(0, -1)
      .map((tea) => `- \`${tea}Tea\`\n`)
      .join("")}`;
    expect(await namesIn(files)).toEqual(["ChaiTea"]);
  });
});

test("a finding can be narrowed to some of its names", async () => {
  const [{ page: _, ...group }] = await audit({
    ...KETTLE,
    "src/kettle.py": BOIL.replace(" whistle_volume=", "\n  whistle_volume="),
  });
  expect(narrowGroup(nameGroupSchema.parse(group), ["whistle_volume"])).toMatchObject({
    key: group.key,
    names: ["whistle_volume"],
    message: "`boil_water` has one option that the docs never mention: `whistle_volume`.",
    evidence: [{ line: 2 }],
  });
});
