import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { Listings } from "../../src/diff/stale/listings.js";
import { commit, git } from "../support/files.js";
import { CLIENT, checkout, PROJECT, placesOf } from "./support.js";

async function reviewOf(files, file, from, to) {
  const repo = checkout(files);
  repo.replace(file, from, to);
  return repo.review();
}

test("a rule that fails blocks the verdict, and the others still report", async () => {
  const spy = vi.spyOn(Listings.prototype, "pagesWith").mockImplementation(() => {
    throw new Error("no luck");
  });
  onTestFinished(() => spy.mockRestore());
  const repo = checkout({ ...PROJECT, "a.md": "[b](b.md)\n", "b.md": "# B\n" });
  repo.replace("src/client.py", "    pool_size=10,\n", "");
  repo.remove("b.md");
  const review = await repo.review();
  expect(placesOf(review)).toContain("broken-link a.md:1");
  expect(review).toMatchObject({ complete: false, verdict: expect.stringMatching(/blocked|request_changes/) });
  expect(review.not_verified.join()).toContain("it failed (no luck)");
});

test.each([
  ["a removed option", "    pool_size=10,\n", "", "removed-entry docs/options.md:11", "pool_size=10,", undefined],
  [
    "a renamed one",
    "pool_size",
    "pool_limit",
    "removed-entry docs/options.md:11",
    "pool_limit=10,",
    { from: "pool_size", to: "pool_limit" },
  ],
  [
    "another default",
    "max_retries=3",
    "max_retries=5",
    "wrong-default docs/options.md:8",
    "max_retries=5,",
    { from: "3", to: "5" },
  ],
  [
    "a new member",
    "pool_size=10,",
    "pool_size=10,\n    keep_alive=False,",
    "undocumented-name docs/options.md:11",
    "keep_alive=False,",
    undefined,
  ],
])("%s is reported once, at the docs line, with the changed code", async (_, from, to, place, quote, replacement) => {
  const review = await reviewOf(PROJECT, "src/client.py", from, to);
  expect(placesOf(review)).toEqual([place]);
  expect(review.findings[0].evidence).toMatchObject([{ path: "src/client.py", quote }]);
  expect(review.findings[0].replacement).toEqual(replacement);
});

test("what was wrong before the change is not reported", async () => {
  const wrong = PROJECT["docs/options.md"]
    .replace("`3`", "`7`")
    .replace(/.*verify_tls.*\n/, "| `old_mode` | | Gone |\n");
  const repo = checkout({ ...PROJECT, "docs/options.md": `${wrong}\n[Lost](lost.md)\n` });
  repo.replace("src/client.py", "max_retries=3", "max_retries=5");
  repo.replace("docs/options.md", "# Connecting", "# How to connect\n\nRead on.");
  expect(placesOf(await repo.review())).toEqual([]);
  git(repo.root, "mv", "docs/options.md", "docs/settings.md");
  repo.replace("README.md", "options.md", "settings.md");
  expect(placesOf(await repo.review())).toEqual([]);
});

test("a change that brings its docs along, or only moves code, is clean", async () => {
  const repo = checkout({ ...PROJECT, "CHANGELOG.md": "## 1.0\n\n- Add `pool_size`.\n" });
  repo.write({ "src/client.py": "from .net import connect\n", "src/net.py": CLIENT });
  expect(placesOf(await repo.review())).toEqual([]);
  repo.replace("src/net.py", "pool_size", "pool_limit");
  repo.replace("docs/options.md", "pool_size", "pool_limit");
  repo.replace("README.md", "# Kettle", "# Kettle\n\n`pool_size` was renamed to `pool_limit`.");
  expect(placesOf(await repo.review())).toEqual([]);
});

test.each([
  [
    "an export",
    "lib/index.js",
    "export function boilWater() {}\nexport function pour() {}\n",
    "boilWater",
    "heatWater",
    "Call `boilWater()` first.",
  ],
  [
    "a flag",
    "cmd/main.go",
    'package main\n\nvar dry = flag.Bool("dry-run", false, "")\n',
    "dry-run",
    "check",
    "```sh\nkettle --dry-run\n```",
  ],
  [
    "a variable",
    "app.py",
    'import os\nHOME = os.environ.get("KETTLE_HOME")\n',
    "KETTLE_HOME",
    "KETTLE_DIR",
    "Set KETTLE_HOME to a folder.",
  ],
])("%s that prose or a sample gives is reported when it is renamed", async (_, file, code, from, to, text) => {
  const { findings } = await reviewOf({ [file]: code, "README.md": `# Kettle\n\n${text}\n` }, file, from, to);
  expect(findings).toMatchObject([{ rule: "removed-entry", path: "README.md", message: expect.stringContaining(to) }]);
});

