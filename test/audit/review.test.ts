import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { commit, readJson, readText, writeTree } from "../support/files.js";
import { gapAt, NO_GAPS } from "../support/model-server.mjs";
import { manifestOf, PROJECT, sampleWorkspace } from "../support/workspace.js";

const LIMIT = "upload chunks hold at most 4096 bytes";
const oneUploadPage = (options) => sampleWorkspace({ manifests: { files: manifestOf("upload") }, ...options });
const byModel = (findings) => findings.filter(({ origin }) => origin === "model");
const reviewer =
  (answer) =>
  ({ kind, input }) =>
    kind === "page_review" ? { ...NO_GAPS, ...answer(input) } : undefined;
const gapsOf = (dir, page = "upload") => readJson(dir, `llm_outputs/${page}.candidate_gaps.json`).gaps;

test("the model is shown the stored bundle, and a gap's place comes from the code", async () => {
  const workspace = oneUploadPage();
  const gap = { names: ["upload.chunkSize", "invented"], page_quote: "## Options", message: "Chunks are\nlimited." };
  const model = await workspace.useModel(
    reviewer((bundle) => ({ code_claims: ["limit"], gaps: [gapAt(bundle, LIMIT, gap)] })),
  );
  const { findings, dir, metadata } = await workspace.steps();

  const { version, ...bundle } = readJson(dir, "page_bundles/upload.json");
  expect(model.requests.map(({ kind }) => kind)).toEqual(["page_review"]);
  expect(model.requests[0].input).toEqual(bundle);
  expect(byModel(findings)).toMatchObject([
    {
      rule: "gap-constraint",
      message: "Chunks are limited.",
      line: 5,
      names: ["chunk_size"],
      evidence: [{ repo: "app", path: "src/upload.py", line: 4, quote: `raise ValueError("${LIMIT}")` }],
    },
  ]);
  expect(readJson(dir, "llm_outputs/upload.code_claims.json").claims).toEqual(["limit"]);
  expect(metadata).toMatchObject({ mode: "model", pages: { upload: { outcome: "reviewed", usage: { calls: 1 } } } });
});

test("a gap that the code cannot confirm is dropped with its reason", async () => {
  const workspace = oneUploadPage();
  const model = await workspace.useModel(
    reviewer((bundle) => ({
      gaps: [
        gapAt(bundle, LIMIT, { quote: "chunks hold at most 9999 bytes" }),
        gapAt(bundle, LIMIT, { units: ["../../secret"] }),
        gapAt(bundle, LIMIT, { kind: "contradiction", page_quote: "Chunks can be any size." }),
        gapAt(bundle, "retry_delay=2", { kind: "option", names: ["retry_delay"] }),
      ],
    })),
  );
  const { findings, dir } = await workspace.steps();
  expect(byModel(findings)).toEqual([]);
  expect(gapsOf(dir).map(({ reason }) => reason)).toEqual([
    "Its quote is not in the code.",
    "It cites no file that may be read.",
    "The statement that it contradicts is not on the page.",
    "A rule finding already reports these names.",
  ]);
  expect(model.requests).toHaveLength(1);
});

test("a workspace's own judge reads passages from the whole site and can drop a gap, but not one of a list", async () => {
  const workspace = oneUploadPage({
    project: { ...PROJECT, "docs/limits.md": "# Limits\n\nAn upload chunk holds at most 4096 bytes.\n" },
  });
  writeTree(workspace.root, { "prompts/judge.md": "Judge each gap." });
  await workspace.useModel(({ kind, input }) => {
    const gaps = () => [gapAt(input, LIMIT), gapAt(input, "return path", { tier: "list" })];
    if (kind === "page_review") return { ...NO_GAPS, gaps: gaps() };
    const isDocumented = input.gaps[0].passages.some((passage) => passage.path === "docs/limits.md");
    return {
      verdicts: ["1", "2"].map((id) => ({ id, reason: "See limits.", verdict: isDocumented ? "documented" : "gap" })),
    };
  });
  const { findings, dir } = await workspace.steps();
  expect(byModel(findings)).toMatchObject([{ tier: "list" }]);
  expect(gapsOf(dir)[0]).toMatchObject({ status: "dropped", reason: "The docs already say it. See limits." });
});

