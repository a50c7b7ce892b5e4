import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { checkFolder } from "../../src/checks/check-folder.js";
import { tempTree } from "../support/files.js";
import { expectMarked, label } from "./support.js";

const deep = { level: "deep" };
const sample = (language, text) => `Sample:\n\n\`\`\`${language}\n${text}\n\`\`\`\n`;
const prose = (seed) => Array.from({ length: 60 }, (_, at) => `w${(at * seed) % 997}`).join(" ");

test("missing-path asks whose project a path is in", () =>
  expectMarked({
    "mkdocs.yml": "site_name: Kettle\n",
    "docs/index.md": "Routes go in `src/routes.ts`.\n",
    "docs/contributing.md":
      "Routes are in `src/routes.ts`. ⟵ missing-path\n\nThe old `src/old.ts` was removed.\n\nStart at `src/util/a.ts:3`.\n",
    "README.md": "It reads `./kettle.json`.\n",
    "CHANGELOG.md": "Changed `src/gone.ts`.\n",
    "AGENTS.md": "Helpers are under `src/helpers/`. ⟵ missing-path\n",
    "src/a.ts": "",
    "packages/x/src/util/a.ts": "",
  }));

test("missing-script follows cd, programs of dependencies and Makefile variables", () =>
  expectMarked({
    "package.json":
      '{ "name": "kettle", "scripts": { "build": "x" }, "devDependencies": { "vitest": "1", "typescript": "5" } }',
    "web/package.json": '{ "scripts": { "dev": "x" } }',
    Makefile: "TOOLS = lint vet\n$(TOOLS): ; @true\n",
    "README.md": `\`\`\`sh
pnpm vitest && yarn tsc && make vet
npm test ⟵ missing-script
npm run maybe --if-present
npm --prefix web run build ⟵ missing-script
(cd web && npm run dev)
npm run build
cd elsewhere
npm run anything
\`\`\`

\`\`\`console
$ make fmt ⟵ missing-script
make target is up to date
\`\`\`

Run \`npm install kettle\`, then \`npm run mine\`.
`,
  }));

test("version-mismatch", () =>
  expectMarked({
    "package.json": '{ "name": "kettle", "version": "3.1.0", "engines": { "node": "^20.9 || >=22" } }',
    "py/pyproject.toml": '[project]\nname = "urn"\nversion = "2.0.0"\nrequires-python = ">=3.10,<4"\n',
    "rs/Cargo.toml": '[package]\nname = "pot"\nversion = "0.4.2"\n',
    "README.md": `Kettle requires Node.js 20 or later.

It needs Node 18+. ⟵ version-mismatch

If you use workers, Node.js 22 is required.

\`\`\`sh
npm i kettle@3 && npm i kettle@^3.0.0 && npm i other@1.0.0
npm i kettle@2.9.0 ⟵ version-mismatch
pip install urn==1.0 ⟵ version-mismatch
\`\`\`

\`\`\`toml
pot = "0.4"
\`\`\`

\`\`\`toml
pot = { version = "0.3" } ⟵ version-mismatch
\`\`\`
`,
    "py/README.md": "Requires Python 3.9+. ⟵ version-mismatch\n",
    "MIGRATING.md": "Version 2 requires Node.js 14.\n",
  }));

test("version-mismatch lets a page say which release was the last for an older runtime", () =>
  expectMarked({
    "pyproject.toml": '[project]\nrequires-python = ">=3.9"\n',
    "README.md":
      "# Kettle\n\nKettle supports Python 3.9, and Python 3.7 by a patch.\n\nThe last release that supports Python 3.6 is 2.0.\n",
  }));

test("invalid-sample reads samples as they are meant", () =>
  expectMarked({
    "README.md": [
      sample("json", '// settings\n{ "a": "http://x", /* b */ "c": 1, }'),
      sample("json", '"a": 1,\n"b": { "c": 2 },'),
      sample("json", '{ "a": 1 }\n{ "a": 2 }'),
      sample("json", '{ "a": <id>, ... }'),
      sample("yaml", "a: 1\na: !Ref b\n---\nc: *elsewhere"),
      sample("yaml", "a: {{ .Name }}-x"),
      sample("toml", "a = 1\na = 2"),
      "This is invalid:\n\n```json\n{ a }\n```\n",
      sample("json", '{ "a": 1 }\n{ "first": 1,\n  "a": [1, 2,] ⟵ invalid-sample\n}'),
      sample("json", '{ "a": 1 }\n} ⟵ invalid-sample'),
      sample("yaml", "a:\n  b: 1\n c: 2 ⟵ invalid-sample"),
      sample("toml", "a = 1\nb = yes ⟵ invalid-sample"),
    ].join("\n"),
  }));

