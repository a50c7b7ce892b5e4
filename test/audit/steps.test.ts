import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { SAVED_AS } from "../support/encodings.js";
import { commit, readJson, readText, writeTree } from "../support/files.js";
import { manifestOf, PROJECT, sampleWorkspace } from "../support/workspace.js";

const NO_ROTATION = "[selection]\nrotation_extra_pages = 0\n";
const namesIn = (findings) => findings.flatMap((finding) => finding.names).sort();

test("the steps publish what the rules find, and only publishing moves the state", async () => {
  const workspace = sampleWorkspace();
  const run = await workspace.json("prepare", "--area", "files");
  expect(run).toMatchObject({
    pending: true,
    selected_pages: ["upload", "search"],
    changed_pages: ["upload", "search"],
  });
  expect(readJson(run.run_dir, "page_bundles/upload.json").page.text).toContain("- `overwrite`");
  expect(await workspace.cli("complete", "--run-id", run.run_id)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("report.md does not exist"),
  });
  expect(await workspace.json("review", "--run-id", run.run_id)).toMatchObject({ mode: "rules" });
  expect(fs.existsSync(path.join(workspace.root, "state/state.json"))).toBe(false);

  const done = await workspace.json("complete", "--run-id", run.run_id);
  expect(done).toEqual({ completed: true, run_id: run.run_id, run_dir: run.final_run_dir });
  expect(fs.readdirSync(done.run_dir).sort()).toEqual([
    "findings.json",
    "llm_outputs",
    "metadata.json",
    "page_bundles",
    "report.md",
    "selected_pages.json",
  ]);
  const { findings } = readJson(done.run_dir, "findings.json");
  expect(namesIn(findings)).toEqual(["chunk_size", "fuzzy_distance", "retry_delay"]);
  expect(findings[0]).toMatchObject({
    origin: "rule",
    path: "docs/upload.md",
    area: "files",
    page_id: "upload",
    evidence: expect.arrayContaining([expect.objectContaining({ path: "src/upload.py", line: 1 })]),
  });
  expect(workspace.state().areas.files.last_completed_run).toBe(run.run_id);
  expect(readJson(workspace.root, "artifacts/latest_run.json").report_path).toBe(path.join(done.run_dir, "report.md"));
});

test("completing an old run again turns nothing back", async () => {
  const workspace = sampleWorkspace();
  const first = await workspace.steps();
  await workspace.steps();
  const before = workspace.state();
  await workspace.json("complete", "--run-id", first.run_id);
  expect(workspace.state()).toEqual(before);
});

test("a report that someone else wrote is published as it is", async () => {
  const workspace = sampleWorkspace({ config: NO_ROTATION });
  const run = await workspace.json("prepare", "--area", "files");
  writeTree(run.run_dir, { "report.md": "# Mine\n" });
  await workspace.json("complete", "--run-id", run.run_id);
  expect(readText(run.final_run_dir, "report.md")).toBe("# Mine\n");
  expect((await workspace.json("prepare", "--area", "files")).selected_pages).toEqual([]);
});

test("a rule finding is resolved once the docs name it, or the code drops it", async () => {
  const workspace = sampleWorkspace();
  await workspace.steps();
  commit(workspace.repo, {
    "docs/upload.md": `${PROJECT["docs/upload.md"]}\nTune \`chunkSize\` and \`retry-delay\`.\n`,
    "src/search.py": PROJECT["src/search.py"].replace(", fuzzy_distance=0", ""),
  });
  expect((await workspace.steps()).findings).toEqual([]);
  const { findings } = await workspace.json("findings", "list", "--status", "resolved", "--json");
  expect(namesIn(findings)).toEqual(["chunk_size", "fuzzy_distance", "retry_delay"]);
});

test("a rule finding follows its page to a new path and area", async () => {
  const workspace = sampleWorkspace({ manifests: { files: manifestOf("upload") } });
  await workspace.steps();
  const [{ id }] = (await workspace.steps()).findings;
  fs.renameSync(path.join(workspace.repo, "docs/upload.md"), path.join(workspace.repo, "docs/uploads.md"));
  const moved = manifestOf("upload").replace("upload.md", "uploads.md");
  writeTree(workspace.root, { "manifests/files.toml": "", "manifests/moved.toml": moved });
  await workspace.steps("moved");
  expect((await workspace.json("findings", "list", "--json")).findings).toMatchObject([
    { id, status: "open", path: "docs/uploads.md" },
  ]);
});

test("an absent repository resolves nothing", async () => {
  const workspace = sampleWorkspace();
  await workspace.steps();
  fs.rmSync(workspace.repo, { recursive: true });
  const { metadata } = await workspace.steps();
  expect(metadata.pages.upload.outcome).toBe("missing");
  expect((await workspace.json("findings", "list", "--status", "open", "--json")).findings).toHaveLength(2);
});

