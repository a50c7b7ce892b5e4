import { execFileSync } from "node:child_process";
import { describe, expect, test, vi } from "vitest";
import { Project } from "../../src/code-audit/project.js";
import { RULES } from "../../src/code-audit/rules/index.js";
import { codeRuleFindings, runRules } from "../../src/code-audit/run-rules.js";
import { mapOf, signalsOf } from "../../src/code-audit/signals.js";
import { CODE_RULES } from "../../src/workspace/config/code.js";
import { commit, git, readText, tempTree, writeTree } from "../support/files.js";

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const empty = (names) => Object.fromEntries(names.map((name) => [name, ""]));
const TOKEN = ["ghp", "wWPw5k4aXcaT4fNP0UcnZwJUVFk6LO0pINUx"].join("_");
const NODE = '{"dependencies": {"tea": "1"}}\n';
const LOGIC = times(25, (at) => `if (heat > ${at}) stir(${at});\n`).join("");

/** By rule: a project, and where the rule must speak. Every other file and line is a trap. */
const CASES = {
  "comment-parameter": [
    {
      "a.py": 'def boil(litres):\n    """Boils.\n\n    :param amount: How much.\n    """\n',
      "b.py":
        'class Kettle:\n    """A kettle.\n\n    Parameters\n    ----------\n    size : int\n        Note: litres.\n\n    Returns\n    -------\n    tea : str\n    """\n\n    def __init__(self, volume):\n        pass\n',
      "c.py":
        'def boil(litres, **options):\n    """Boils.\n\n    Args:\n        litres (int): How much.\n        heat: Passed on.\n    """\n',
      "d.py":
        'def boil(litres):\n    """Boils.\n\n    Args:\n        litres: How much.\n            note: not much.\n\n    Raises:\n        empty: If so.\n    """\n',
      "e.js":
        "/** @param {object} options\n * @param {number} options.heat */\nexport function boil({ heat }) {}\n/**\n * @param {{a: number}} cup\n * @param {number} [cup.size=2]\n */\nexport function pour(cup) {}\n",
      "f.ts": "/**\n * @param heat - How hot.\n */\nexport const boil = (degrees: number) => degrees;\n",
      "G.java":
        "class G {\n  /**\n   * @param <T> the tea\n   * @param amount how much\n   */\n  @Deprecated\n  <T> void boil(int litres) {}\n  /** @param cups all */\n  void pour(int... cups) {}\n}\n",
      "H.cs": 'class H {\n  /// <param name="amount">How much.</param>\n  public void Boil(int litres) {}\n}\n',
      "i.php": "<?php\n/**\n * @param int $amount\n */\nfunction boil(int $litres) {}\n",
      "j.rs": "/// # Arguments\n///\n/// * `amount` - How much.\n#[inline]\npub fn boil(litres: u8) {}\n",
      "k.rb": "# @param amount [Integer] how much\ndef boil(litres)\nend\n",
      "l.c": "/**\n * @param amount How much.\n */\nint *boil(int *litres) { return litres; }\n",
    },
    ["G.java:4", "H.cs:2", "a.py:4", "b.py:6", "f.ts:2", "i.php:3", "j.rs:3", "k.rb:1", "l.c:2"],
  ],
  "comment-default": [
    {
      "a.js": "/** @param {number} heat Defaults to 90. */\nexport function boil(heat = 100) {}\n",
      "b.py":
        'def boil(a=None, b=2, c=0, d=4):\n    """\n    Args:\n        a: Defaults to 5.\n        b: Defaults to 2.\n        c: Defaults to 9.\n        d: Defaults to 1 per cup.\n    """\n',
      "C.java": "class C {\n  /** Whether it whistles. Default: true. */\n  boolean whistles = false;\n}\n",
    },
    ["C.java:2", "a.js:1"],
  ],
  "comment-name": [
    {
      "a.ts":
        "export class Kettle {\n  /** Call `startFastBoil()` first, then `setTimeout()` or `fs.readFileSync()`. */\n  startQuickBoil() {}\n  /** Formerly `stopFastBoil()`. See {@link AbortSignal}. */\n  stopQuickBoil() {}\n}\n",
      "b.rs":
        "/// You can also use [`KettleOptions`].\n/// Or [`TeaPot`](https://example.com), or [`KettleBuilder`].\npub struct KettleBuilder;\n",
      "D.java":
        "/** Like a pot. */\nclass Dish {\n  /**\n   * Fills a {@link WaterTank}.\n   * Calls {@link Dish#topUp()}.\n   * Uses a {@link StringBuilder}.\n   */\n  void fill() {}\n}\n",
      "c.php": "<?php\n/**\n * @method bool hasGreenTea()\n */\nclass C { function hasAnyTea() {} }\n",
    },
    ["D.java:4", "D.java:5", "a.ts:2", "b.rs:1"],
  ],
  "comment-misplaced": [
    {
      "a.go":
        "// Package cups holds kettles.\npackage kettle\n\n// BoilWater heats the water.\nfunc Heat() {}\n\n// GitHub wants a token here.\nfunc Login() { github.Open() }\n\n// Pours the tea.\nfunc Pour() {}\n",
      "b.js":
        "/**\n * @param {number} heat\n */\n/** Pours. */\nexport function pour() {}\n/** @callback Done\n * @param {Error} error */\n/** Waits. */\nexport function wait() {}\n",
    },
    ["a.go:1", "a.go:4", "b.js:1"],
  ],
  "commented-code": [
    {
      "a.js": "// const heat = read();\n// if (heat > 90) {\n//   stop();\n// }\nboil();\n",
      "b.js": "// For example:\n//   const heat = read();\n//   stop(heat);\n//   pour(heat);\n",
      "c.py":
        "# if the kettle is empty, then we have to stop:\n# otherwise it burns (and quickly)\n# return to the caller after that\n",
      "d.py": "boil()\n# for cup in cups:\n#     pour(cup)\n# return cups\n",
    },
    ["a.js:1", "d.py:2"],
  ],
  "tracked-output": [
    {
      ...empty([
        "rs/Cargo.toml",
        "rs/target/debug/a.d",
        "rs/src/target/mod.rs",
        "web/node_modules/a/b.js",
        "web/node_modules/c.js",
      ]),
      ...empty([
        "test/fixtures/node_modules/a.js",
        "net/A.csproj",
        "net/obj/Debug/a.dll",
        "net/bin/run.sh",
        "act/action.yml",
        "act/dist/index.js",
        "lib/dist/index.js",
      ]),
      "act/package.json": '{"scripts": {"build": "ncc"}}',
      "lib/package.json": '{"scripts": {"build": "tsc"}}',
    },
    ["lib/dist/index.js:1", "net/obj/Debug/a.dll:1", "rs/target/debug/a.d:1", "web/node_modules/a/b.js:1"],
  ],
  "junk-file": [
    empty([".DS_Store", "src/.DS_Store", "src/a.js.orig", "test/a.js.orig", "Cargo.toml"]),
    [".DS_Store:1", "src/a.js.orig:1"],
  ],
  "large-binary": [
    {
      "a.bin": Buffer.alloc(5_100_000),
      "testdata/a.bin": Buffer.alloc(5_100_000),
      "b.psd": Buffer.alloc(5_100_000),
      ".gitattributes": "*.psd filter=lfs\n",
    },
    ["a.bin:1"],
  ],
  "tracked-env": [
    {
      ".env": "PORT=80\nDB_PASSWORD=k7Qw9zR2mV\n",
      "web/.env": "PORT=80\nAPI_KEY=changeme\n",
      ".env.example": "API_KEY=k7Qw9zR2mV\n",
      "ci/.env": `GH_TOKEN=${TOKEN}\n`,
    },
    [".env:2"],
  ],
  "rival-lock-files": [
    empty([
      "package-lock.json",
      "yarn.lock",
      "uv.lock",
      "web/pnpm-lock.yaml",
      "examples/a/yarn.lock",
      "examples/a/bun.lock",
    ]),
    ["package-lock.json:1"],
  ],
  "gitignore-gap": [
    {
      "package.json": NODE,
      "rs/Cargo.toml": "",
      "rs/.gitignore": "/target\n",
      "rs/inner/Cargo.toml": "",
      "java/pom.xml": "",
      "java/.gitignore": "*.log\n",
      ".gitignore": "node_modules/\n",
    },
    ["java/.gitignore:1"],
  ],
  "dockerignore-gap": [
    {
      ...{ "a/package.json": NODE, "a/Dockerfile": "FROM node\nCOPY . /app\n" },
      ...{ "b/package.json": NODE, "b/Dockerfile": "COPY . .\n", "b/.dockerignore": "*\n!src\n" },
      ...{ "c/package.json": NODE, "c/Dockerfile": "COPY src /app\nCOPY --from=build . .\n" },
      ...{ "d/package.json": NODE, "d/Dockerfile": "COPY . .\n", "d/.dockerignore": "**/node_modules/\n" },
    },
    ["a/.dockerignore:1"],
  ],
  "framework-layout": [
    {
      ...{ "a/Cargo.toml": "[package]\n", "a/main.rs": "", "b/Cargo.toml": "[package]\n", "b/src/lib.rs": "" },
      "c/package.json": '{"scripts": {"dev": "next dev"}, "dependencies": {"next": "15"}}',
      ...empty(["d/requirements.txt", "d/manage.py", "d/shop/migrations/0001_initial.py", "e/pom.xml", "e/src/A.java"]),
    },
    ["a/Cargo.toml:1", "c/package.json:1", "d/requirements.txt:1", "e/pom.xml:1"],
  ],
  "junk-drawer": [
    empty([...times(20, (at) => `misc/p${at}.js`), ...times(20, (at) => `tea/p${at}.js`), "utils/a.js"]),
    ["misc/p0.js:1"],
  ],
  "cluttered-root": [empty([...times(12, (at) => `notes-${at}.txt`), "CHANGELOG.md"]), ["notes-0.txt:1"]],
  "odd-name": [
    empty([
      ...times(9, (at) => `src/tea-${at}.js`),
      "src/hot_water.js",
      "src/TeaPot.js",
      ...times(9, (at) => `test/a${at}.test.js`),
      "test/b.spec.js",
      "few/a-b.js",
      "few/c_d.js",
    ]),
    ["src/hot_water.js:1", "test/b.spec.js:1"],
  ],
  "import-cycle": [
    {
      ...{
        "pkg/__init__.py": "from .c import x\n",
        "pkg/a.py": "from pkg.b import pour\n",
        "pkg/b.py": "from . import a\n",
      },
      ...{
        "pkg/c.py": "import pkg\nfrom .d import y\n",
        "pkg/d.py": "if TYPE_CHECKING:\n    from .c import x\ndef f():\n    from .c import x\n",
      },
      ...{
        "e.ts": 'import { f } from "./f.js";\nexport class E { a = f; }\n',
        "f.ts": 'import { E } from "./e.js";\nexport const f = (e: E) => e;\n',
      },
      ...{ "g.js": 'const h = require("./h");\n', "h/index.js": 'const { g } = require("../g");\n' },
      ...{ "i/index.ts": 'export * from "./j";\n', "i/j.ts": 'import { k } from "./index";\nk();\n' },
    },
    ["g.js:1", "pkg/a.py:1"],
  ],
  "hub-module": [
    {
      "core.py": times(1001, (at) => `HEAT_${at} = ${at}\n`).join(""),
      "table.py": times(1001, (at) => `TEA_${at} = ${at}\n`).join(""),
      ...Object.fromEntries(times(10, (at) => [`part${at}.py`, "import core\n"])),
    },
    ["core.py:1"],
  ],
  "committed-secret": [
    {
      "deploy.sh": `\nTOKEN=${TOKEN}\n`,
      "test/a.sh": `TOKEN=${TOKEN}\n`,
      "made-up.sh": `TOKEN=${TOKEN} # secretlint-disable-line\n`,
      "compose.yml": "url: postgres://app:k7Qw9zR2mV@db:5432/app\n",
    },
    ["deploy.sh:2"],
  ],
  "copied-block": [
    {
      "a.js": LOGIC,
      "b.js": `// Tea.\n${LOGIC}`,
      "a.test.js": LOGIC,
      "c.js": times(30, (at) => `add(${at});\n`)
        .join("")
        .repeat(2),
    },
    ["b.js:2"],
  ],
  "swallowed-error": [
    {
      "a.py": "try:\n    save(order)\nexcept Exception:\n    pass\n",
      "b.py":
        "try:\n    save(order)\nexcept KeyError:\n    pass\ntry:\n    file.close()\nexcept:\n    pass\ntry:\n    save(order)\nexcept:\n    pass  # best effort\n",
      "c.js": "try { await save(order); } catch (e) {}\n",
      "d.js": 'try { return JSON.parse(text); } catch {}\nconst sample = "try { a() } catch (e) {}";\n',
      "E.java":
        "class E { void a() { try { save(); } catch (Exception ignored) {}\n try { save(); } catch (Exception e) {} } }\n",
      "f.go": "package f\nfunc F() {\n\terr := save()\n\tif err != nil {\n\t}\n}\n",
    },
    ["E.java:2", "a.py:3", "c.js:1", "f.go:4"],
  ],
  "unused-private": [
    {
      "a.go": "package a\n\nfunc descale() {}\nfunc rinse() {}\nfunc Boil() {}\nfunc init() {}\n",
      "a_test.go": "package a\nvar _ = rinse\n",
      "b.py": 'def _on_boil(): pass\n@hook\ndef _hooked(): pass\ndef _spare(): pass\nhandler = "_on_" + kind\n',
      "d.py": 'def _old(): pass\ndef __getattr__(name):\n    return globals()[f"_{name}"]\n',
      "c.ts": "export class C {\n  private steep() {}\n}\nexport default define({ options() {} });\n",
      "script.js": "function onClick() {}\n",
    },
    ["a.go:3", "b.py:4", "c.ts:2"],
  ],
};

