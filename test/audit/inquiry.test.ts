import { expect, test } from "vitest";
import { completeRun } from "../../src/audit/complete.js";
import { openAudit } from "../../src/audit/context.js";
import { dryRun } from "../../src/audit/dry-run.js";
import { prepareStep } from "../../src/audit/prepare.js";
import { reviewRun } from "../../src/audit/review.js";
import { reviewPage } from "../../src/audit/review-page.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { commit, git, readJson, writeTree } from "../support/files.js";
import { NO_GAPS } from "../support/model-server.mjs";
import { manifestOf, PROJECT, sampleWorkspace } from "../support/workspace.js";

const QUOTA =
  'def quota(user):\n    if user.files > 500:\n        raise ValueError("at most 500 files")\n\n\ndef other():\n    return 1\n';
const READ_QUOTA = { lookups: [{ tool: "symbol", query: "quota" }] };
const gap = (fields) => ({
  kind: "constraint",
  path: "lib/quota.py",
  quote: "user.files > 500",
  message: "A quota.",
  ...fields,
});

/** One page, and a file that no manifest maps. `answers` are given round by round. */
async function setUp(answers, { head = "", files = {}, pages = ["upload"], config = "" } = {}) {
  const project = { ...PROJECT, "lib/quota.py": QUOTA, ...files };
  const sample = sampleWorkspace({ config, project, manifests: { files: head + manifestOf(...pages) } });
  const model = await sample.useModel((request) =>
    typeof answers === "function" ? answers(request) : (answers[request.replies.length] ?? NO_GAPS),
  );
  const open = () => ({ ...loadWorkspace(sample.configFile), env: sample.env });
  const prepare = () => prepareStep(open(), "files", {});
  const finish = async ({ run_id }, options = {}) => {
    const { metadata, changes } = await reviewRun(open(), run_id, { onProgress() {}, ...options });
    const dir = await completeRun(open(), run_id);
    const gaps = () => readJson(dir, "llm_outputs/upload.candidate_gaps.json").gaps;
    return { metadata, changes, dir, gaps, found: changes.findings.filter(({ origin }) => origin === "model") };
  };
  return { ...sample, model, open, prepare, finish, week: async () => finish(await prepare()) };
}

test("the model cites what it looked up, each round only adds to the last, and the rounds are kept", async () => {
  const { model, week } = await setUp([READ_QUOTA, { gaps: [gap({ tier: "note", severity: "high" })] }]);
  const { found, dir, metadata } = await week();
  const [first, second] = model.requests.map(({ body }) => body);
  expect(second.messages.slice(0, 2)).toEqual(first.messages);
  expect(second.response_format).toEqual(first.response_format);
  expect(model.requests[1].replies[0]).toMatch(/^2 +if user.files > 500:$/m);
  expect(found).toMatchObject([{ tier: "note", severity: "low", evidence: [{ path: "lib/quota.py", line: 2 }] }]);
  expect(readJson(dir, "llm_outputs/upload.rounds.json").rounds).toMatchObject([READ_QUOTA]);
  expect(metadata.pages.upload.usage.calls).toBe(2);
});

test("what the model read makes the page due, and the next review opens with the change alone", async () => {
  const { model, week, repo } = await setUp([READ_QUOTA]);
  await week();
  commit(repo, { "lib/quota.py": QUOTA.replace("return 1", "return 2") });
  expect((await week()).metadata.changed_pages).toEqual([]);
  expect(model.requests.splice(0)).toHaveLength(2);
  commit(repo, { "lib/quota.py": QUOTA.replaceAll("500", "900") });
  expect((await week()).metadata.changed_pages).toEqual(["upload"]);
  expect(model.requests.splice(0)[0].input).toMatchObject({
    update: true,
    evidence: [{ path: "lib/quota.py", units: [{ new: true, symbol: "quota" }] }],
  });
  await week();
  expect(model.requests).toEqual([]);
});

