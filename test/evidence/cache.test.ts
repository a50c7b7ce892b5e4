import fs from "node:fs";
import path from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { outlineOf } from "../../src/code/outline.js";
import { openEvidence } from "../../src/evidence/index.js";
import { pruneCache } from "../../src/workspace/cache.js";
import { listed, manifestFor, manyUploads, PAGE, project, SOURCE } from "../support/evidence.js";

vi.mock("../../src/code/outline.js", { spy: true });
beforeEach(() => {
  outlineOf.mockClear();
});

const parsed = () => outlineOf.mock.calls.map(([file]) => file).sort();
const entriesOf = ({ paths }) =>
  fs.readdirSync(path.join(paths.cache, "evidence")).map((name) => path.join(paths.cache, "evidence", name));

test("a file is parsed once for all pages, surveys and audits, until its content changes", async () => {
  const manifest = `${manifestFor()}\n[[pages]]\npath = "docs/again.md"\n`;
  const { workspace, surveys, write } = project(
    { "docs/again.md": PAGE, "src/more.py": manyUploads(2), "lib/cards.py": "def shuffle(): pass\n" },
    { manifest },
  );
  const evidence = openEvidence(workspace);
  await Promise.all([surveys(evidence), surveys(evidence)]);
  write({ "src/upload.py": SOURCE });
  await surveys();
  expect(parsed()).toEqual(["src/more.py", "src/upload.py"]);
  write({ "src/more.py": manyUploads(3) });
  await surveys();
  expect(parsed()).toEqual(["src/more.py", "src/more.py", "src/upload.py"]);
});

test.each([
  ["cut short", (text) => text.slice(0, -5)],
  ["altered", (text) => text.replace(/\d(?=\D*$)/, "77")],
  ["zeroed", (text) => "\0".repeat(text.length)],
])("an entry that is %s is a miss", async (_, damage) => {
  const { workspace, plan } = project();
  const before = await plan();
  for (const file of entriesOf(workspace)) fs.writeFileSync(file, damage(fs.readFileSync(file, "utf8")));
  expect(await plan()).toEqual(before);
  expect(parsed()).toHaveLength(2);
});

test("a cache that cannot be written costs no result", async () => {
  const { top, plan } = project();
  fs.writeFileSync(path.join(top, "artifacts"), "");
  expect((await plan()).needsReview).toBe(true);
});

test("cached rule findings follow the rest of the docs", async () => {
  const { survey, write } = project(listed());
  const reported = async () =>
    (await survey()).names.filter(({ severity }) => severity !== "low").flatMap(({ names }) => names);
  expect(await reported()).toEqual(["chunk_size"]);
  write({ "docs/tuning.md": "# Tuning\n\nGive `upload` a `chunk_size`.\n" });
  expect(await reported()).toEqual([]);
});

test("pruning takes only what no audit has used lately", async () => {
  const { workspace, survey, write } = project({ "src/more.py": manyUploads(1) });
  await survey();
  for (const file of entriesOf(workspace)) fs.utimesSync(file, new Date(0), new Date(0));
  write({ "src/more.py": manyUploads(2) });
  await survey();
  const before = entriesOf(workspace).length;
  const stale = pruneCache(workspace, 30, { dryRun: true });
  expect(stale).toBeGreaterThan(0);
  expect(pruneCache(workspace, 30)).toBe(stale);
  expect(entriesOf(workspace)).toHaveLength(before - stale);
  outlineOf.mockClear();
  await survey();
  expect(parsed()).toEqual([]);
});

test("aborting one survey leaves the others running", async () => {
  const { workspace, surveys } = project();
  const evidence = openEvidence(workspace);
  const controller = new AbortController();
  const [stopped, other] = [surveys(evidence, controller.signal), surveys(evidence)];
  controller.abort(new Error("cancelled"));
  await expect(stopped).rejects.toThrow("cancelled");
  expect(await other).toHaveLength(1);
});

test("cached rule findings follow the code, also where an edit keeps its size", async () => {
  const { survey, write } = project(listed());
  const reported = async () =>
    (await survey()).names.filter(({ severity }) => severity !== "low").flatMap(({ names }) => names);
  expect(await reported()).toEqual(["chunk_size"]);
  write(listed("retries=3, batch_size=1"));
  expect(await reported()).toEqual(["batch_size"]);
});

test.each([
  ["the page", { "docs/upload.md": `${PAGE}\nIt resumes.\n` }],
  ["a line of its source that moves", { "src/upload.py": `\n\n${SOURCE}` }],
  ["a new source", { "src/more.py": manyUploads(1) }],
  ["a name that no source had", { "lib/other.py": "use(resume_token)\n" }],
])("a cached plan follows %s", async (_, change) => {
  const { workspace, plan, write } = project({ "docs/upload.md": `${PAGE}\nPass \`resume_token\`.\n` });
  const before = await plan();
  expect(await plan()).toEqual(before);
  write(change);
  const after = await plan();
  expect(after).not.toEqual(before);
  fs.rmSync(workspace.paths.cache, { recursive: true });
  expect(await plan()).toEqual(after);
});
