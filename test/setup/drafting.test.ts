import path from "node:path";
import { describe, expect, test } from "vitest";
import { init } from "../../src/setup/init.js";
import { tempTree } from "../support/files.js";
import { feature, manifestsIn, mappingOf } from "./support.js";

/** The workspace that `init` makes of a project named "lamp". */
async function drafted(files) {
  const top = tempTree(Object.fromEntries(Object.entries(files).map(([name, text]) => [`lamp/${name}`, text])));
  return (await init(path.join(top, "lamp"), [], () => {})).workspace.root;
}

const python = (...names) => names.map((name) => `def ${name}():\n    pass\n`).join("\n");
const spans = (...names) => `# A page\n\n${names.map((name) => `- \`${name}\`\n`).join("")}`;
const numbered = (prefix, count) => Array.from({ length: count }, (_, at) => `${prefix}_no${at}`);

describe("a page is mapped to", () => {
  test.each([
    [
      "the one file of its name that defines most of it",
      ["docs/retries.md", spans("delay", "attempts")],
      { "http/retry.py": python("delay", "attempts"), "db/retry.py": python("delay") },
      ["http/retry.py"],
    ],
    [
      "a file in the folder of its name",
      ["docs/retry.md", spans("max_delay", ...numbered("other", 3))],
      { "src/retry/options.py": python("max_delay"), "src/retry/clock.py": python("now") },
      ["src/retry/options.py"],
    ],
    [
      "the file that defines its title",
      ["docs/page.md", `# \`ColorWheel\`\n\n${spans(...numbered("other", 3))}`],
      { "src/colors.py": "class ColorWheel:\n    pass\n" },
      ["src/colors.py"],
    ],
    [
      "the definition in each language, and not to a caller",
      ["docs/page.md", spans("dim_to", "fade_out")],
      {
        "py/core.py": python("dim_to", "fade_out"),
        "py/user.py": "dim_to()\nfade_out()\n",
        "js/core.js": "export function dimTo() {}\nexport function fadeOut() {}\n",
      },
      ["js/core.js", "py/core.py"],
    ],
    [
      "the file that declares its flags",
      ["docs/page.md", "# Use\n\n```\n--port\n--host\n```\n"],
      { "cmd.go": 'package main\nfunc main() {\n\tflag.Int("port", 1, "")\n\tflag.String("host", "", "")\n}\n' },
      ["cmd.go"],
    ],
    [
      "the file that declares the keys of its config sample",
      ["docs/page.md", "# Set up\n\n```yaml\nport: 1\nhost: a\nuser: b\n```\n"],
      { "values.yaml": "port: 80\nhost: b\nuser: c\n" },
      ["values.yaml"],
    ],
    [
      "the module that it prints",
      ["docs/page.rst", "API\n###\n\n.. automodule:: lamp.wick\n   :members:\n"],
      { "src/lamp/wick.py": python("trim"), "src/lamp/oil.py": python("fill") },
      ["src/lamp/wick.py"],
    ],
  ])("%s", async (_, [page, text], code, expected) => {
    expect(mappingOf(await drafted({ [page]: text, ...code }))[page].sort()).toEqual(expected);
  });
});

describe("a page is audited with no mapping when all that ties it to a file is", () => {
  test.each([
    ["one common word", "docs/page.md", spans("close", "other"), { "src/file.py": python("close") }],
    ["the file's name", "docs/testing.md", spans("testing", "pytest"), { "src/testing.py": python("testing") }],
    ["the project's name", "docs/lamp.md", spans("lamp", "run"), { "src/lamp.py": python("lamp", "run") }],
    ["a brand", "docs/page.md", "# Use\n\nIn JavaScript, `x`.\n", { "src/a.py": "class JavaScript:\n    pass\n" }],
    ["one name of many", "docs/page.md", spans(...numbered("name", 5)), { "src/a.py": python("name_no1") }],
    ["a comment", "docs/page.md", spans("dim_to", "fade_out"), { "src/a.py": '# "dim_to", "fade_out"\nx = 1\n' }],
  ])("%s", async (_, page, text, code) => {
    expect(mappingOf(await drafted({ [page]: text, ...code }))).toEqual({ [page]: [] });
  });

  test("a name that the whole site uses", async () => {
    const pages = numbered("docs/page", 9).map((page) => [`${page}.md`, spans("open_lamp")]);
    const root = await drafted({ ...Object.fromEntries(pages), "src/a.py": python("open_lamp") });
    expect(Object.values(mappingOf(root))).toEqual(pages.map(() => []));
  });
});

describe("which pages are user docs", () => {
  const call = "\n\nCall `start_queue(size)`.\n";

  test("none that is about the project, by its path, its title or its links", async () => {
    const links = numbered("site", 12).map((site) => `- [\`${site}\`](https://example.org/${site}) uses it.\n`);
    const root = await drafted({
      ...feature("queue"),
      "docs/release.md": `# Release${call}`,
      "docs/users.md": `# Users${call}`,
      "docs/RELEASE_CHECKLIST.md": `# Steps${call}`,
      "docs/showcase/one.md": `# One${call}`,
      "docs/contributing/tests.md": `# Tests${call}`,
      "docs/ship.rst": `Making a release\n################${call}`,
      "docs/friends.md": `# Friends\n\n${links.join("")}`,
      "docs/handlers.md": `# Handlers\n\n${links.join("").replaceAll(".org/", ".org/lamp/blob/main/")}`,
      "docs/5.0-Upgrade.md": `# Five${call}`,
      "docs/saved.md": `# Docs audit\n\n**3 new findings**${call}`,
    });
    expect(Object.keys(mappingOf(root))).toEqual([
      "docs/handlers.md",
      "docs/queue.md",
      "docs/release.md",
      "docs/users.md",
    ]);
    expect(manifestsIn(root).docs.skip_paths).toEqual(["docs/friends.md", "docs/saved.md", "docs/ship.rst"]);
  });

  test("man pages that are written by hand, AsciiDoc, and Sphinx's text files", async () => {
    const man = ".TH LAMP 1\n.SH OPTIONS\n.TP\n\\-\\-dim\\-level\n";
    const root = await drafted({
      "man/man1/lamp.1": man,
      "man/man1/made.1": `.\\" Automatically generated by a tool\n${man}`,
      "lib/data.1": "no man page\n",
      "docs/conf.py": 'source_suffix = ".txt"\n',
      "docs/usage.txt": `Usage\n=====${call}`,
      "docs/requirements.txt": "sphinx\n",
      "docs/guide.adoc": `= Guide${call}`,
      "cli.py": 'parser.add_argument("--dim-level")\n',
    });
    expect(mappingOf(root)).toEqual({ "docs/guide.adoc": [], "docs/usage.txt": [], "man/man1/lamp.1": ["cli.py"] });
    expect(manifestsIn(root).docs.pages.map(({ title }) => title)).toEqual(["Guide", "Usage", "LAMP"]);
  });

  test("an OpenAPI description, where there is no other page", async () => {
    const root = await drafted({ "openapi.yaml": "openapi: 3.1.0\npaths: {}\n", "app.py": python("serve") });
    expect(Object.keys(mappingOf(root))).toEqual(["openapi.yaml"]);
  });
});