async function placesOf(rule, root) {
  const findings = await codeRuleFindings({ root, repoName: "app" });
  return findings.flatMap((finding) => (finding.rule === rule ? `${finding.path}:${finding.line}` : [])).sort();
}

function commitAt(root, date, files) {
  writeTree(root, files);
  git(root, "add", "--all");
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  execFileSync("git", [...identity, "commit", "-qm", "Change"], {
    cwd: root,
    env: { ...process.env, GIT_COMMITTER_DATE: date },
  });
}

describe("code rules", () => {
  test("the config and the manual know each rule, and each has a case", () => {
    const manual = readText(import.meta.dirname, "../../docs/code.md");
    expect(RULES.filter(({ summary }) => !manual.includes(summary))).toEqual([]);
    expect(RULES.map(({ id }) => id)).toEqual(CODE_RULES);
    expect([...Object.keys(CASES), "old-todo", "hotspot"].sort()).toEqual(CODE_RULES.toSorted());
  });

  test.for(Object.entries(CASES))("%s", async ([rule, [files, places]]) => {
    const root = tempTree();
    commit(root, files);
    expect(await placesOf(rule, root)).toEqual(places);
  });

  test("old-todo and hotspot go by the history", async () => {
    const root = tempTree();
    git(root, "init", "--quiet");
    const tangled = (name, changed) =>
      `export function ${name}() {\n${times(30, (at) => `  if (a${at}) b(${at < changed});\n`).join("")}}\n`;
    commitAt(root, "2020-01-01T00:00:00Z", {
      "a.js": "// TODO: descale\nboil();\n// TODO: see #12\n",
      "b.js": tangled("calm", 0) + tangled("busy", 0),
    });
    for (let step = 1; step <= 6; step++)
      commitAt(root, `2022-01-0${step}T00:00:00Z`, {
        "b.js": tangled("calm", 0) + tangled("busy", step),
        "c.js": "// TODO: rinse\n",
      });
    expect(await placesOf("old-todo", root)).toEqual(["a.js:1"]);
    expect(await placesOf("hotspot", root)).toEqual(["b.js:33"]);
  });

  test("one right answer becomes a replacement, and a secret is never repeated", async () => {
    const root = tempTree();
    commit(root, {
      "package.json": NODE,
      ".env.example": "",
      "a.js": `/** @param {number} heat Defaults to 90. */\nexport function boil(degrees, rest = "${TOKEN}") {}\n`,
    });
    const findings = await codeRuleFindings({ root, repoName: "app" });
    expect(findings.map(({ rule, replacement }) => [rule, replacement])).toEqual([
      ["comment-parameter", undefined],
      ["gitignore-gap", { from: "", to: "node_modules/\n.env" }],
      ["committed-secret", undefined],
    ]);
    expect(JSON.stringify(findings)).not.toContain(TOKEN.slice(4));
  });

  test("an import is resolved once, however many ask for the graph", async () => {
    const project = await Project.open(tempTree({ "a.js": 'import { b } from "./b.js";\nb();\n', "b.js": "" }));
    const has = vi.spyOn(project, "has");
    await runRules(project, { repo: "app", domains: ["architecture"], grades: {}, isDue: () => true });
    expect(mapOf(project, await signalsOf(project, [])).most_used).toEqual(["b.js (by 1)"]);
    expect(has.mock.calls.filter(([file]) => file === "b.js")).toHaveLength(1);
  });

  test("a folder without git says which rules could not run", async () => {
    const project = await Project.open(tempTree({ "a.py": "def _spare(): pass\n" }));
    const result = await runRules(project, {
      repo: "app",
      domains: ["quality"],
      grades: { "unused-private": "high", "copied-block": "off" },
      isDue: () => true,
    });
    expect(result.findings).toMatchObject([{ rule: "unused-private", severity: "high" }]);
    expect(result.checkedRules).toEqual(["swallowed-error", "unused-private"]);
    expect(result.skipped).toEqual([{ rule: "hotspot", why: "the repository has no git history" }]);
  });
});
