import fs from "node:fs";
import path from "node:path";
import { applyPatch } from "diff";
import { describe, expect, test } from "vitest";
import { openEvidence } from "../../src/evidence/index.js";
import { findDrift } from "../../src/setup/drift/remembered.js";
import { allAreas, loadManifest } from "../../src/workspace/manifest.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { commit, git, readText, writeTree } from "../support/files.js";
import { manifestOf, PROJECT, sampleWorkspace } from "../support/workspace.js";
import { feature, mappingOf, project } from "./support.js";

async function driftIn(root, areas) {
  const workspace = loadWorkspace(path.join(root, "config.toml"));
  const manifests = (areas ?? allAreas(workspace)).map((area) => loadManifest(workspace, area));
  return (await findDrift(workspace, openEvidence(workspace), manifests)).map(({ message }) => message);
}

function move(repo, from, to) {
  fs.mkdirSync(path.dirname(path.join(repo, to)), { recursive: true });
  git(repo, "mv", from, to);
}

const HANDWRITTEN = `# Owned by the storage team.
watch_pages = ['docs']

[[pages]]
path = 'docs/upload.md'   # the main page

# Billing may go.
[[pages]]
id = "billing"
path = "docs/billing.md"

[[pages]]
id = "search"
path = "docs/search.md"

[[sources]]
applies_to = ["docs-upload", "billing"] # both
paths = [
  # The API.
  "src/upload.py", # keep first
  "src/old.py", # soon gone
  "lib/**/*.py"
]

[[sources]]
applies_to = ["billing"]
paths = ["src/billing.py"]

[[sources]]
applies_to = ["search"]
paths = ["src/search.py"]
# The end.
`;

test("refresh shows every kind of drift as a diff, and --write keeps comments and order", async () => {
  const { root, repo, cli } = sampleWorkspace({
    manifests: { all: HANDWRITTEN },
    project: {
      ...PROJECT,
      "docs/search.md": `${PROJECT["docs/search.md"]}\nCall \`rebuild_index()\` first.\n`,
      "src/old.py": "OLD = 1\n",
      "lib/a/one.py": "ONE = 1\n",
    },
  });
  move(repo, "src/upload.py", "src/put.py");
  move(repo, "lib", "packages/lib");
  commit(repo);
  move(repo, "src/put.py", "src/io/send.py");
  move(repo, "docs/upload.md", "docs/guide/sending.md");
  git(repo, "rm", "--quiet", "docs/billing.md", "src/old.py");
  commit(repo, {
    ...feature("queue"),
    "src/admin.py": "def rebuild_index():\n    pass\n",
    "src/unrelated.py": "def something_else():\n    pass\n",
  });

  expect(await driftIn(root)).toEqual([
    "all: the page docs/upload.md moved to docs/guide/sending.md.",
    "all: the page docs/billing.md is gone.",
    "all: the source src/upload.py in app moved to src/io/send.py.",
    "all: the source lib/**/*.py in app moved to packages/lib/**/*.py.",
    "all: the source src/old.py in app is gone.",
    "all: the page docs/queue.md is new.",
    "all: src/admin.py in app defines rebuild_index for docs/search.md, and is not mapped.",
  ]);
  const shown = await cli("manifest", "refresh");
  expect(shown.code).toBe(0);
  expect(readText(root, "manifests/all.toml")).toBe(HANDWRITTEN);

  await cli("manifest", "refresh", "--write");
  expect(readText(root, "manifests/all.toml")).toBe(`# Owned by the storage team.
watch_pages = ['docs']

[[pages]]
id = "docs-upload"
path = "docs/guide/sending.md"   # the main page

# Billing may go.

[[pages]]
id = "search"
path = "docs/search.md"

[[sources]]
applies_to = ["docs-upload"] # both
paths = [
  # The API.
  "src/io/send.py", # keep first
  "packages/lib/**/*.py"
]

[[sources]]
applies_to = ["search"]
paths = ["src/search.py", "src/admin.py"]
# The end.

[[pages]]
id = "queue"
title = "About queue"
path = "docs/queue.md"

[[sources]]
repo = "app"
applies_to = ["queue"]
paths = [
  "src/queue.py", # start_queue, stop_queue
]
`);
  expect(applyPatch(HANDWRITTEN, shown.stdout)).toBe(readText(root, "manifests/all.toml"));
  expect(await driftIn(root)).toEqual([]);
  expect((await cli("manifest", "check")).code).toBe(0);
});