test.each([
  ["a constant", "const DEFAULT_PORT = 8080;\n", "The `port` option defaults to `8080`."],
  ["a fallback", "export const listen = (options) => serve(options.port ?? 8080);\n", "Set `port` (default: 8080)."],
  ["a comment in a sample", "export function listen({ port = 8080 }) {}\n", "```yaml\n# Default: 8080\nport: 80\n```"],
])("a default is followed through %s", async (_, code, text) => {
  const review = await reviewOf({ "lib/a.js": code, "README.md": `# Kettle\n\n${text}\n` }, "lib/a.js", "8080", "9090");
  expect(review.findings).toMatchObject([{ rule: "wrong-default", replacement: { from: "8080", to: "9090" } }]);
});

test("a value that one caller passes, or one that is only written another way, is no new default", async () => {
  const files = { ...PROJECT, "src/job.py": "def work():\n    connect(host, max_retries=3)\n" };
  expect(placesOf(await reviewOf(files, "src/job.py", "=3", "=9"))).toEqual([]);
  expect(placesOf(await reviewOf(files, "src/client.py", "=30", "=30.0"))).toEqual([]);
});

test("options that a macro declares are known by the shape of their lines", async () => {
  const names = ["max_width", "hard_tabs", "tab_spaces", "debug", "indent_style", "wrap_comments"];
  const files = {
    "src/config.rs": `settings! {\n${names.map((name) => `    ${name}: Kind, "Text";\n`).join("")}}\nfn debug() {}\n`,
    "README.md": `# Settings\n\n${names.map((name) => `## \`${name}\`\n\nText.\n`).join("\n")}`,
  };
  const withNew = (line) => reviewOf(files, "src/config.rs", "    debug:", `${line}\n    debug:`);
  expect((await withNew('    use_color: Kind, "Text";')).findings).toMatchObject([
    { tier: "list", names: ["use_color"] },
  ]);
  expect((await withNew('    // Internal.\n    use_color: Kind, "Text";')).findings).toEqual([]);
  const removed = await reviewOf(files, "src/config.rs", '    debug: Kind, "Text";\n', "");
  expect(placesOf(removed)).toEqual(["removed-entry README.md:15"]);
});

test("links that a change breaks are found in the reviewed revision, whatever is on disk", async () => {
  const repo = checkout();
  repo.replace("docs/options.md", "## Options", "## Settings");
  const renamed = commit(repo.root);
  repo.remove("docs/options.md");
  const deleted = await repo.review();
  expect(placesOf(deleted)).toEqual(["broken-link README.md:3"]);
  expect(deleted.findings[0].evidence[0].path).toBe("docs/options.md");
  const { findings } = await repo.review({ commit: renamed });
  expect(findings).toMatchObject([{ rule: "broken-anchor", path: "README.md", evidence: [{ quote: "## Options" }] }]);
});

function withDocsRepo(visibility) {
  const repo = checkout(
    { "src/client.py": CLIENT },
    {
      "site/guide.md": `${PROJECT["docs/options.md"]}\nSee https://github.com/acme/app/blob/main/src/client.py.\n`,
      "audit/config.toml": `[repos.app]\npath = "../app"\n[repos.site]\npath = "../site"\nvisibility = "${visibility}"\n`,
    },
  );
  return { repo, review: () => repo.review({ config: path.join(repo.top, "audit/config.toml") }) };
}

test("docs in another repository of the workspace go stale too", async () => {
  const { repo, review } = withDocsRepo("public");
  git(repo.root, "mv", "src/client.py", "src/net.py");
  repo.replace("src/net.py", "max_retries=3", "max_retries=5");
  expect((await review()).findings).toMatchObject([
    { rule: "wrong-default", repo: "site", path: "guide.md", line: 8, evidence: [{ repo: "app", path: "src/net.py" }] },
    { rule: "missing-path", repo: "site", line: 13, replacement: { from: "src/client.py", to: "src/net.py" } },
  ]);
});

test("a private docs repository is neither quoted nor shown to the model", async () => {
  const { repo, review } = withDocsRepo("private");
  const lookups = [{ tool: "search", query: "How often", in: "docs" }];
  const model = await repo.useModel(({ replies }) => (replies.length > 0 ? { faults: [] } : { lookups }));
  repo.replace("src/client.py", "max_retries=3", "max_retries=5");
  const result = await review();
  expect(result.findings).toMatchObject([{ repo: "site", path: "", names: ["max_retries"] }]);
  expect(JSON.stringify([result, model.requests.map(({ body }) => body)])).not.toMatch(/guide\.md|often to try/);
});

