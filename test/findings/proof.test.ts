import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { listEntries } from "../../src/findings/filter.js";
import { exportFindings } from "../../src/reports/export.js";
import { formatList } from "../../src/reports/ledger-text.js";
import { commit } from "../support/files.js";
import { CONFIG, fate, kettle, listing } from "../support/kettle.js";
import { pageOf, sourceOf } from "../support/things.mjs";

const BARE = sourceOf("boil", { option: false, limit: false });

async function audited(files) {
  const project = kettle(files);
  expect((await project.audit()).entries).toHaveLength(3);
  return project;
}

function asSubmodule(project) {
  const lib = `${project.root}-lib`;
  commit(lib, { "boil.py": BARE });
  commit(lib, { "boil.py": sourceOf("boil") });
  project.git("rm", "-rq", "src");
  project.git("-c", "protocol.file.allow=always", "submodule", "--quiet", "add", lib, "src");
  project.commit();
}

describe("code that cannot be seen resolves nothing and loses no mapping", () => {
  const ways = {
    "submodule `src` is not checked out": (project) => {
      asSubmodule(project);
      return project.clone();
    },
    "submodule `src` is not at the commit": (project) => {
      asSubmodule(project);
      project.git("-C", "src", "checkout", "--quiet", "HEAD~");
    },
    "sparse checkout leaves out": (project) => {
      project.commit();
      project.git("sparse-checkout", "set", "docs", "manifests", "state");
    },
    "may only not have been built": (project) => {
      project.git("rm", "-rq", "src");
      project.commit({ ".gitignore": "artifacts/\nsrc/\n" });
    },
    "`src` cannot be opened": (project) => {
      project.remove("src");
      fs.symlinkSync(`${project.root}-unmounted`, path.join(project.root, "src"));
    },
    "too large": (project) => project.write({ "src/boil.py": sourceOf("boil") + "# ...\n".repeat(900_000) }),
    LFS: (project) =>
      project.write({
        "src/boil.py": `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 9\n`,
      }),
  };

  test.each(Object.keys(ways))("%s", async (reason) => {
    const first = await audited();
    const project = ways[reason](first) ?? first;
    const { rule, model } = await project.audit();
    for (const entry of [rule, model]) expect(fate(entry)).toMatch(new RegExp(`^open: .*${reason}`));
    await project.refresh();
    expect(project.read("manifests/guide.toml")).toBe(listing("boil"));
  });

  test("a source that moved and was rewritten, even in a shallow clone", async () => {
    const project = await audited();
    project.remove("src/boil.py");
    project.commit({ "lib/pot.ts": "export const heat = (boilWarm = 1) => boilCapacity() / boilWarm;\n" });
    const clone = project.clone("--depth=1");
    const { rule, model } = await clone.audit();
    for (const entry of [rule, model]) expect(fate(entry)).toMatch(/^open: .*may have moved to `lib\/pot.ts`/);
    expect(await clone.refresh()).toContain("A shallow clone does not show whether it moved");
    expect(clone.read("manifests/guide.toml")).toContain("src/boil.py");
  });
});

test("code is gone when only tests and changelogs still name it, whatever other submodule is absent", async () => {
  const project = await audited();
  project.commit({
    "src/boil.py": BARE,
    "tests/test_boil.py": "boil_water(boil_warm=False)\nboil_capacity()\n",
    "CHANGELOG.md": "# Changes\n\nRemoved `boil_warm`.\n",
  });
  project.git("update-index", "--add", "--cacheinfo", `160000,${"a".repeat(40)},theme`);
  const { rule, model } = await project.audit();
  for (const entry of [rule, model]) expect(fate(entry)).toBe("resolved: The code that it cited is gone.");
});

test("our own reports document nothing, saved whole or pasted", async () => {
  const project = await audited();
  const markdown = await exportFindings(project.workspace(), "markdown");
  project.commit({
    "AUDIT.md": markdown,
    "docs/todo.md": `# Later\n\n${markdown.slice(markdown.indexOf("## "))}\n`,
    "docs/listed.md": `# Listed\n\n\`\`\`text\n${formatList(listEntries(project.workspace(), {}))}\n\`\`\`\n`,
  });
  const { rule, check, model } = await project.audit();
  expect([rule, check, model].map(fate)).toEqual(["open", "open", "open"]);
});