test("an attempt that ends between rounds repeats no call, and sees the same results though the code has moved on", async () => {
  let isDown = true;
  const { model, open, prepare, finish, repo } = await setUp(({ replies }) =>
    replies.length === 0 ? READ_QUOTA : isDown ? { status: 500 } : NO_GAPS,
  );
  const run = await prepare();
  await expect(reviewPage(openAudit(open(), run.audit_id), run.run_id, "upload")).rejects.toThrow("failed");
  commit(repo, { "lib/quota.py": QUOTA.replaceAll("500", "900") });
  isDown = false;
  expect((await finish(run)).metadata.pages.upload).toMatchObject({ outcome: "reviewed", usage: { calls: 2 } });
  expect(model.requests.map(({ replies }) => replies.length)).toEqual([0, 1, 1]);
  expect(model.requests[2].body).toEqual(model.requests[1].body);
});

test("a model that never stops looking fails the page, and is not taken to have found nothing", async () => {
  const { model, week } = await setUp(() => READ_QUOTA);
  expect((await week()).metadata.pages.upload).toMatchObject({
    outcome: "failed",
    error: expect.stringContaining("no look-ups are left"),
  });
  expect(model.requests[3].replies[2]).toContain("No look-ups are left");
  expect(model.requests.at(-1).replies.slice(0, 3)).toEqual(model.requests[3].replies);
});

test("results that overflow the model's context are cut", async () => {
  const overflow = { status: 400, body: { error: { code: "context_length_exceeded", message: "Too long" } } };
  const files = { "lib/long.py": Array.from({ length: 900 }, (_, index) => `value_${index} = 1`).join("\n") };
  const read = { lookups: [{ tool: "read", path: "lib/long.py" }] };
  const { model, week } = await setUp(
    ({ replies: [reply] }) => (!reply ? read : reply.length > 4000 ? overflow : NO_GAPS),
    { files },
  );
  expect((await week()).metadata.pages.upload.outcome).toBe("reviewed");
  expect(model.requests.at(-1).replies[0]).toMatch(/value_0[\s\S]*No look-ups are left/);
});

test("with discover off, only mapped files can be read or cited", async () => {
  const { model, week } = await setUp([READ_QUOTA, { gaps: [gap()] }], { head: "discover = false\n" });
  expect((await week()).gaps()).toMatchObject([{ status: "dropped" }]);
  expect(JSON.stringify(model.requests.map(({ body }) => body))).not.toContain("500 files");
});

test("a file that git does not track is not looked into", async () => {
  const { model, week, repo } = await setUp([{ lookups: [{ tool: "search", query: "scratch" }] }]);
  writeTree(repo, { "lib/notes.py": "scratch = 1\n" });
  await week();
  expect(model.requests[1].replies[0]).toContain("No match.");
});

test("with zero rounds the model is offered no look-ups", async () => {
  const { model, week } = await setUp([], { config: "[model]\nrounds = 0\n" });
  await week();
  expect(JSON.stringify(model.requests.map(({ body }) => body))).not.toContain("lookups");
});

test("a name that the model calls absent is searched for", async () => {
  const sample = "Try upload(path, part_size=2, overwrite=True).";
  const absent = (name) => ({
    kind: "contradiction",
    absent: { name, within: "upload" },
    page_quote: sample,
    message: "No such.",
  });
  const { week } = await setUp([{ gaps: ["part_size", "overwrite", "never_written"].map(absent) }], {
    files: { "docs/upload.md": `${PROJECT["docs/upload.md"]}\n${sample}\n` },
  });
  const { found, gaps } = await week();
  expect(found).toMatchObject([
    { tier: "wrong", names: ["part_size"], line: 11, evidence: [{ path: "src/upload.py" }] },
  ]);
  expect(gaps().map(({ reason }) => reason)).toEqual([
    undefined,
    "The code does have overwrite: src/upload.py:1.",
    "The name that it calls absent is not on the page.",
  ]);
});

