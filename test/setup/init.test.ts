import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { cli, cliJson } from "../support/cli.js";
import { commit, git, readJson, readText, tempTree, writeTree } from "../support/files.js";
import { PROJECT } from "../support/workspace.js";
import { feature, manifestsIn, mappingOf, project, snapshot } from "./support.js";

const pagesByArea = (root) =>
  Object.fromEntries(Object.entries(manifestsIn(root)).map(([area, { pages }]) => [area, pages.map(({ id }) => id)]));

async function expectSettled(run) {
  expect(await run("manifest", "check")).toMatchObject({ code: 0, stderr: "" });
  expect(await run("manifest", "refresh")).toMatchObject({ code: 0, stdout: "" });
}

test("init and run give a first report, and leave the checkout fit to pull", async () => {
  const origin = project({
    ...PROJECT,
    "docs/upload.md":
      "# Upload\n\n## `upload()`\n\n- `path`: a file\n- `overwrite`: replace it\n- `retry_delay`: seconds\n",
    ".gitignore": "*.pyc\n",
    "docs/welcome.md": "# Welcome\n\nTo everyone.\n",
  }).root;
  const root = path.join(origin, "../clone");
  git(origin, "clone", "--quiet", origin, root);

  const init = await cli(["init", "clone"], { cwd: path.dirname(root) });
  expect(init.code).toBe(0);
  expect(init.stdout).toContain("Found 4 pages in clone/docs.");
  expect(init.stdout).toContain("Left out 1 page of stubs");
  expect(init.stdout).toContain("once you have added that file to .gitignore");
  expect(init.stdout).toMatch(/Next: cd clone && docs-audit run\n$/);
  expect(mappingOf(root)).toEqual({
    "docs/billing.md": ["src/billing.py"],
    "docs/search.md": ["src/search.py"],
    "docs/upload.md": ["src/upload.py"],
  });

  const head = commit(origin, { "src/other.py": "x = 1\n" });
  const run = await cli(["run"], { cwd: root });
  expect(run.code).toBe(0);
  expect(run.stdout).toContain("chunk_size");
  expect(run.stdout).not.toMatch(/drift|Warnings/);
  expect(git(root, "rev-parse", "HEAD")).toBe(head);
  const changes = git(root, "status", "--porcelain", "--untracked-files=all").split("\n");
  expect(changes.filter((line) => !/^\?\? (config\.toml|manifests\/|state\/)/.test(line))).toEqual([
    "?? artifacts/.gitignore",
  ]);
  await expectSettled((...args) => cli(args, { cwd: root }));
});

