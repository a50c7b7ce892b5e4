import fs from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { checkFolder } from "../../src/checks/check-folder.js";
import { runChecks } from "../../src/checks/index.js";
import { rememberedChecks } from "../../src/checks/remembered.js";
import { Tree } from "../../src/docs/tree.js";
import { CHECK_DEFAULTS } from "../../src/workspace/config/check-defaults.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { tempTree, writeTree } from "../support/files.js";
import { check } from "./support.js";

const FAULTY = { "README.md": "# Kettle\n\nSee [care](care.md).\n\n```\nkettle boil\n```\n" };

test("a dead link shows the page to be wrong, and style is a note", async () => {
  const { findings } = await check(FAULTY, { level: "deep" });
  expect(findings.map(({ rule, tier }) => `${rule} ${tier}`)).toEqual(["broken-link wrong", "fence-language note"]);
});

test("only the named rules run", async () => {
  const options = { root: tempTree(FAULTY), repoName: ".", config: CHECK_DEFAULTS, only: ["broken-link"] };
  const { findings, checkedRules } = await runChecks(options);
  expect([findings.length, checkedRules]).toEqual([1, ["broken-link"]]);
});

test.each([
  ["[a](#backup-restore)", { from: "#backup-restore", to: "#backup--restore" }],
  ["[a](docs/install.md#linuks)", undefined],
  ["[a](docs/install.md#on-windws)", { from: "docs/install.md#on-windws", to: "docs/install.md#on-windows" }],
  ["[a](docs/install.md#step-3)", undefined],
  ["[docs/instal.md](docs/instal.md#linux)", { from: "](docs/instal.md", to: "](docs/install.md" }],
  ["[a](install.md)", { from: "install.md", to: "docs/install.md" }],
  ["[a](docs/faq.md)", undefined],
  ["[a](docs/v3.md)", undefined],
  ["Run `npm run biuld-all` or `npm run test-all`.", undefined],
  ["Run `npm run build-all`.", { from: "build-all", to: "build:all" }],
  ["Kettle requires Node.js 16 or later.", { from: "Node.js 16 or later", to: "Node.js 20 or later" }],
])("a replacement needs one right answer: %s", async (line, replacement) => {
  const { findings } = await check({
    "README.md": `# Kettle\n\n${line}\n\n## Backup & restore\n\nCopy it.\n`,
    "package.json": '{ "engines": { "node": ">=20" }, "scripts": { "build:all": "x" } }',
    "docs/install.md": "# Linux\n\n## On Windows\n\nA.\n\n## Step 1\n\nB.\n",
    "docs/v2.md": "# Two\n",
    "docs/a/faq.md": "# A\n",
    "docs/b/faq.md": "# B\n",
  });
  expect(findings[0]).toMatchObject({ path: "README.md", line: 3 });
  expect(findings[0].replacement).toEqual(replacement);
});

test("links that were mostly not checked get no score", async () => {
  const { summary } = await check({ "_quarto.yml": "", "a.md": "[a](/x/) [b](/y/) [c](a.md)\n" });
  expect(summary.scores).toMatchObject({ links: null, content: 10 });
});

test("a workspace's checks run again only when a file, a setting or the date makes a difference", async () => {
  const root = tempTree({
    ".docs-audit/config.toml": '[repos.app]\npath = ".."\n',
    "hugo.toml": "",
    "content/a.md": "[b](/b/)\n",
    "content/b.md": "---\nexpiryDate: 2100-01-01\n---\nText.\n",
  });
  const workspace = loadWorkspace(`${root}/.docs-audit/config.toml`);
  const reads = vi.spyOn(Tree.prototype, "read");
  onTestFinished(() => void vi.restoreAllMocks());
  const run = async (config = CHECK_DEFAULTS) => {
    reads.mockClear();
    const { findings, subjects } = await rememberedChecks(workspace, {
      root,
      repoName: "app",
      config: { ...config, level: "quick" },
    });
    return [reads.mock.calls.length > 0, findings.map(({ id }) => subjects.get(id)[0])];
  };
  expect(await run()).toEqual([true, []]);
  expect(await run()).toEqual([false, []]);
  expect(await run({ ...CHECK_DEFAULTS, exclude: ["x"] })).toEqual([true, []]);
  writeTree(root, { "content/a.md": "[b](/b/) [c](/c/)\n" });
  expect(await run()).toEqual([true, ["/c/"]]);
  expect(await run()).toEqual([false, ["/c/"]]);
  vi.spyOn(Date, "now").mockReturnValue(Date.parse("2100-01-02"));
  expect(await run()).toEqual([true, ["/b/", "/c/"]]);
});

test("a page whose encoding was guessed is named, and is no finding", async () => {
  const root = tempTree();
  fs.writeFileSync(`${root}/README.md`, Buffer.from("# Caf\xe9\n\nText.\n", "latin1"));
  const { findings, notChecked } = await checkFolder([root], {});
  expect(findings).toEqual([]);
  expect(notChecked).toMatchObject([{ path: "README.md", why: expect.stringContaining("is not UTF-8") }]);
});