test("a malformed page is a finding, and the rest of it and of the site is still checked", async () => {
  await expectMarked({
    "a.mdx": "<Tabs> ⟵ malformed-page\n  <Tab>\n    [a](gone.md) ⟵ broken-link\n  </Tab>\n",
    "b.mdx": "Maths is fine: $\\frac{a}{\\b}$.\n\n## Ids too {#own}\n\n[a](#own)\n",
    "c.md": "---\ntitle: A\ntitle: B ⟵ front-matter\n---\n[a](gone.md) ⟵ broken-link\n",
    "d.md": "--- ⟵ front-matter\ntitle: A\n\nText.\n",
    "e.md": "```sh ⟵ malformed-page\nboil\n\n## Next\n\nText.\n",
    "f.md": "\0\0\0 ⟵ malformed-page",
    "g.md": "---\nA rule above and below.\n---\n\nText.\n",
  });
});

test("placeholder lets finished text about placeholders pass", () =>
  expectMarked({
    "README.md": `Build a TODO list, as in TODO.md. They said "the price is TBD".

TODO: write this. ⟵ placeholder

Coming soon! ⟵ placeholder

<!-- TODO: not shown -->

| Release | Date | End |
|-|-|-|
| 1 | 2024-01-01 | TBD |
`,
  }));

test("glossary-term", () =>
  expectMarked({
    "config.toml": '[checks.glossary]\nGitHub = []\n"Node.js" = []\nemail = ["e-mail"]\n',
    "README.md": `Email us on GitHub, at github.com/kettle or with \`github\`.
Use Git Hub. ⟵ glossary-term
Use NodeJS. ⟵ glossary-term
Send an E-mail. ⟵ glossary-term
`,
  }));

test("duplicate-section reports a passage once, and not parallel entries, translations or mirrored folders", async () => {
  const { findings } = await expectMarked(
    {
      "a.md": `## Setup\n\n${prose(3)}\n\n## onOpen\n\nonOpen ${prose(5)}\n\n## onClose\n\nonClose ${prose(5)}\n`,
      "b.md": `## Install ⟵ duplicate-section\n\n${prose(3).replace("w30 w33", "other words")}\n`,
      "c.md": `## Setup\n\n${prose(3)}\n`,
      "d.md": `## Setup\n\n${prose(3).slice(0, 150)} ${prose(7).slice(120)}\n`,
      "de/a.md": `## Setup\n\n${prose(3)}\n`,
      ...Object.fromEntries(
        ["latest", "next"].flatMap((folder) => [11, 13, 17].map((seed) => [`${folder}/${seed}.md`, prose(seed)])),
      ),
    },
    deep,
  );
  expect(findings[0].evidence.map((cited) => cited.path)).toEqual(["a.md", "c.md"]);
});

test("style and lifecycle rules wait for the deep level", async () => {
  const files = {
    "README.md": "## A\n\n``` ⟵ fence-language\nx\n```\n\n#### B ⟵ heading-level\n\n```\ny\n```\n\n    indented\n",
    "stub.md": "# Stub ⟵ near-empty-page\n",
    "api.md": "---\nopenapi: GET /users\n---\n",
    "tmp-2.md": `${prose(3)} ⟵ scratch-file\n`,
    "temperature.md": prose(5),
    "plans/done.md": `Status: complete ⟵ finished-plan\n\n${prose(7)}\n`,
    "plans/open.md": `- [x] a\n- [x] b\n- [x] c\n- [ ] ${prose(11)}\n`,
  };
  await expectMarked(files, deep);
  await expectMarked(
    Object.fromEntries(Object.entries(files).map(([file, text]) => [file, text.replace(/ ⟵.*/g, "")])),
  );
});

test("agent-file-copy accepts an import and a symlink", async () => {
  const root = tempTree({
    "AGENTS.md": prose(3),
    "CLAUDE.md": "@AGENTS.md\n",
    "a/AGENTS.md": prose(3),
    "a/GEMINI.md": `Also this.\n\n${prose(3)}`,
  });
  fs.symlinkSync("AGENTS.md", path.join(root, "GEMINI.md"));
  expect((await checkFolder([root], {})).findings.map(label)).toEqual(["agent-file-copy a/GEMINI.md:1"]);
});

test("comments turn rules off and re-grade them", async () => {
  const { findings } = await expectMarked({
    "README.md": `<!-- docs-audit-severity broken-link low -->
<!-- docs-audit-disable-next-line broken-link -- it is made at release -->

[a](gone.md)
[b](gone.md) ⟵ broken-link
[c](gone.md) <!-- docs-audit-disable-line -->

<!-- docs-audit-disable broken-link, placeholder -->

[d](gone.md) [e](#gone) ⟵ broken-anchor

<!-- docs-audit-enable broken-link -->

[f](gone.md) TODO: x ⟵ broken-link

<!-- docs-audit-disable-next-line -->
\`\`\`json
{
  a
}
\`\`\`

<!-- docs-audit-disable broken-lnk --> ⟵ malformed-page
`,
    "docs/a.mdx": "---\ntitle: A\n---\n{/* docs-audit-disable orphan-page */}\n\nText.\n",
    "b.md": "[a](gone.md)\n\n<!-- docs-audit-disable-file -->\n",
  });
  expect(findings.filter(({ rule }) => rule === "broken-link").map(({ severity }) => severity)).toEqual(["low", "low"]);
  expect(findings.at(-1).message).toContain('Did you mean "broken-link"?');
});
