import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { checkFolder } from "../../src/checks/check-folder.js";
import { findingSchema } from "../../src/findings/finding.js";
import { cli } from "../support/cli.js";
import { commit, readJson, tempTree, writeTree } from "../support/files.js";
import { check, label } from "./support.js";

const broken = "[a](gone.md)\n";
const found = async (args, flags = {}) => (await checkFolder(args, flags)).findings.map(label);

test("prints each format, and exits by --fail-on", async () => {
  const cwd = tempTree({ "README.md": "[a](#gone)\n" });
  const [text, json, sarif, github, markdown] = await Promise.all(
    ["text", "json", "sarif", "github", "markdown"].map((format) => cli(["check", "--format", format], { cwd })),
  );
  expect(text).toMatchObject({ code: 1, stderr: "" });
  expect(text.stdout).toContain(
    "1 finding (1 medium) in 1 page, read as GitHub.\nScores out of 10: links 5, facts 10, content 10.",
  );
  expect(findingSchema.array().parse(JSON.parse(json.stdout).findings)).toHaveLength(1);
  expect(JSON.parse(sarif.stdout).runs[0].results[0].ruleId).toBe("broken-anchor");
  expect(github.stdout).toMatch(/^::warning file=README.md,line=1,/);
  expect(markdown.stdout).toContain("# Docs health");
  expect((await cli(["check", "--fail-on", "high"], { cwd })).code).toBe(0);
});

test("without a config, the command loads no schema library, which would take a sixth of its time", async () => {
  const refuse =
    'export const resolve = (name, context, next) => name === "zod" ? Promise.reject(new Error("zod was loaded")) : next(name, context);';
  const hook = `import { register } from "node:module"; register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(refuse)}`)});`;
  const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(hook)}` };
  expect(await cli(["check", tempTree({ "README.md": broken })], { env })).toMatchObject({ code: 1, stderr: "" });
});

test("bad usage exits with 2 and says what to do", async () => {
  const cwd = tempTree({ "README.md": broken, "bad.toml": "[checks.rules]\nbroken-lnk = 'off'\n" });
  expect(await cli(["check", "nowhere"], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("nowhere does not exist"),
  });
  await expect(checkFolder([cwd], { config: path.join(cwd, "bad.toml") })).rejects.toThrow(
    /bad.toml:2: .*Did you mean "broken-link"/,
  );
  await expect(checkFolder([cwd], { since: "main" })).rejects.toThrow("--since main");
  await expect(checkFolder([cwd], { baseline: path.join(cwd, "none.json") })).rejects.toThrow("--update-baseline");
});

test("a folder of a checkout is judged with the whole checkout, and paths start from it", async () => {
  const root = tempTree();
  commit(root, {
    "mkdocs.yml": "site_name: K\n",
    "docs/index.md": `## A & b\n\n[a](#a-b)\n${broken}`,
    "docs/b/c.md": broken,
    "README.md": broken,
  });
  const docs = path.join(root, "docs");
  expect(await found([docs])).toEqual(["broken-link b/c.md:1", "broken-link index.md:4"]);
  expect(await found([docs, "b"])).toEqual(["broken-link b/c.md:1"]);
  expect(await found([docs], { exclude: ["b/*.md"] })).toEqual(["broken-link index.md:4"]);
  const { stdout } = await cli(["check", "docs/index.md", "README.md", "--format", "json"], { cwd: root });
  expect(JSON.parse(stdout).findings.map(label)).toEqual(["broken-link README.md:1", "broken-link docs/index.md:4"]);
  expect((await cli(["check", "docs", "--format", "github"], { cwd: root })).stdout).toContain("file=docs/index.md");
});

test("[checks] and [ignore] apply, past another tool's config.toml", async () => {
  const root = tempTree({
    "config.toml":
      '[checks]\nexclude = ["old"]\n[checks.rules]\nbroken-link = "low"\nplaceholder = "off"\n[ignore]\nrules = ["broken-anchor"]\n',
    "www/config.toml": 'title = "Not ours"\n[params]\na = 1\n',
    "www/a.md": `${broken}\nTODO: [a](#gone)\n`,
    "www/old/b.md": broken,
  });
  expect((await checkFolder([path.join(root, "www")], {})).findings).toMatchObject([{ path: "a.md", severity: "low" }]);
});

test("--since reports changed pages, and what their change broke elsewhere", async () => {
  const root = tempTree();
  const base = commit(root, {
    "a.md": broken,
    "b.md": "[a](c.md#one)\n[b](d.md)\n",
    "c.md": "## One\n\nText.\n",
    "d.md": "Text.\n",
  });
  fs.rmSync(path.join(root, "d.md"));
  commit(root, { "c.md": "## Two\n\nText.\n" });
  writeTree(root, { "new.md": broken });
  expect(await found([root], { since: base })).toEqual([
    "broken-anchor b.md:1",
    "broken-link b.md:2",
    "broken-link new.md:1",
  ]);
});

test("a baseline hides what it has, in any checkout, and a partial update keeps the rest", async () => {
  const baseline = path.join(tempTree(), "baseline.json");
  const first = tempTree({ "a.md": broken, "b.md": broken });
  expect(await found([first], { baseline, updateBaseline: true })).toEqual([]);
  const second = tempTree({ "a.md": `Moved.\n\n${broken}[b](new.md)\n`, "b.md": "Mended.\n" });
  const { findings, summary } = await checkFolder([second], { baseline });
  expect(findings.map(label)).toEqual(["broken-link a.md:4"]);
  expect(summary.in_baseline).toBe(1);
  await checkFolder([second, "b.md"], { baseline, updateBaseline: true });
  expect(readJson(baseline).findings.map((entry) => entry.path)).toEqual(["a.md"]);
});

test("a new baseline keeps the entries of pages that were excluded or could not be read", async () => {
  const flags = { baseline: path.join(tempTree(), "baseline.json"), updateBaseline: true };
  await checkFolder([tempTree({ "a.md": broken, "b.md": broken, "c.md": broken })], flags);
  const later = tempTree({ "a.md": broken, "b.md": "\0\0\0x\0\x01\x02", "c.md": "Mended.\n" });
  await checkFolder([later], { ...flags, exclude: ["a.md"] });
  const links = readJson(flags.baseline).findings.filter(({ rule }) => rule === "broken-link");
  expect(links.map((entry) => entry.path)).toEqual(["a.md", "b.md"]);
});

test("a score depends on the share of faulty pages, and the commonest worst fault comes first", async () => {
  const site = (pages) =>
    Object.fromEntries(Array.from({ length: pages }, (_, at) => [`p${at}.md`, at % 5 ? "Text.\n" : broken]));
  const [small, large] = [await check(site(5)), await check({ ...site(50), "p0.md": "[a](rare.md) [b](#gone)\n" })];
  expect(small.summary.scores).toEqual({ links: 8, facts: 10, freshness: null, content: 10, lifecycle: null });
  expect(large.summary.scores).toEqual(small.summary.scores);
  expect(large.summary.first_fixes.map(({ rule, count }) => `${rule} ${count}`)).toEqual([
    "broken-link 9",
    "broken-link 1",
    "broken-anchor 1",
  ]);
});
