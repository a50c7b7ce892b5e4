import { execFileSync } from "node:child_process";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { ruleFinding } from "../../src/audit/gaps/rule-findings.js";
import { openEvidence } from "../../src/evidence/index.js";
import { findingId } from "../../src/findings/identity.js";
import { nameGroupSchema, narrowGroup } from "../../src/names/index.js";
import { allAreas, loadManifest } from "../../src/workspace/manifest.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { commit, git, tempTree, writeTree } from "../support/files.js";
import { bullets, compare } from "../support/names.js";

const BOIL = `def boil_water(litres, target_degrees=100, keep_warm=False,
               whistle_volume=3):
    """Heats the water."""
`;
const BOILING = `# Boiling\n\nCall \`boil_water\`:\n\n${bullets("litres", "target_degrees")}`;
const KETTLE = { "src/kettle.py": BOIL, "docs/boiling.md": BOILING };
const KEYS = ["max_litres", "mains_volts", "lid_colour", "cord_length"];
const struct = (keys) =>
  `package config\ntype Kettle struct {\n${keys.map((key, n) => `\tF${n} int \`yaml:"${key}"\`\n`).join("")}}\n`;

describe("a list that lacks a member", () => {
  test("siblings are one finding, beside the nearest entry, with the lines that declare them", async () => {
    const { found } = await compare(KETTLE);
    expect(found).toMatchObject([
      {
        rule: "undocumented-name",
        tier: "list",
        message: "`boil_water` has two options that the docs never mention: `keep_warm`, `whistle_volume`.",
        evidence: [{ repo: "app", path: "src/kettle.py", line: 1, quote: BOIL.split("\n")[0] }, { line: 2 }],
      },
    ]);
    expect(found[0].line).toBeGreaterThan(4);
  });

  test("it has the id that the first release gave it, while names leave and lines move", async () => {
    const { found } = await compare({ ...KETTLE, "docs/boiling.md": `\`keep_warm\`\n\n${BOILING}` });
    const id = findingId("undocumented-name", "nowhere:option:boilwater:docs/boiling.md");
    expect(ruleFinding(found[0], {})).toMatchObject({ id, owner: "boil_water", names: ["whistle_volume"] });
  });

  test.each([
    ["docs/night.md", "Pass `keepWarm`."],
    ["docs/night.md", "Pass --no-keep-warm."],
    ["docs/night.rst", "Set KETTLE_KEEP_WARM."],
    ["docs/night.adoc", "Call `setKeepWarm()`."],
    ["man/kettle.1", ".B \\-\\-keep\\-warm"],
    ["api/openapi.yaml", "keep_warm:\n  type: boolean"],
  ])("%s documents it with %j", async (file, text) => {
    expect((await compare({ ...KETTLE, [file]: text })).names).toEqual(["whistle_volume"]);
  });

  test.each([".. autofunction:: kettle.boil_water", ".. automodule:: kettle\n   :members:", "::: app.kettle"])(
    "what %j prints from doc comments is documented",
    async (directive) => {
      const { found, reasonFor } = await compare({ ...KETTLE, "docs/api.rst": directive });
      expect(found).toEqual([]);
      expect(reasonFor("keep_warm")).toBe("is printed by a generator");
    },
  );

  test.each([
    ["", ["keep_warm"]],
    ["   :members:\n", ["keep_warm"]],
    ["   :members:\n   :undoc-members:\n", []],
  ])("a class directive with %j leaves out the methods %j", async (options, names) => {
    const listed = ["fill_up", "boil_water", "pour_out"];
    const source = `class Kettle:\n${[...listed, "keep_warm"].map((name) => `    def ${name}(self): ...\n`).join("")}`;
    const api = `.. autoclass:: app.Kettle\n${options}`;
    expect((await compare({ "app.py": source, "use.md": bullets(...listed), "api.rst": api })).names).toEqual(names);
  });

  test("a flag with one dash keeps the capitals that it is declared with", async () => {
    const flags = ["maxCups", "maxLitres", "lidColour", "useHTTP"];
    const { announced } = await compare({
      "main.go": `func main() {\n${flags.map((flag) => `\tflag.Int("${flag}", 1, "")\n`).join("")}}\n`,
      "README.md": bullets(...flags.slice(0, -1).map((flag) => `-${flag}`)),
    });
    expect(announced[0].message).toContain("`-useHTTP`");
  });

  test("a sample promises all the keys of settings, but not of what is printed", async () => {
    const sample = `\`\`\`yaml\n${KEYS.map((key) => `${key}: 1\n`).join("")}\`\`\`\n`;
    const namesWith = async (path) =>
      (await compare({ [path]: struct([...KEYS, "keep_warm"]), "README.md": sample })).names;
    expect(await namesWith("config.go")).toEqual(["keep_warm"]);
    expect(await namesWith("report.go")).toEqual([]);
  });

  test("a changelog documents nothing", async () => {
    const { names } = await compare({ ...KETTLE, "docs/kettle_changelog.md": "## 1.1\nAdd `keep_warm`.\n## 1.0\n" });
    expect(names).toEqual(["keep_warm", "whistle_volume"]);
  });

  test("flags are documented where a generator prints the help", async () => {
    const flags = [...KEYS, "keep_warm"].map((key) => `--${key.replace("_", "-")}`);
    const files = {
      "cli.py": flags.map((flag) => `parser.add_argument("${flag}")\n`).join(""),
      "use.md": bullets(...flags.slice(0, -1)),
    };
    expect((await compare(files)).names).toEqual(["--keep-warm"]);
    expect((await compare({ ...files, "cli.rst": ".. argparse::\n   :ref: cli.parser\n" })).found).toEqual([]);
  });

  test.each([
    ["config.rb", (key, at) => `${["string", "integer", "boolean"][at % 3]} :${key}\n`, "", ""],
    ["lid.rb", (key) => `def ${key}; end\n`, "class Lid\nprivate\ndef hinge; end\nclass << self\n", "end\nend\n"],
    ["cli.js", (key) => `  ${key}: { type: "string" },\n`, "meow({ flags: {\n", "} });"],
    ["P.java", (key) => `private int ${key};\n`, '@ConfigurationProperties("kettle")\nclass P {\n', "}"],
  ])("%s declares one public set", async (file, declare, start, end) => {
    const source = start + [...KEYS, "keep_warm"].map(declare).join("") + end;
    expect((await compare({ [file]: source, "README.md": bullets(...KEYS) })).names).toEqual(["keep_warm"]);
  });

  test("strings that start alike are one set, wherever they stand", async () => {
    const metrics = ["cups", "litres", "volts", "boils"].map((name) => `kettle_${name}_total`);
    const files = Object.fromEntries(metrics.map((name, at) => [`part${at}.go`, `var m = count("${name}")\n`]));
    expect((await compare({ ...files, "README.md": bullets(...metrics.slice(0, 3)) })).names).toEqual([metrics[3]]);
  });

  test.each([
    ["is called deprecated somewhere in the code", { "load.go": 'warn("keep_warm is deprecated")' }],
    ["is declared, but unlike its siblings never read", { "use.go": KEYS.map((_, n) => `use(k.F${n})\n`).join("") }],
    [
      "may be listed as `keep_warmed`",
      {
        "config.go": `var keys = []string{"${[...KEYS, "keep_warm"].join('", "')}"}`,
        "README.md": bullets(...KEYS, "keep_warmed"),
      },
    ],
  ])("a member that %s is only a lead", async (reason, more) => {
    const files = { "config.go": struct([...KEYS, "keep_warm"]), "README.md": bullets(...KEYS), ...more };
    const { names, reasonFor } = await compare(files);
    expect(names).not.toContain("keep_warm");
    expect(reasonFor("keep_warm")).toBe(reason);
  });

  test("a method is promised among the listed ones, and not among the helpers", async () => {
    const listed = ["fillUp", "boilWater", "pourOut", "coolDown", "lockLid", "openLid"];
    const methods = [...listed.toSpliced(3, 0, "keepWarm"), "checkFuse", "wireRelay", "readSensor", "logHeat"];
    const { names, reasonFor } = await compare({
      "kettle.ts": `export class Kettle {\n${methods.map((name) => `  ${name}() {}\n`).join("")}}\n`,
      "README.md": bullets(...listed),
    });
    expect(names).toEqual(["keepWarm"]);
    expect(reasonFor("readSensor")).toBe("stands apart from the listed members");
  });

  test("a list with a tenth of its set announces nothing, though other pages mention half of it", async () => {
    const [others, spares] = ["other", "spare"].map((word) => Array.from({ length: 45 }, (_, n) => `${word}_part${n}`));
    const { names, reasonFor } = await compare({
      "config.go": struct([...KEYS, ...others, ...spares]),
      "README.md": bullets(...KEYS),
      "docs/tea.md": others.join(", "),
    });
    expect(names).toEqual([]);
    expect(reasonFor("spare_part0")).toBe("is in a set of which the page lists only a few");
  });

  test("an entry that no set holds may be a member's short form", async () => {
    const { names, reasonFor } = await compare({
      "config.go": struct([...KEYS, "signal_suspend", "keep_warm"]),
      "README.md": bullets(...KEYS, "suspend"),
    });
    expect(names).toEqual(["keep_warm"]);
    expect(reasonFor("signal_suspend")).toBe("may be listed as `suspend`");
  });

  test("an enum's value is documented by the string that it stands for", async () => {
    const values = 'FAST_BOIL("rapid"), SLOW_BOIL("gentle"), HOLD_HEAT("hold"), OLD_HEAT("hold"), DEEP_CLEAN("clean");';
    const { names } = await compare({
      "Mode.java": `public enum Mode {\n  ${values.replaceAll(", ", ",\n  ")}\n}\n`,
      "README.md": `# Mode\n\n${bullets("FAST_BOIL", "SLOW_BOIL", "HOLD_HEAT")}\nThe last is written \`hold\`.`,
    });
    expect(names).toEqual(["DEEP_CLEAN"]);
  });

  test("an enum's value is not announced when the code pairs it with a listed word", async () => {
    const modes = ["FastBoil", "SlowBoil", "HoldHeat", "DeepClean", "HeatPlus"];
    const { names, reasonFor } = await compare({
      "mode.rs": `pub enum Mode {\n${modes.join(",\n")}\n}\nfn of(s: &str) -> Mode {\n  match s {\n    "turbo" => Mode::HeatPlus,\n  }\n}\n`,
      "main.rs": `fn main() {\n${modes.map((mode) => `  run(Mode::${mode});\n`).join("")}}\n`,
      "README.md": `# Mode\n\n${bullets("fast-boil", "slow-boil", "hold-heat", "turbo")}`,
    });
    expect(names).toEqual(["deep-clean"]);
    expect(reasonFor("HeatPlus")).toBe("may be listed as `turbo`");
  });

  test("a key is read when its field is, in a list of structs too", async () => {
    const fields = [...KEYS, "keep_warm"].map((key, n) => `\t\tField${n} int \`yaml:"${key}"\`\n`).join("");
    const { names } = await compare({
      "config.go": `package config\ntype Kitchen struct {\n\tKettles []struct {\n${fields}\t} \`yaml:"kettles"\`\n}\n`,
      "run.go": `package config\n// ${KEYS.join(" ")}\nvar all = Field0 + Field1 + Field2 + Field3 + Field4\n`,
      "README.md": bullets(...KEYS),
    });
    expect(names).toEqual(["keep_warm"]);
  });

  test("a page may put several words before each key", async () => {
    const page = bullets(...KEYS.map((key) => `TEA_KETTLE_${key.toUpperCase()}`));
    const { announced } = await compare({ "config.go": struct([...KEYS, "keep_warm"]), "README.md": page });
    expect(announced).toMatchObject([{ message: expect.stringContaining("`TEA_KETTLE_KEEP_WARM`") }]);
  });

  test("a single letter on the page is not a flag's short form", async () => {
    const flags = [...KEYS, "keep_warm"].map((key) => `--${key.replace("_", "-")}`);
    const source = flags.map((flag, n) => `parser.add_argument("${flag}", "-${"mvlca"[n]}")\n`).join("");
    const page = `Boil a kettle:\n\n${bullets(...flags.slice(0, -1))}`;
    expect((await compare({ "cli.py": source, "README.md": page })).names).toEqual(["--keep-warm"]);
    expect((await compare({ "cli.py": source, "README.md": `${page}\nPass \`-a\` too.` })).names).toEqual([]);
  });

  test("a name is spelled as the page would spell it", async () => {
    const page = bullets(...KEYS.map((key) => `KETTLE_${key.toUpperCase()}`));
    const [finding] = (await compare({ "config.go": struct([...KEYS, "keep_warm"]), "README.md": page })).announced;
    expect(finding).toMatchObject({ names: ["KEEP_WARM"], message: expect.stringContaining("`KETTLE_KEEP_WARM`") });
  });

  test("a common word counts on another page only as code, and then makes a note", async () => {
    const files = { "config.go": struct([...KEYS, "filter"]), "docs/settings.md": bullets(...KEYS) };
    expect((await compare({ ...files, "docs/tea.md": "Tea needs no filter." })).names).toEqual(["filter"]);
    expect((await compare({ ...files, "docs/tea.md": "Tea needs a `filter`." })).found).toMatchObject([
      { rule: "documented-elsewhere", tier: "note", otherPages: ["docs/tea.md"] },
    ]);
  });

  test("a list of less than half of a set gives leads, and one of a few gives nothing", async () => {
    const more = (count) => Array.from({ length: count }, (_, n) => `spare_part${n}`);
    const project = (count) =>
      compare({ "config.go": struct([...KEYS, ...more(count)]), "README.md": bullets(...KEYS) });
    expect((await project(6)).found).toMatchObject([{ isLead: true, names: more(6) }]);
    const few = await project(20);
    expect(few.found).toEqual([]);
    expect(few.reasonFor("spare_part0")).toBe("is in a set of which the page lists only a few");
  });

  test("a sample that calls a function promises no more than a lead", async () => {
    const { found } = await compare({
      ...KETTLE,
      "docs/boiling.md": "```python\nboil_water(1, target_degrees=9, keep_warm=True)\n```\n",
    });
    expect(found).toMatchObject([{ isLead: true, names: ["whistle_volume"] }]);
  });

  test("the program's own copy of its settings is not announced", async () => {
    const fields = [...KEYS, "file_id"].map((key) => `pub ${key}: u8,\n`).join("");
    const page = bullets(...KEYS.map((key) => key.replace("_", "-")));
    const { announced, reasonFor } = await compare({
      "src/lib.rs": `pub struct Checked {\n${fields}}`,
      "README.md": page,
    });
    expect(announced).toEqual([]);
    expect(reasonFor("file_id")).toBe("is spelled one way in the code and another on the page");
  });

  test("variables are one set across files, without those that the program sets", async () => {
    const read = (name) => `os.getenv("KETTLE_${name}")\n`;
    const { announced } = await compare({
      "a.py": read("VOLTS") + read("CUPS"),
      "b.py": `${read("LID")}${read("WARM")}${read("CHILD")}os.environ["KETTLE_CHILD"] = "1"\nos.getenv("TMUX")`,
      "README.md": bullets("KETTLE_VOLTS", "KETTLE_CUPS", "KETTLE_LID"),
    });
    expect(announced).toMatchObject([{ names: ["KETTLE_WARM"], evidence: [{ path: "b.py", line: 2 }] }]);
  });

  test("a list of plugins should have each one that can be used", async () => {
    const teas = ["GreenTea", "BlackTea", "WhiteTea", "MintTea", "ChaiTea"];
    const files = Object.fromEntries(teas.map((tea) => [`src/${tea}.java`, `public class ${tea} {}\n`]));
    files["src/LeafTea.java"] = "public abstract class LeafTea {}\n";
    expect((await compare({ ...files, "docs/teas.md": bullets(...teas.slice(0, -1)) })).names).toEqual(["ChaiTea"]);
  });

  test.each([
    ["examples/kettle.py", "docs/boiling.md"],
    ["src/test_kettle.py", "docs/boiling.md"],
    ["src/kettle.py", "docs/upgrading.md"],
  ])("%s and %s promise nothing", async (source, page) => {
    expect((await compare({ [source]: BOIL, [page]: BOILING })).found).toEqual([]);
  });

  test("a finding can be narrowed to some of its names, as can one that the first release stored", async () => {
    const [{ page: _, tier: __, ...group }] = (await compare(KETTLE)).found;
    expect(narrowGroup(nameGroupSchema.parse({ ...group, units: ["9f2c"] }), ["whistle_volume"])).toMatchObject({
      key: group.key,
      message: "`boil_water` has one option that the docs never mention: `whistle_volume`.",
      evidence: [{ line: 2 }],
    });
  });
});