describe("finding the docs and the code", () => {
  test("a README is enough, with code or without, and with no git", async () => {
    const withCode = tempTree(feature("queue", "README.md"));
    await cli(["init"], { cwd: withCode });
    expect(mappingOf(withCode)).toEqual({ "README.md": ["src/queue.py"] });
    expect(readText(withCode, ".gitignore")).toContain("/.env");

    const alone = tempTree({ "README.md": "# Notes\n\nNothing but words.\n" });
    expect((await cli(["init"], { cwd: alone })).stdout).toContain("No code matches the pages");
    expect((await cliJson(["prepare", "--area", "docs"], { cwd: alone })).selected_pages).toEqual(["readme"]);
    await expectSettled((...args) => cli(args, { cwd: alone }));
  });

  test("docs and code in two repositories, and the workspace in a third folder", async () => {
    const top = tempTree();
    const { "docs/queue.md": page, ...code } = feature("queue");
    commit(path.join(top, "site"), { "docs/queue.md": page, "README.md": "# The site\n" });
    commit(path.join(top, "my code"), { ...code, "README.md": "# The code\n" });
    const init = await cli(["init", "audit", "--repo", "site=site", "--repo", "core.v2=my code"], { cwd: top });
    expect(init.code).toBe(0);
    const { docs } = manifestsIn(path.join(top, "audit"));
    expect(docs).toMatchObject({ docs_repo: "site", sources: [{ repo: "core.v2", paths: ["src/queue.py"] }] });
    expect(readText(top, "audit/config.toml")).toContain('[repos."core.v2"]\npath = "../my code"');
    expect(git(path.join(top, "site"), "status", "--porcelain")).toBe("");

    // In the site's own folder, only the code needs naming.
    await cli(["init", "--repo", "core=../my code"], { cwd: path.join(top, "site") });
    expect(mappingOf(path.join(top, "site"))).toEqual({ "docs/queue.md": ["src/queue.py"] });
  });

  test("the code's repository is named even when no page maps to it, and stays so", async () => {
    const top = tempTree();
    commit(path.join(top, "site"), { "docs/use.md": "# Use\n\nCall `it`.\n", "docs/old.md": "Or `that`.\n" });
    commit(path.join(top, "core"), { "src/queue.py": feature("queue")["src/queue.py"] });
    await cli(["init", "audit", "--repo", "site=site", "--repo", "core=core"], { cwd: top });
    fs.rmSync(path.join(top, "site/docs/old.md"));
    await cli(["manifest", "refresh", "--write"], { cwd: path.join(top, "audit") });
    const { pages, sources } = manifestsIn(path.join(top, "audit")).docs;
    expect([pages.length, sources]).toEqual([1, [{ repo: "core", paths: [] }]]);
  });

  test("in a folder of a checkout, the whole checkout is watched", async () => {
    const { root, run } = project();
    await run("init", "tools/audit");
    expect(readText(root, "tools/audit/config.toml")).toContain('[repos.app]\npath = "../.."');
    expect(mappingOf(path.join(root, "tools/audit"))["docs/upload.md"]).toEqual(["src/upload.py"]);
  });

  const TOPICS = "queue cache clock mailer router logger parser socket ledger".split(" ");

  test("areas follow the navigation, and a new page joins its neighbours there", async () => {
    const nav = (basics) => {
      const group = (title, names) => `  - ${title}:\n${names.map((name) => `    - ${name}.md\n`).join("")}`;
      return `site_name: App\nnav:\n${group("First steps", basics)}${group("In depth", TOPICS.slice(4))}`;
    };
    const files = Object.assign({ "mkdocs.yml": nav(TOPICS.slice(0, 4)) }, ...TOPICS.map((name) => feature(name)));
    const { root, run } = project(files);
    expect((await run("init")).stdout).toContain("(MkDocs)");
    expect(pagesByArea(root)).toEqual({ "first-steps": TOPICS.slice(0, 4), "in-depth": TOPICS.slice(4) });

    commit(root, { ...feature("timer"), "mkdocs.yml": `${nav(TOPICS.slice(0, 4))}    - timer.md\n` });
    await run("manifest", "refresh", "--write");
    expect(pagesByArea(root)["in-depth"]).toEqual([...TOPICS.slice(4), "timer"]);
  });

  test("areas follow the folders, without translations, old versions or upgrade guides", async () => {
    const inFolder = (top) =>
      TOPICS.map((name, at) => feature(name, `docs/${top}/${at < 4 ? "guide" : "reference"}/${name}.md`));
    const { root, run } = project(
      Object.assign(feature("queue", "docs/next/upgrading-to-2.md"), ...["next", "v1", "next/de"].flatMap(inFolder)),
    );
    await run("init");
    expect(pagesByArea(root)).toEqual({ guide: TOPICS.slice(0, 4).sort(), reference: TOPICS.slice(4).sort() });
    expect(Object.keys(mappingOf(root)).filter((page) => !/^docs\/next\/(guide|reference)\//.test(page))).toEqual([]);
    await expectSettled(run);
  });

  test("the pages beside a Docusaurus 1 site are found, and so is a README with a reference", async () => {
    const options = Array.from({ length: 10 }, (_, n) => `- \`spare_part${n}\`: fits it.\n`).join("");
    const { root, run } = project({
      ...feature("timer", "docs/site/docs/timer.md"),
      "docs/site/website/siteConfig.js": "module.exports = {};\n",
      "docs/site/website/parts/intro.md": "# Hello\n",
      "config/README.md": `# Settings\n\n${options}`,
      "tools/README.md": "# Tools\n\nRun `make` here to build the tools that a release needs.\n",
    });
    await run("init");
    expect(Object.keys(mappingOf(root)).sort()).toEqual(["config/README.md", "docs/site/docs/timer.md"]);
  });

  test("any file name and title makes valid TOML", async () => {
    const names = ['a "b" #c', "it's [x]", "ü 日本語", "new\nline", "UP", "up", "-", "*"];
    const page = (name) => `# ${name.replace("\n", " ")} \\ """ \u007f \u001b[31m\n\nCall \`start_queue(size)\`.\n`;
    const { root, run } = project({
      ...Object.fromEntries(names.map((name) => [`docs/${name}.md`, page(name)])),
      'src/[id] "x".py': feature("queue")["src/queue.py"],
    });
    expect((await run("init")).code).toBe(0);
    const usable = names.filter((name) => !name.includes("\n"));
    expect(mappingOf(root)).toEqual(Object.fromEntries(usable.map((name) => [`docs/${name}.md`, ['src/[id] "x".py']])));
    await expectSettled(run);
  });
});

describe("init overwrites nothing", () => {
  test.each([
    ["config.toml", 'baseURL = "https://example.org/"\n'],
    ["manifests/pod.toml", "kind = 1\n"],
    ["state/state.json", "{}"],
    ["prompts/review.md", "# Not ours\n"],
    ["artifacts/runs/old.txt", "kept"],
    [".env", "OPENAI_API_KEY=the-projects-own\n"],
  ])("beside a project's own %s", async (name, content) => {
    const { root, run } = project({ ...PROJECT, [name]: content });
    const before = snapshot(root);
    const { stdout } = await run("init");
    expect(stdout).toContain(`because the project has ${name.split("/")[0]}`);
    expect(stdout).toContain("No model is configured");
    const { run_dir: dir } = await cliJson(["prepare", "--area", "docs"], { cwd: path.join(root, "src") });
    expect(readJson(dir, "metadata.json").selected_pages).toHaveLength(3);
    const outside = Object.entries(snapshot(root)).filter(([file]) => !file.startsWith(".docs-audit/"));
    expect(Object.fromEntries(outside)).toEqual(before);
  });

  test("nor gives Hugo a config.toml that would hide its own", async () => {
    const { root, run } = project({ "config.yaml": "baseURL: /\n", ...feature("queue", "content/queue.md") });
    await run("init");
    expect(fs.existsSync(path.join(root, "config.toml"))).toBe(false);
    expect(mappingOf(path.join(root, ".docs-audit"))).toEqual({ "content/queue.md": ["src/queue.py"] });
  });

  test("a second time, but it finishes a workspace that has no manifests", async () => {
    const { root, run } = project();
    await run("init");
    const drafted = readText(root, "manifests/docs.toml");
    writeTree(root, { "manifests/docs.toml": "# Mine\n", "prompts/review.md": "# Call `upload(path)`\n" });
    const before = snapshot(root);
    expect(await run("init")).toMatchObject({ code: 0, stdout: expect.stringContaining("Nothing was changed") });
    expect(await run("init", "--repo", "more=src")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('path = "src" under [repos.more]'),
    });
    expect(snapshot(root)).toEqual(before);

    fs.rmSync(path.join(root, "manifests/docs.toml"));
    await run("init");
    expect(readText(root, "manifests/docs.toml")).toBe(drafted);
  });
});

test.each([
  [["init"], "Found no Markdown"],
  [["init", "new/deep", "--repo", "app=."], "Found no Markdown"],
  [["init", "main.py"], "is not a folder"],
  [["init", "main.py/inside"], "is not a folder"],
  [["init", "--repo", "app"], "give a name and a path"],
  [["init", "--repo", "a/b=."], "name the repository with"],
  [["init", "--repo", "app=absent"], "Clone the repository first"],
  [["init", "--repo", "app=.", "--repo", "app=."], "twice"],
  [["--config", "other.toml", "init"], "instead of --config"],
])("%j is refused and leaves nothing behind", async (args, message) => {
  const root = tempTree({ "main.py": "x = 1\n" });
  expect(await cli(args, { cwd: root })).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(fs.readdirSync(root)).toEqual(["main.py"]);
});
