import { expect, test } from "vitest";
import { commit, writeTree } from "../support/files.js";
import { gapAt, NO_GAPS } from "../support/model-server.mjs";
import { manifestOf, PROJECT, sampleWorkspace } from "../support/workspace.js";

const LIMIT = "upload chunks hold at most";

/** A workspace after its first audit; `asked()` gives the bundles sent since it was last called. */
async function afterWeekOne(options, answer = () => ({})) {
  const workspace = sampleWorkspace(options);
  const model = await workspace.useModel(({ kind, input }) =>
    kind === "page_review" ? { ...NO_GAPS, ...answer(input) } : undefined,
  );
  const asked = () =>
    model.requests
      .splice(0)
      .filter(({ kind }) => kind === "page_review")
      .map(({ input }) => input);
  const first = await workspace.steps();
  asked();
  const modelFindings = async () => {
    const lists = await Promise.all(
      ["new", "open", "resolved"].map((status) => workspace.json("findings", "list", "--status", status, "--json")),
    );
    return lists.flatMap(({ findings }) => findings).filter(({ origin }) => origin === "model");
  };
  return { workspace, first, asked, modelFindings };
}

test("a week with no change, or only reformatting, makes no call", async () => {
  const { workspace, asked } = await afterWeekOne();
  expect((await workspace.steps()).metadata.pages.upload).toMatchObject({ why: "rotation", outcome: "up_to_date" });
  commit(workspace.repo, {
    "src/upload.py": `import os\n\n\n${PROJECT["src/upload.py"].replace("path, overwrite", "\n    path,\n    overwrite")}`,
  });
  expect((await workspace.steps()).changed_pages).toEqual([]);
  expect(asked()).toEqual([]);
});

test("changed code is sent for its page alone, and leads the bundle", async () => {
  const { workspace, asked } = await afterWeekOne();
  commit(workspace.repo, { "src/upload.py": PROJECT["src/upload.py"].replaceAll("4096", "8192") });
  await workspace.steps();
  const [bundle, ...others] = asked();
  expect([bundle.page.id, others]).toEqual(["upload", []]);
  expect(bundle.evidence[0].units[0]).toMatchObject({ new: true, text: expect.stringContaining("8192") });
});

test("a new prompt or model makes pages due again, and a run without the model does not pay them off", async () => {
  const { workspace, asked } = await afterWeekOne();
  writeTree(workspace.root, { "prompts/page_audit_guidelines.md": "Be strict." });
  await workspace.steps("files", "--no-llm");
  await workspace.steps();
  expect(asked()).toHaveLength(2);
  workspace.env.DOCS_AUDIT_OPENAI_MODEL = "another";
  await workspace.steps();
  expect(asked()).toHaveLength(2);
});

test("a finding stays open through silence, and is resolved by a quote that the page really has", async () => {
  let answer = (bundle) => ({ gaps: [gapAt(bundle, LIMIT, { names: ["chunk_size"] })] });
  const { workspace, modelFindings } = await afterWeekOne({ manifests: { files: manifestOf("upload") } }, (bundle) =>
    answer(bundle),
  );
  const editPage = (line) => commit(workspace.repo, { "docs/upload.md": `${PROJECT["docs/upload.md"]}\n${line}\n` });
  answer = ({ earlier }) => ({ covered: [{ id: earlier[0].id, docs_quote: "A chunk is 4096 bytes at most." }] });

  editPage("An upload goes to the bucket in chunks.");
  await workspace.steps();
  expect(await modelFindings()).toMatchObject([{ status: "open" }]);
  editPage("An upload goes to the bucket in chunks. A chunk is 4096 bytes at most.");
  await workspace.steps();
  expect(await modelFindings()).toMatchObject([{ status: "resolved" }]);
});

test("a reworded answer about edited code is the same finding, until the code goes", async () => {
  let week = 0;
  const answer = (bundle) => ({
    gaps: [
      gapAt(bundle, LIMIT, { names: ["chunk_size"], message: `Chunks are limited (wording ${week++}).` }) ?? [],
    ].flat(),
  });
  const { workspace, modelFindings } = await afterWeekOne({ manifests: { files: manifestOf("upload") } }, answer);
  const [{ id }] = await modelFindings();
  commit(workspace.repo, { "src/upload.py": PROJECT["src/upload.py"].replaceAll("4096", "8192") });
  await workspace.steps();
  expect(await modelFindings()).toMatchObject([{ id, status: "open" }]);
  commit(workspace.repo, { "src/upload.py": PROJECT["src/upload.py"].replace(/ {4}if .*\n.*\n/, "") });
  await workspace.steps();
  expect(await modelFindings()).toMatchObject([{ id, status: "resolved" }]);
});

test("pages beyond the budget are deferred and go first next time", async () => {
  const { workspace, first, asked } = await afterWeekOne({
    config: "[model]\nconcurrency = 1\nmax_tokens_per_run = 5400\n",
  });
  expect([first.review.code, first.metadata.pages.upload.outcome, first.metadata.pages.search.outcome]).toEqual([
    0,
    "reviewed",
    "deferred",
  ]);
  expect(first.report).toMatch(/deferred/i);
  commit(workspace.repo, { "docs/upload.md": `${PROJECT["docs/upload.md"]}\nAn upload can resume.\n` });
  await workspace.steps();
  expect(asked().map(({ page }) => page.id)).toEqual(["search"]);
});