test.each([
  ["sdk", ["Not all of the code could be searched."]],
  ["tests/data", [undefined]],
])(
  "with the submodule %s not checked out, an absence is proven only if it holds no product",
  async (folder, reasons) => {
    const sample = "Set `part_size` too.";
    const absent = { kind: "contradiction", absent: { name: "part_size" }, page_quote: sample, message: "No such." };
    const { week, repo } = await setUp([{ gaps: [absent] }], {
      files: { "docs/upload.md": `# Upload\n\n${sample}\n` },
    });
    git(repo, "update-index", "--add", "--cacheinfo", `160000,${git(repo, "rev-parse", "HEAD")},${folder}`);
    expect((await week()).gaps().map(({ reason }) => reason)).toEqual(reasons);
  },
);

test("a finding about an absent name is resolved when the page drops that name", async () => {
  const sample = "Set `part_size` too.";
  const absent = { kind: "contradiction", absent: { name: "part_size" }, page_quote: sample, message: "No such." };
  const { week, repo } = await setUp([{ gaps: [absent] }], { files: { "docs/upload.md": `# Upload\n\n${sample}\n` } });
  expect((await week()).found).toHaveLength(1);
  commit(repo, { "docs/upload.md": "# Upload\n\nSet nothing.\n" });
  expect((await week()).changes.resolved).toMatchObject([{ names: ["part_size"] }]);
});

test("another page's mention makes a feature a note, and leaves a list's gap as it is", async () => {
  const files = {
    "lib/more.py": "max_files = 500\nmax_bytes = 9000\n",
    "docs/other.md": "# Other\n\n`max_files`, `max_bytes`\n",
  };
  const option = (name, tier) => gap({ kind: "option", path: "lib/more.py", quote: `${name} =`, names: [name], tier });
  const { week } = await setUp([{ gaps: [option("max_files", "list"), option("max_bytes", "feature")] }], { files });
  const { found, changes } = await week();
  expect(found.map(({ tier }) => tier)).toEqual(["list", "note"]);
  expect(changes.new.flatMap(({ names }) => names)).not.toContain("max_bytes");
});

test("an agent may cite any line, and the page then watches it", async () => {
  const { prepare, finish, repo, env } = await setUp([]);
  delete env.OPENAI_BASE_URL;
  const run = await prepare();
  const answer = {
    [`../audit/artifacts/pending/${run.run_id}/llm_outputs/upload.candidate_gaps.json`]: JSON.stringify({
      gaps: [gap()],
    }),
  };
  writeTree(repo, answer);
  expect((await finish(run, { fromFiles: true })).found).toMatchObject([
    { evidence: [{ path: "lib/quota.py", line: 2 }] },
  ]);
  commit(repo, { "lib/quota.py": QUOTA.replaceAll("500", "900") });
  expect((await prepare()).changed_pages).toEqual(["upload"]);
});

test("a dry run brackets what the rounds then cost", async () => {
  const usage = ({ bytes }) => ({ prompt_tokens: Math.round(bytes / 3.5), completion_tokens: 1 });
  const answer = (request) => ({
    content: JSON.stringify(request.replies.length < 3 ? READ_QUOTA : NO_GAPS),
    usage: usage(request),
  });
  const { open, week } = await setUp(answer);
  const [page] = (await dryRun(open(), {})).pages;
  const { calls, input_tokens } = (await week()).metadata.pages.upload.usage;
  expect(calls).toBe(page.calls + page.rounds);
  expect(input_tokens).toBeGreaterThan(3 * page.opening_tokens);
  expect(input_tokens).toBeLessThan(page.tokens);
});

test("a tight budget goes to whole inquiries, not to every page's first round", async () => {
  const options = {
    pages: ["upload", "search", "billing"],
    config: "[model]\nmax_tokens_per_run = 13000\nmax_answer_tokens = 500\n",
  };
  const { week } = await setUp([READ_QUOTA, READ_QUOTA, READ_QUOTA], options);
  const pages = Object.values((await week()).metadata.pages);
  expect(pages.map(({ outcome }) => outcome).sort()).toEqual(["deferred", "deferred", "reviewed"]);
  expect(pages.reduce((total, { usage }) => total + usage.input_tokens + usage.output_tokens, 0)).toBeLessThanOrEqual(
    13_000,
  );
});