test("the model confirms or rejects the rule findings", async () => {
  const workspace = sampleWorkspace();
  await workspace.useModel(
    reviewer(({ page, candidates }) => ({
      candidates: candidates.map(({ id }) => ({
        id,
        reason: "",
        verdict: page.id === "search" ? "confirm" : "reject",
      })),
    })),
  );
  expect((await workspace.steps()).findings.map(({ names }) => names)).toEqual([["fuzzy_distance"]]);
});

test("a failed page is named, stays due and goes first; the others are published", async () => {
  const workspace = sampleWorkspace({ config: "[selection]\nrotation_extra_pages = 0\n" });
  const model = await workspace.useModel(({ input }) =>
    input.page.id === "search" ? { status: 500, headers: { "retry-after": "0" } } : undefined,
  );
  const { review, metadata, report } = await workspace.steps();
  expect(review.code).toBe(3);
  expect([metadata.pages.upload.outcome, metadata.pages.search.outcome]).toEqual(["reviewed", "failed"]);
  expect(report).toMatch(/search.*failed|failed[\s\S]*search/i);
  expect(model.requests).toHaveLength(4);
  commit(workspace.repo, { "docs/upload.md": `${PROJECT["docs/upload.md"]}\nUploads resume.\n` });
  expect((await workspace.json("prepare", "--area", "files")).selected_pages).toEqual(["search", "upload"]);
});

test("a bad key stops the calls at once and is stored nowhere", async () => {
  const workspace = sampleWorkspace({ config: "[model]\nconcurrency = 1\n" });
  workspace.env.OPENAI_API_KEY = "sk-test-never-stored";
  const model = await workspace.useModel(() => ({
    status: 401,
    body: { error: { message: "Bad key sk-test-never-stored" } },
  }));
  const { review } = await workspace.steps();
  expect(review).toMatchObject({ code: 3, stderr: expect.stringContaining("Set OPENAI_API_KEY") });
  expect(model.requests).toHaveLength(1);
  const files = fs
    .readdirSync(workspace.root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile());
  expect(files.map((file) => readText(file.parentPath, file.name)).join() + review.stderr).not.toContain(
    "never-stored",
  );
});

test("a bundle that overflows shrinks until it fits, and what was left out stays unseen", async () => {
  const guards = Array.from(
    { length: 60 },
    (_, n) =>
      `def upload_kind${n}(path):\n    """Upload a file to the bucket in way ${n}."""\n    if len(path) > ${n}00:\n        raise ValueError("upload path over ${n}00")\n`,
  );
  const workspace = oneUploadPage({
    config: "[model]\nrounds = 0\n",
    project: { ...PROJECT, "src/upload.py": [PROJECT["src/upload.py"], ...guards].join("\n") },
  });
  const overflow = { status: 400, body: { error: { code: "context_length_exceeded", message: "Too long" } } };
  const model = await workspace.useModel(({ input }) => (JSON.stringify(input).length > 4000 ? overflow : undefined));
  const { metadata, dir, report } = await workspace.steps();
  const { version, ...bundle } = readJson(dir, "page_bundles/upload.json");
  expect(model.requests.length).toBeGreaterThan(1);
  expect(model.requests.at(-1).input).toEqual(bundle);
  expect(report).toContain("were shrunk");
  const { coverage } = metadata.pages.upload;
  expect((await workspace.steps()).metadata.pages.upload.coverage.reviewed).toBeGreaterThan(coverage.reviewed);
});