test("a sample shows the defaults when its other keys have theirs", async () => {
  const code = 'const DEFAULTS = {\n  maxDepth: 3,\n  baseUrl: "/",\n  pageSize: 20,\n  useCache: true,\n};\n';
  const pageWith = (others) => ({
    "lib/a.js": code,
    "README.md": `# Set-up\n\n\`\`\`toml\nmax_depth = 3\n${others}\n\`\`\`\n`,
  });
  const review = (others) => reviewOf(pageWith(others), "lib/a.js", "maxDepth: 3", "maxDepth: 5");
  expect(placesOf(await review('base_url = "/"\npage_size = 20\nuse_cache = true'))).toEqual([
    "wrong-default README.md:4",
  ]);
  expect(placesOf(await review('base_url = "/blog"\npage_size = 5\nuse_cache = true'))).toEqual([]);
});

test.each([
  ["a list", "SKIPPED_TAGS = []\n", "[]", '["pre"]', "## `SKIPPED_TAGS`\n\nDefault: `[]`"],
  [
    "a wrapped item",
    "opts = dict(\n  eager=False,\n)\n",
    "False",
    "True",
    "- `eager` Whether `on_ready` fires at once. The default\n  is `False`.",
  ],
  [
    "a marked choice",
    'mode = opts.get("on_error") or "skip"\n',
    '"skip"',
    '"stop"',
    "- `on_error`\n  - `skip` (default)\n  - `stop`",
  ],
  [
    "a signature",
    "def open(path=None, lazy=False, size=8): ...\n",
    "False",
    "True",
    "## `open(path=None, lazy=False, size=8)`",
  ],
])("a default is found in %s", async (_, code, from, to, text) => {
  const review = await reviewOf({ "lib/a.py": code, "README.md": `# Kettle\n\n${text}\n` }, "lib/a.py", from, to);
  expect(review.findings).toMatchObject([{ rule: "wrong-default" }]);
});

test("a new variable belongs to the list of those with its prefix", async () => {
  const list = ["HOME", "PORT", "USER"].map((name) => `    KETTLE_${name}    Sets it\n`).join("");
  const files = { "cmd/main.go": "package main\n\nfunc main() {\n}\n", "README.md": `# Kettle\n\n${list}` };
  const adding = (line) => reviewOf(files, "cmd/main.go", "}", `\t${line}\n}`);
  expect((await adding('run(os.Getenv("KETTLE_QUIET"))')).findings).toMatchObject([{ names: ["KETTLE_QUIET"] }]);
  expect((await adding('os.Setenv("KETTLE_CHILD", "1")')).findings).toEqual([]);
});

test("a flag is gone with its string, although a variable keeps its words", async () => {
  const code = 'fn main() {\n    cli.long("base-path");\n    let base_path = cwd();\n}\n';
  const files = { "src/main.rs": code, "README.md": "# Kettle\n\nRun `kettle --base-path here`.\n" };
  expect(placesOf(await reviewOf(files, "src/main.rs", '    cli.long("base-path");\n', ""))).toEqual([
    "removed-entry README.md:3",
  ]);
});

test("a list that loses one of its two copies loses no member", async () => {
  const names = ["loaded", "total", "progress", "bytes", "rate", "upload"];
  const type = `export interface Event {\n${names.map((name) => `  ${name}: number;\n`).join("")}}\n`;
  const files = { "a.d.ts": type, "b.d.ts": type, "README.md": names.map((name) => `- \`${name}\`: Text.\n`).join("") };
  expect(placesOf(await reviewOf(files, "a.d.ts", type, 'export * from "./b";\n'))).toEqual([]);
});

test("a workspace inside the repository keeps no name alive", async () => {
  const manifest = 'docs_repo = "app"\nkeywords = ["pool_size"]\n';
  const own = {
    "config.toml": '[repos.app]\npath = "."\n',
    "manifests/a.toml": manifest,
    "state/findings/a.json": "{}",
  };
  const repo = checkout({ ...PROJECT, ...own, "README.md": "# Kettle\n\nSet `pool_size` with care.\n" });
  commit(repo.root, {
    "src/client.py": CLIENT.replace("pool_size", "pool_limit"),
    "state/findings/a.json": '{"names": ["pool_size"]}',
  });
  expect(placesOf(await repo.review({ commit: "HEAD" }))).toContain("removed-entry README.md:3");
});