test("a name counts as documented in any spelling that the rules accept", async () => {
  const project = await audited();
  project.commit({ "docs/env.md": "# Environment\n\nSet `KETTLE_BOIL_WARM`.\n" });
  expect(fate((await project.audit()).rule)).toBe("resolved: The docs now mention these names.");
});

test("a wrong default is resolved by its fix, and not by its name being on the page or its code out of sight", async () => {
  const project = kettle({ "docs/boil.md": pageOf("boil").replace("`100`", "`90`") });
  const wrong = async () => fate((await project.entries()).find(({ rule }) => rule === "wrong-default"));
  expect(await wrong()).toBe("new");
  project.write({ "src/boil.py": `# @generated\n${sourceOf("boil")}` });
  expect(await wrong()).toBe("open: `src/boil.py` is generated.");
  project.write({
    "src/boil.py": sourceOf("boil"),
    "docs/boil.md": "# Boil\n\nA `boil_celsius` of 90 is the default.\n",
  });
  expect(await wrong()).toBe("open: The page and the code are as they were.");
  project.write({ "docs/boil.md": pageOf("boil") });
  expect(await wrong()).toMatch(/^resolved: Its rule compared/);
});

test.each([
  [
    "retired: Retired: its rule is turned off.",
    (project) => project.write({ "config.toml": `${CONFIG}[checks.rules]\nbroken-link = "off"\n` }),
  ],
  [
    "retired: Retired: its page is excluded from the checks.",
    (project) => project.write({ "config.toml": CONFIG.replace("level", 'exclude = ["docs"]\nlevel') }),
  ],
  [
    "retired: Retired: its page is excluded from the checks.",
    (project) => project.write({ "docs/.gitignore": "boil.md\n" }),
  ],
  ["open: Its page cannot be read.", (project) => project.write({ "docs/boil.md": Buffer.alloc(64) })],
  ["resolved: The check now passes.", (project) => project.write({ "docs/boil-notes.md": "# Notes\n" })],
])("a check's finding is %s", async (expected, change) => {
  const project = await audited();
  change(project);
  expect(fate((await project.audit()).check)).toBe(expected);
});

describe("a finding that an earlier release stored", () => {
  const stored = (id, names, fields = {}) => ({
    id,
    rule: "undocumented-name",
    severity: "medium",
    origin: "rule",
    message: `The docs never mention ${names}.`,
    repo: "app",
    path: "docs/boil.md",
    line: 1,
    area: "guide",
    page_id: "boil",
    names,
    owner: "Old",
    evidence: [{ repo: "app", path: "src/boil.py", line: 2, quote: "def boil_water(" }],
    ...fields,
  });

  test("is retired, never called documented, when the rules no longer make it", async () => {
    const project = kettle({ "docs/other.md": "# Other\n\nThe `kettle` has `boil_extra` and `APP_SPARE_PART`.\n" });
    project.store("guide", [
      stored("unsure", ["helper_name"]),
      stored("word", ["kettle"]),
      stored("prefixed", ["spare_part"]),
      stored("elsewhere", ["boil_extra"], { rule: "documented-elsewhere" }),
    ]);
    const old = (await project.entries()).filter(({ owner }) => owner === "Old");
    expect(old.map(fate)).toEqual(Array(4).fill("retired: Retired: today's rules no longer make this finding."));
  });

  test("is resolved when the docs have gained its names", async () => {
    const project = kettle({ "docs/other.md": "# Other\n\nSet `helper_name` and `kettle`.\n" });
    project.store("guide", [stored("old", ["helperName", "kettle"])]);
    expect(fate((await project.entries()).find(({ id }) => id === "old"))).toBe(
      "resolved: The docs now mention these names.",
    );
  });

  test("is not announced again under another owner, spelling or grouping", async () => {
    const project = kettle({ "src/boil.py": sourceOf("boil") });
    project.store("guide", [stored("old", ["boilWarm", "dropped_name"])]);
    const active = (await project.entries()).filter((entry) => entry.rule === "undocumented-name" && !entry.retired);
    expect(active).toMatchObject([{ status: "open", names: ["boil_warm"], history: [{ run: "stored-1" }] }]);
  });
});
