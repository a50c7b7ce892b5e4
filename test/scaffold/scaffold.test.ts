import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { checkFolder } from "../../src/checks/check-folder.js";
import { runJobHere } from "../../src/jobs/run-here.js";
import { listFiles } from "../../src/repos/files.js";
import { scaffoldKind } from "../../src/scaffold/job.js";
import { inspectManifest } from "../../src/workspace/manifest.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { cli } from "../support/cli.js";
import { readText, tempTree, writeTree } from "../support/files.js";
import { startModelServer } from "../support/model-server.mjs";

const APP = {
  "README.md": "# Kettle\n\nIt boils water.\n",
  "package.json": JSON.stringify({
    name: "kettle",
    description: "Boils <script>water</script>",
    engines: { node: ">=20" },
    scripts: { build: "tsc | tee log", pretest: "x", test: "vitest run", "bad name; rm": "x" },
    dependencies: { express: "^5.0.0" },
    devDependencies: { vitest: "^4.0.0" },
  }),
  "pnpm-lock.yaml": "",
  "src/server.js": `const port = process.env.KETTLE_PORT ?? 3000;
const key = process.env.API_TOKEN || "hunter2";
app.post("/boil", boilWater);
// app.get("/gone", old);
client.get("/elsewhere", options);
`,
  "test/server.test.js": 'app.get("/only-in-tests", stub);\n',
  "db/migrations/2_b.sql": "DROP TABLE cups;\nALTER TABLE pots RENAME TO kettles;\n",
  "db/migrations/1_a.sql": "CREATE TABLE pots (id int);\nCREATE TABLE cups (id int);\n",
  "compose.yaml": "services:\n  db:\n    image: postgres:16\n",
  Dockerfile: "FROM node\nEXPOSE 3000\n",
  ".github/workflows/ci.yml": "on: [push]\njobs:\n  unit: {}\n",
  ".github/CODEOWNERS": "src/ @example/core\n",
};

async function drafted(files, { extras = [], templates, model } = {}) {
  const root = tempTree(files);
  const folder = tempTree({ "config.toml": `[repos.app]\npath = ${JSON.stringify(root)}\n` });
  const env = model ? { OPENAI_BASE_URL: model.url, OPENAI_API_KEY: "key" } : {};
  const workspace = { ...loadWorkspace(path.join(folder, "config.toml")), env };
  const result = await runJobHere(workspace, scaffoldKind, { root, extras, templates }, { hasModel: Boolean(model) });
  return { ...result, root, texts: Object.fromEntries(result.pages.map(({ path, text }) => [path, text])) };
}