test("two reviews of the same pages at once make each call once", async () => {
  const workspace = sampleWorkspace();
  const model = await workspace.useModel();
  const runs = [await workspace.json("prepare", "--area", "files"), await workspace.json("prepare", "--area", "files")];
  await Promise.all(runs.map(({ run_id }) => workspace.json("review", "--run-id", run_id)));
  await Promise.all(runs.map(({ run_id }) => workspace.json("complete", "--run-id", run_id)));
  expect(model.requests).toHaveLength(2);
  expect(workspace.state().areas.files.last_completed_run).toBe(runs[1].run_id);
});

test("an agent's answers pass the same checks, and a page without one stays due", async () => {
  const workspace = sampleWorkspace({ config: "[selection]\nrotation_extra_pages = 0\n" });
  const run = await workspace.json("prepare", "--area", "files");
  const bundle = readJson(run.run_dir, "page_bundles/upload.json");
  const answer = (text) => writeTree(run.run_dir, { "llm_outputs/upload.candidate_gaps.json": text });
  const review = () => workspace.cli("review", "--run-id", run.run_id, "--from-files");

  answer('{"gaps": [{"kind": "vibes"}]}');
  expect(await review()).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/upload\.candidate_gaps\.json.*gaps\.0\.kind/),
  });
  answer(JSON.stringify({ gaps: [gapAt(bundle, LIMIT), gapAt(bundle, LIMIT, { quote: "made up entirely" })] }));
  expect((await review()).code).toBe(0);
  expect(await review()).toMatchObject({ code: 0, stderr: expect.stringContaining("search has no answer") });
  expect(gapsOf(run.run_dir).map(({ status }) => status)).toEqual(["kept", "dropped"]);
  expect(byModel(readJson(run.run_dir, "findings.json").findings)).toMatchObject([{ evidence: [{ line: 4 }] }]);

  await workspace.json("complete", "--run-id", run.run_id);
  expect((await workspace.json("prepare", "--area", "files")).selected_pages).toEqual(["search"]);
});

test("a message that repeats private code stays out of the report", async () => {
  const manifest = `${manifestOf("upload")}\n[[sources]]\nrepo = "secret"\npaths = ["quota.py"]\n`;
  const workspace = sampleWorkspace({
    config: '[repos.secret]\npath = "../secret"\nvisibility = "private"\n',
    manifests: { files: `docs_repo = "app"\n${manifest}` },
  });
  commit(path.join(workspace.root, "../secret"), {
    "quota.py":
      'def upload(path):\n    """Upload a file to the bucket."""\n    if tenant_tier(path) > 3:\n        raise ValueError("upload refused for a hidden tier")\n',
  });
  await workspace.useModel(
    reviewer((bundle) => ({
      gaps: [gapAt(bundle, "tenant_tier(path)"), gapAt(bundle, LIMIT, { message: "See `tenant_tier` too." })],
    })),
  );
  const { report, findings } = await workspace.steps();
  expect(byModel(findings)).toHaveLength(2);
  expect(report + readText(workspace.root, "artifacts/report.html")).not.toMatch(/tenant.?_tier|quota\.py/);
});

test("a model that only invents its citations is called out", async () => {
  const workspace = sampleWorkspace();
  await workspace.useModel(reviewer(() => ({ gaps: [{ kind: "api", units: ["…"], quote: "…", message: "…" }] })));
  expect((await workspace.steps()).report).toContain("cited code that they were not shown");
});

test("the model can confirm part of a group, and documenting that part resolves it", async () => {
  const workspace = oneUploadPage();
  const verdict = ({ id, names }) => ({
    id,
    verdict: names.includes("retry_delay") ? "confirm" : "reject",
    names: ["retry_delay"],
  });
  await workspace.useModel(reviewer(({ candidates }) => ({ candidates: candidates.map(verdict) })));
  expect((await workspace.steps()).findings).toMatchObject([
    { names: ["retry_delay"], message: expect.stringContaining("one option") },
  ]);
  commit(workspace.repo, { "docs/upload.md": `${PROJECT["docs/upload.md"]}\nSet \`retry_delay\` to wait longer.\n` });
  await workspace.steps();
  expect((await workspace.json("findings", "list", "--status", "resolved", "--json")).findings).toHaveLength(1);
});