describe("a manifest that was written by hand", () => {
  test("is not told of pages and files that it left out", async () => {
    const { root, repo } = sampleWorkspace({
      manifests: { files: manifestOf("upload", "search") },
      project: { ...PROJECT, "docs/upload.md": "Call `upload(path)` and `start_queue()`.\n", ...feature("queue") },
    });
    commit(repo, feature("cache"));
    expect(await driftIn(root)).toEqual([]);
  });

  test("is told of a new page in a folder that the manifests cover, unless it skips it", async () => {
    const { root, repo } = sampleWorkspace();
    commit(repo, { ...feature("cache"), ...feature("clock", "docs/other/clock.md") });
    expect(await driftIn(root)).toEqual(["files: the page docs/cache.md is new."]);
    expect(await driftIn(root, ["money"])).toEqual([]);
    writeTree(root, { "manifests/money.toml": `skip_paths = ["docs/c*.md"]\n${manifestOf("billing")}` });
    expect(await driftIn(root)).toEqual([]);
  });

  test("loses nothing while a repository is absent, or while another manifest is broken", async () => {
    const { root, repo, cli } = sampleWorkspace({
      manifests: { files: `watch_pages = ["docs"]\n${manifestOf("upload")}`, money: "[[pages" },
    });
    expect(await driftIn(root, ["files"])).toEqual([]);
    fs.rmSync(repo, { recursive: true });
    const { stdout, stderr } = await cli("manifest", "refresh", "files", "--write");
    expect(stdout).toBe("");
    expect(stderr).toContain("The repository app is not at");
  });

  test("keeps its line ends and byte order mark", async () => {
    const saved = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
    const { root, repo, cli } = sampleWorkspace({ manifests: { files: saved(manifestOf("upload")) } });
    move(repo, "src/upload.py", "src/send.py");
    await cli("manifest", "refresh", "--write");
    expect(readText(root, "manifests/files.toml")).toBe(saved(manifestOf("upload").replace("upload.py", "send.py")));
  });

  test("is left alone, like all others, when it has inline tables", async () => {
    const manifests = { a: manifestOf("upload"), b: 'pages = [{ path = "docs/upload.md" }]\n' };
    const { root, repo, cli } = sampleWorkspace({ manifests });
    move(repo, "docs/upload.md", "docs/send.md");
    const { code, stderr } = await cli("manifest", "refresh", "--write");
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining("b.toml cannot be edited safely") });
    expect([readText(root, "manifests/a.toml"), readText(root, "manifests/b.toml")]).toEqual(Object.values(manifests));
  });
});

describe("a drafted manifest", () => {
  test("follows its docs to another folder, in few lines of the digest", async () => {
    const { root, run } = project({ ...PROJECT, ...feature("queue"), "docs/welcome.md": "# Welcome\n\nTo all.\n" });
    await run("init");
    move(root, "docs", "site/manual");
    commit(root);
    expect(await driftIn(root)).toEqual([
      "docs: 4 pages have moved, such as docs/billing.md.",
      "docs: the watched path docs moved to site/manual.",
    ]);
    await run("manifest", "refresh", "--write");
    expect(readText(root, "manifests/docs.toml")).toContain('skip_paths = ["site/manual/welcome.md"]');
    expect(await driftIn(root)).toEqual([]);
  });

  test.each(["with", "without"])("follows changes that are not committed, %s git", async (mode) => {
    const { root, run } = project({ ...PROJECT, "docs/search.md": "Call `search(query)` or `rebuild_index()`.\n" });
    if (mode === "without") fs.rmSync(path.join(root, ".git"), { recursive: true });
    await run("init");
    writeTree(root, { "src/admin.py": "def rebuild_index():\n    pass\n", "src/io/.keep": "" });
    fs.renameSync(path.join(root, "src/upload.py"), path.join(root, "src/io/upload.py"));
    await run("manifest", "refresh", "--write");
    expect(mappingOf(root)).toMatchObject({
      "docs/upload.md": ["src/io/upload.py"],
      "docs/search.md": ["src/search.py", "src/admin.py"],
    });
    expect(await driftIn(root)).toEqual([]);
  });

  test("maps a page once its code is there, and renews the schemas for editors", async () => {
    const { "docs/queue.md": page, ...code } = feature("queue");
    const { root, run } = project({ "README.md": page });
    await run("init");
    commit(root, { ...code, "manifests/.schemas/config.schema.json": "{}" });
    await run("manifest", "refresh", "--write");
    expect(mappingOf(root)).toEqual({ "README.md": ["src/queue.py"] });
    expect(readText(root, "manifests/.schemas/config.schema.json")).toContain("enabled_areas");
  });
});