test("with no model, the pages hold what the files state", async () => {
  const { texts } = await drafted(APP);
  expect(texts["docs/development.md"]).toContain("| `pnpm run build` | `tsc \\| tee log` | `package.json` |");
  expect(texts["docs/configuration.md"]).toContain("| `KETTLE_PORT` | `3000` | `src/server.js` |");
  expect(texts["docs/api.md"]).toContain("| POST | `/boil` | `src/server.js` |");
  expect(texts["docs/database.md"]).toContain("| `kettles` |");
  expect(texts["docs/runbook.md"]).toMatch(/postgres:16[\s\S]*EXPOSE 3000[\s\S]*Who is called/);
  expect(texts["docs/architecture.md"]).toContain("| `src/` | `@example/core` |");
  expect(Object.keys(texts)).not.toContain("docs/ui.md");
  expect(Object.values(texts).join()).not.toMatch(
    /hunter2|\/gone|elsewhere|only-in-tests|pretest|bad name|cups|pots|\{\{|How it works|[^\\]<script/,
  );
});

test.each([
  [
    { "go.mod": "module x\ngo 1.22\nrequire (\n\tgithub.com/go-chi/chi/v5 v5.0.1\n\ty v1.0.0 // indirect\n)\n" },
    "| Web server | `github.com/go-chi/chi/v5`",
    "`y`",
  ],
  [
    { "pyproject.toml": '[project]\ndependencies = ["Flask[async]>=3"]\n[dependency-groups]\ndev = ["nox"]' },
    "| `Flask` | `>=3` |",
    "nox",
  ],
  [
    { "Cargo.toml": '[dependencies]\nserde = { version = "1" }\nextra = { version = "1", optional = true }' },
    "| `serde` | `1` |",
    "`extra`",
  ],
  [{ Gemfile: 'gem "rails", "~> 8.0"\ngroup :test do\n  gem "vcr"\nend\n' }, "| `rails` | `~> 8.0` |", "vcr"],
  [{ "composer.json": '{"require":{"php":"^8.2","a/b":"^1"},"require-dev":{"c/d":"1"}}' }, "| PHP | `^8.2` |", "c/d"],
  [
    {
      "pom.xml":
        "<dependency><groupId>a</groupId><artifactId>b</artifactId></dependency><!-- <dependency><artifactId>old</artifactId></dependency> -->",
    },
    "`a:b`",
    "old",
  ],
])("the tech stack of %j", async (files, wanted, unwanted) => {
  const text = (await drafted(files)).texts["docs/tech-stack.md"];
  expect(text).toContain(wanted);
  expect(text).not.toContain(unwanted);
});

test("no page is made that would be empty, or whose subject is covered", async () => {
  const { texts, passed } = await drafted({
    "src/a.js": "export {};\n",
    "docs/inner.md": "# System architecture\n",
    "CONTRIBUTING.md": `# Help\n\n## Running tests\n\n${"Run them often. ".repeat(12)}\n\n## Development\n\nSee the wiki.\n`,
  });
  expect(Object.keys(texts)).toEqual(["docs/decisions/README.md", "docs/README.md", "AGENTS.md"]);
  expect(Object.fromEntries(passed.map(({ title, why }) => [title, why]))).toEqual({
    Architecture: "docs/inner.md covers it",
    Testing: "CONTRIBUTING.md covers it",
    "Tech stack": "it would be empty",
    Development: "it would be empty",
  });
});

test.each([
  [
    "MkDocs",
    {
      "mkdocs.yml": "site_name: K\nnav:\n    - Home: index.md\n\n# Looks\ntheme: material\n",
      "docs/index.md": "# K\n",
    },
    "index.md\n    - Architecture: architecture.md\n",
  ],
  [
    "mdBook",
    { "book/book.toml": "[book]\n", "book/src/SUMMARY.md": "* [A](a.md)\n", "book/src/a.md": "# A\n" },
    "* [A](a.md)\n* [Architecture](architecture.md)\n",
  ],
  ["plain Markdown", { "doc/index.md": "# Docs" }, "# Docs\n\n- [Architecture](architecture.md)\n"],
])("new pages join the navigation of %s", async (_, site, wanted) => {
  const { edit, texts, root } = await drafted({ ...APP, ...site });
  expect(edit.text).toContain(wanted);
  writeTree(root, { ...texts, [edit.path]: edit.text });
  expect((await checkFolder([root], {})).findings).toEqual([]);
});

test("a navigation that is code gets advice, and a site that takes no Markdown is left alone", async () => {
  const config = 'export default { themeConfig: { sidebar: [{ text: "K", link: "/" }] } };';
  const vitepress = await drafted({ ...APP, "docs/.vitepress/config.js": config, "docs/index.md": "# K\n" });
  expect(vitepress.edit).toBeUndefined();
  expect(vitepress.advice).toMatch(/^Add these to the navigation in docs\/.vitepress\/config.js: architecture, /);
  const sphinx = await drafted({
    ...APP,
    "docs/conf.py": 'project = "K"\nextensions = []\n',
    "docs/index.rst": "K\n=\n",
  });
  expect(sphinx.texts).toHaveProperty(["dev-docs/README.md"]);
});

test("extras come on request, and the overview holds text as text", async () => {
  const files = { ...APP, "src/b.js": "// TODO: descale the element\n" };
  const { texts, overview } = await drafted(files, { extras: ["tasks", "overview"] });
  expect(texts["docs/tasks.md"]).toContain("| `descale the element` | `src/b.js:1` |");
  expect(overview.text).toContain("<code>/boil</code>");
  expect(overview.text).toContain("&lt;script&gt;water");
});

test("a template can be replaced, and a slip in one is placed", async () => {
  const templates = tempTree({ "testing.md": "# Checks\n\n{{test_frameworks}}\n\n## Gone\n\nText.\n\n{{themes}}\n" });
  expect((await drafted(APP, { templates })).texts["docs/testing.md"]).toMatch(/^# Checks\n\n\| For [^#]*$/);
  writeTree(templates, { "testing.md": "# Checks\n\n{{test_comands}}\n" });
  await expect(drafted(APP, { templates })).rejects.toThrow(
    /testing\.md:3: \{\{test_comands\}\} is no slot.*test_commands/,
  );
});

const said = (text, quote = 'app.post("/boil", boilWater);') => ({
  section: 1,
  text,
  citations: [{ path: "src/server.js", line: 1, quote }],
});

test("a model's statement is kept only if its quotes and names are in the code", async () => {
  const statements = [
    said("`boilWater` answers [x](y)."),
    said("It is invented.", "app.delete(everything)"),
    said("`freezeWater` answers."),
    { section: 1, text: "It cites nothing.", citations: [] },
    said("TODO: say more."),
  ];
  const model = await startModelServer(({ input, replies }) => {
    if (input.page.startsWith("# API")) return { status: 400, body: { error: { message: "no" } } };
    if (!input.page.startsWith("# Architecture")) return { statements: [], questions: [] };
    return replies.length > 0
      ? { statements, questions: ["Why boil twice?"] }
      : { lookups: [{ tool: "read", path: "src/server.js" }] };
  });
  onTestFinished(model.close);
  const { texts, dropped, unanswered, pages } = await drafted(APP, { model });
  expect(texts["docs/architecture.md"]).toContain(
    "## How it works\n\n- `boilWater` answers \\[x\\](y). (`src/server.js:3`)\n\n## ",
  );
  expect(texts["docs/architecture.md"]).toMatch(/## Open questions\n\n- Why boil twice\?\n$/);
  expect(dropped).toHaveLength(4);
  expect(pages[0].sources[0]).toBe("src/server.js");
  expect(unanswered).toEqual([expect.stringMatching(/^docs\/api\.md: /)]);
  expect(Object.keys(texts)).not.toContain("docs/api.md");
});

test("the command plans, writes pages that pass check with their manifest, and then has nothing to do", async () => {
  const root = tempTree({ ...APP, ".gitignore": "/docs/testing.md\n", "docs/testing.md": "mine" });
  const run = (...flags) => cli(["scaffold", root, ...flags], { env: { XDG_CACHE_HOME: tempTree() } });
  const state = () => Object.fromEntries(listFiles(root).map((file) => [file, readText(root, file)]));
  const before = state();
  expect((await run()).stdout).toMatch(/^Would write:\n {2}docs\/architecture.md/);
  expect(state()).toEqual(before);

  expect((await run("--write")).code).toBe(0);
  const after = state();
  expect(after).toMatchObject(before);
  expect(readText(root, "docs/testing.md")).toBe("mine");
  expect((await checkFolder([root], { level: "deep" })).findings.filter(({ path }) => !(path in before))).toEqual([]);
  const manifest = inspectManifest(loadWorkspace(path.join(root, ".docs-audit/config.toml")), "project-docs");
  expect(manifest.problems).toEqual([]);
  expect(after[".docs-audit/manifests/project-docs.toml"]).toContain(
    'applies_to = ["api"]\npaths = [\n  "src/server.js",',
  );

  expect((await run("--write")).stdout).toContain("No page to write.");
  expect(state()).toEqual(after);
  expect(await run("--with", "overveiw")).toMatchObject({ code: 2, stderr: expect.stringContaining("overview") });
});

test("nothing is written through a link that leaves the project", async () => {
  const [root, outside] = [tempTree(APP), tempTree()];
  for (const name of ["docs", "dev-docs", ".docs-audit"]) fs.symlinkSync(outside, path.join(root, name));
  const { stdout } = await cli(["scaffold", root, "--write"], { env: { XDG_CACHE_HOME: tempTree() } });
  expect(stdout).toContain("is a file or a link");
  expect(fs.readdirSync(outside)).toEqual([]);
});

test("a subject that another repository's docs cover for this code gets no page", async () => {
  const page = (id, repo) =>
    `[[pages]]\nid = "${id}"\ntitle = "A"\npath = "${id}.md"\n[[sources]]\nrepo = "${repo}"\napplies_to = ["${id}"]\npaths = ["src"]\n`;
  const top = tempTree({
    "audit/config.toml": ["app", "site", "other"].map((name) => `[repos.${name}]\npath = "../${name}"\n`).join(""),
    "audit/manifests/site.toml": `docs_repo = "site"\n${page("configuration", "app")}${page("architecture", "other")}`,
    "site/configuration.md": "# Configuration\n",
    "site/architecture.md": "# Architecture\n",
  });
  writeTree(path.join(top, "app"), APP);
  const { stdout } = await cli(["scaffold", "../app"], { cwd: path.join(top, "audit") });
  expect(stdout).toContain("Configuration: configuration.md of site covers it");
  expect(stdout).toContain("docs/architecture.md");
});

test("a site at the root of the repository gets its pages in docs, and in its menu", async () => {
  const menu = "* [Help](/docs/help.md)\n  * [More](/docs/help.md#more)\n";
  const { texts, edit } = await drafted({
    ...APP,
    "index.html": "<script>window.$docsify = { loadSidebar: 'site/menu.md' }</script>",
    "site/menu.md": menu,
    "docs/help.md": "# Help\n\n## More\n",
  });
  expect(Object.keys(texts)).not.toContain("docs/README.md");
  expect(edit.text).toContain(`${menu}* [Architecture](docs/architecture.md)\n`);
});

test("nothing is drafted where git ignores it, or over the address of the docs' first page", async () => {
  const ignoring = await drafted({ ...APP, ".gitignore": "AGENTS.md\n/docs\n" });
  expect(ignoring.folder).toBe("dev-docs");
  expect(ignoring.passed).toContainEqual({ title: "Notes for agents", why: "git ignores it" });
  const { passed } = await drafted({ ...APP, "docs/intro.md": "---\nslug: /\n---\n\n# Welcome\n" });
  expect(passed).toContainEqual(expect.objectContaining({ title: "Docs index", page: "docs/intro.md" }));
});
