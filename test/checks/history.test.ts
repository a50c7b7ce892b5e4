import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { runChecks } from "../../src/checks/index.js";
import { CHECK_DEFAULTS } from "../../src/workspace/config/check-defaults.js";
import { commit, git, tempTree } from "../support/files.js";
import { label, repoWithPast } from "./support.js";

const run = (root, options = {}) => runChecks({ root, repoName: "docs", config: CHECK_DEFAULTS, ...options });
const lines = (count, word) => Array.from({ length: count }, (_, at) => `${word}_${at} = ${at}\n`).join("");
const filler = "It takes a minute to boil one full litre of cold water.\n";

test("stale-reference cites the removed definition, and spares names that live on or were never ours", async () => {
  const root = repoWithPast(
    {
      "README.md":
        "Call `kettle.boil_water()`, `pourTea`, `json_loads` or `warm_cup`.\n\nThe old `drain_all` was removed.\n",
      "src/a.py":
        "from x import json_loads\n\ndef boil_water(): json_loads()\ndef pourTea(): pass\ndef drain_all(): pass\n",
      "tests/test_a.py": "def warm_cup(): pass\n",
    },
    { "src/a.py": "def pour_tea(): pass\n", "tests/test_a.py": null },
  );
  expect((await run(root)).findings).toMatchObject([
    {
      rule: "stale-reference",
      names: ["boil_water"],
      evidence: [{ path: "src/a.py", line: 3, quote: "def boil_water(): json_loads()" }],
    },
  ]);
});

test("docs are held against the history of another repository, by their mapped sources", async () => {
  const code = repoWithPast(
    { "src/a.py": `def boil_water(): pass\n${lines(60, "a")}`, "src/b.py": lines(200, "b") },
    { "src/a.py": lines(60, "c"), "src/b.py": lines(200, "b") + lines(45, "d") },
  );
  const docs = repoWithPast(
    { "a.md": `Call \`boil_water\`. ${filler}`, "b.md": filler, "c.md": filler },
    { "c.md": filler + filler },
  );
  const repo = { name: "code", root: code };
  const mappedSources = new Map(
    [
      ["a.md", "src/a.*"],
      ["b.md", "src/b.py"],
      ["c.md", "src"],
    ].map(([page, glob]) => [page, [{ repo, paths: [glob] }]]),
  );
  const { findings, checkedRules } = await run(docs, { mappedSources });
  expect(findings.map(label)).toEqual(["stale-reference a.md:1", "stale-page a.md:1"]);
  expect(findings.map(({ evidence }) => evidence[0].repo)).toEqual(["code", "code"]);
  // A message must not give away a path of what may be a private repository.
  expect(findings.map(({ message }) => message).join()).not.toContain("a.py");
  expect(checkedRules).toEqual(expect.arrayContaining(["stale-reference", "stale-page"]));

  const shared = new Map(["a.md", "b.md", "x.md", "y.md"].map((page) => [page, [{ repo, paths: ["src/a.py"] }]]));
  expect((await run(docs, { mappedSources: shared })).findings.map(label)).toEqual(["stale-reference a.md:1"]);

  // With the code gone, the same findings are undecided, not mended.
  repo.root = path.join(code, "absent");
  const blind = await run(docs, { mappedSources });
  expect(blind.findings).toEqual([]);
  expect(blind.notChecked.map(({ id }) => id)).toEqual(expect.arrayContaining(findings.map(({ id }) => id)));
});

test("without full history the rules that need it are skipped with a notice", async () => {
  const origin = tempTree();
  commit(origin, { "README.md": filler });
  commit(origin);
  git(origin, "config", "uploadpack.allowFilter", "true");
  const [shallow, partial] = [tempTree(), tempTree()];
  git(partial, "clone", "--quiet", "--filter=blob:none", `file://${origin}`, ".");
  git(shallow, "clone", "--quiet", "--depth=1", `file://${origin}`, ".");
  for (const [root, why] of [
    [shallow, "is a shallow clone"],
    [partial, "is a partial clone"],
    [tempTree({ "README.md": filler }), "has no git history"],
  ]) {
    const { skipped, checkedRules } = await run(root);
    expect(skipped).toEqual(
      ["stale-reference", "stale-page", "old-draft"].map((rule) => ({ rule, why: expect.stringContaining(why) })),
    );
    expect(checkedRules).not.toContain("stale-page");
    expect(checkedRules).not.toContain("external-link");
  }
});

test("a rule that fails on a damaged repository says so, and the others still report", async () => {
  const root = repoWithPast(
    { "README.md": "Call `boil_water`. [a](gone.md)\n", "a.py": "def boil_water(): pass\n" },
    { "a.py": "" },
  );
  const blob = git(root, "rev-parse", "HEAD~:a.py");
  fs.rmSync(path.join(root, ".git/objects", blob.slice(0, 2), blob.slice(2)));
  const { findings, skipped, checkedRules } = await run(root);
  expect(findings.map(label)).toEqual(["broken-link README.md:1"]);
  expect(skipped).toEqual([{ rule: "stale-reference", why: expect.stringContaining("it failed") }]);
  expect(checkedRules).not.toContain("stale-reference");
});

test("a draft that was touched lately is not old", async () => {
  const draft = `---\ndraft: true\n---\n${filler}`;
  const root = repoWithPast({ "a.md": draft, "b.md": draft }, { "b.md": draft + filler });
  expect((await run(root)).findings.map(label)).toEqual(["old-draft a.md:1"]);
});

test("ids survive moved lines, and differ within a run", async () => {
  const text = "[a](gone.md)\n\n[b](gone.md)\n\n[c](other.md)\n";
  const ids = async (page) => (await run(tempTree({ "README.md": page }))).findings.map(({ id }) => id);
  const first = await ids(text);
  expect(new Set(first).size).toBe(3);
  expect(await ids(`A new line.\n\n${text.replace("[c]", "[reworded]")}`)).toEqual(first);
});

test("a cancelled check stops", async () => {
  await expect(run(tempTree({ "README.md": filler }), { signal: AbortSignal.abort() })).rejects.toThrow("aborted");
});