describe("in a workspace", () => {
  const AREA = '[[pages]]\npath = "docs/boiling.md"\n';
  const workspaceWith = (files, { area = AREA, config = "" } = {}) => {
    const root = tempTree({ "config.toml": `[repos.app]\npath = "app"\n${config}`, "manifests/all.toml": area });
    writeTree(path.join(root, "app"), files);
    return root;
  };
  const audit = async (root) => {
    const workspace = loadWorkspace(path.join(root, "config.toml"));
    const found = [];
    for (const area of allAreas(workspace))
      for await (const { names } of openEvidence(workspace).survey(loadManifest(workspace, area))) found.push(...names);
    return found;
  };
  const namesIn = async (root) => (await audit(root)).flatMap(({ names, isLead }) => (isLead ? [] : names));

  test("a page needs no mapping, unless its area keeps to what it maps", async () => {
    expect(await namesIn(workspaceWith(KETTLE))).toEqual(["keep_warm", "whistle_volume"]);
    expect(await namesIn(workspaceWith(KETTLE, { area: `discover = false\n${AREA}` }))).toEqual([]);
  });

  test("an edit to the code, or to a page that no manifest lists, is seen through the cache", async () => {
    const root = workspaceWith(KETTLE);
    await audit(root);
    writeTree(root, { "app/src/kettle.py": BOIL.replace("keep_warm", "stay_hot") });
    expect(await namesIn(root)).toEqual(["stay_hot", "whistle_volume"]);
    writeTree(root, { "app/docs/night.md": "Lower `whistle_volume`.\n" });
    expect(await namesIn(root)).toEqual(["stay_hot"]);
  });

  test("ignored names and excluded topics are left out", async () => {
    const ignoring = (glob) => namesIn(workspaceWith(KETTLE, { config: `[ignore]\nnames = ["${glob}"]` }));
    expect(await ignoring("keep_*")).toEqual(["whistle_volume"]);
    expect(await ignoring("boil_water.*")).toEqual([]);
    expect(await namesIn(workspaceWith(KETTLE, { area: `exclude_topics = ["whistles"]\n${AREA}` }))).toEqual([
      "keep_warm",
    ]);
  });

  test("a method that the list's author passed over is a lead, and one that came later is announced", async () => {
    const methods = ["fillUp", "boilWater", "pourOut", "coolDown", "checkFuse"];
    const source = (names) => ({
      "src/kettle.ts": `export class Kettle {\n${names.map((name) => `  ${name}() {}\n`).join("")}}\n`,
    });
    const root = workspaceWith({});
    const app = path.join(root, "app");
    commit(app, source(methods));
    commit(app, { "docs/boiling.md": bullets(...methods.slice(0, 4)) });
    commit(app, source([...methods, "keepWarm"]), "Add keepWarm");
    const later = { ...process.env, GIT_COMMITTER_DATE: new Date(Date.now() + 60_000).toISOString() };
    const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
    execFileSync("git", [...identity, "commit", "--amend", "--no-edit", "--no-gpg-sign"], { cwd: app, env: later });
    expect(git(app, "status", "--short")).toBe("");
    expect((await audit(root)).map(({ names, isLead }) => [names, isLead])).toEqual([
      [["keepWarm"], undefined],
      [["checkFuse"], true],
    ]);

    // A shallow clone cannot tell them apart, and announces neither.
    const shallow = tempTree({ "config.toml": '[repos.app]\npath = "app"\n', "manifests/all.toml": AREA });
    git(shallow, "clone", "--quiet", "--depth=1", `file://${app}`, "app");
    expect(await namesIn(shallow)).toEqual([]);
  });
});