test("a missing page, a missing source and a failed refresh are reported, and the rest is audited", async () => {
  const { "src/search.py": _, ...project } = PROJECT;
  const workspace = sampleWorkspace({ project, manifests: { files: manifestOf("upload", "search", "unwritten") } });
  const run = await workspace.json("prepare", "--area", "files", "--refresh", "--simulate-refresh-failure", "app");
  await workspace.json("review", "--run-id", run.run_id);
  const report = readText(run.run_dir, "report.md");
  for (const text of ["docs/unwritten.md", "src/search.py", "simulated refresh failure", "chunk_size"])
    expect(report.replaceAll("\\", "")).toContain(text);
});

test("select-areas prints the original's keys and moves on only with --advance", async () => {
  const workspace = sampleWorkspace({ config: '[area_selection]\nmode = "changed_first_rotate"\nareas_per_run = 1\n' });
  const first = await workspace.json("select-areas");
  expect(Object.keys(first).sort()).toEqual([
    "advanced",
    "area_status",
    "areas_per_run",
    "changed_areas",
    "created_at",
    "enabled_areas",
    "mode",
    "refresh",
    "rotation",
    "selected_areas",
  ]);
  expect(first).toMatchObject({
    changed_areas: ["files", "money"],
    selected_areas: ["files"],
    area_status: { money: { changed_pages: ["billing"], page_count: 1 } },
  });
  expect((await workspace.json("select-areas", "--advance")).selected_areas).toEqual(["files"]);
  expect((await workspace.json("select-areas")).selected_areas).toEqual(["money"]);
});

test("cleanup deletes old runs, repairs the pointers and keeps every finding", async () => {
  const workspace = sampleWorkspace();
  const run = await workspace.steps();
  const pending = await workspace.json("prepare", "--area", "money");
  writeTree(workspace.root, {
    "artifacts/runs/my-notes/todo.txt": "",
    "artifacts/runs/20200101T000000.000000Z/report.md": "",
  });
  const ledger = await workspace.json("findings", "list", "--json");
  expect((await workspace.json("cleanup")).deleted_run_ids).toEqual(["20200101T000000.000000Z"]);
  expect((await workspace.json("cleanup", "--days", "0", "--dry-run")).deleted_run_ids).toEqual([run.run_id]);
  expect(fs.existsSync(run.dir)).toBe(true);

  expect((await workspace.json("cleanup", "--days", "0")).kept_run_ids).toEqual(["my-notes"]);
  expect([run.dir, path.join(workspace.root, "artifacts/latest_run.json"), pending.run_dir].map(fs.existsSync)).toEqual(
    [false, false, true],
  );
  expect(Object.keys(workspace.state().areas.files).sort()).toEqual([
    "owed_pages",
    "page_fingerprints",
    "rotation_index",
  ]);
  expect(await workspace.json("findings", "list", "--json")).toEqual(ledger);
});

test.each([
  [["prepare", "--area", "filse"], 'Did you mean "files"?'],
  [["prepare", "--area", "files", "--simulate-refresh-failure", "other"], 'no repository "other"'],
  [["review", "--run-id", "../../state"], "is not a run id"],
  [["complete", "--run-id", "nope"], "There is no run nope"],
  [["cleanup", "--days", "-1"], "whole number"],
])("bad usage exits with 2: %j", async (args, message) => {
  expect(await sampleWorkspace().cli(...args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("files give the same findings and requests however they were saved", async () => {
  const audit = async (save) => {
    const project = {
      "my docs/téléverser.md": `${PROJECT["docs/upload.md"]}\nA “café” upload.\n`,
      "src/up load.py": `# “Déjà” vu\n${PROJECT["src/upload.py"]}`,
    };
    const manifest = "[[pages]]\npath = 'my docs\\téléverser.md'\n[[sources]]\npaths = ['src\\up load.py']\n";
    const workspace = sampleWorkspace({
      project: Object.fromEntries(Object.entries(project).map(([name, text]) => [name, save(text)])),
      manifests: { files: save(manifest) },
    });
    const model = await workspace.useModel();
    workspace.env = {};
    writeTree(workspace.root, {
      "config.toml": save(readText(workspace.configFile)),
      ".env": save(`OPENAI_BASE_URL=${model.url}\n`),
    });
    return { findings: (await workspace.steps()).findings, requests: model.requests.map(({ input }) => input) };
  };
  const clean = await audit((text) => text);
  expect([namesIn(clean.findings), clean.requests.length]).toEqual([["chunk_size", "retry_delay"], 1]);
  for (const [encoding, save] of Object.entries(SAVED_AS)) expect(await audit(save), encoding).toEqual(clean);
});
