import { expect, test } from "vitest";
import { check, expectMarked, label } from "./support.js";

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const TOKEN = `ghp_${"a1".repeat(18)}`;

test("a form of link that nearly always fails is not checked, but a lost source file is reported", () =>
  expectMarked({
    ...Object.fromEntries(times(8, (at) => [`book/p${at}.md`, `[next](p${at + 1}.htm) ⟵ not-checked\n`])),
    ...Object.fromEntries(times(8, (at) => [`notes/p${at}.md`, `[next](gone${at}.md) ⟵ broken-link\n`])),
    "README.md": "[one](p1.htm) ⟵ broken-link\n",
  }));

test("a site that cannot be read fails alone", async () => {
  const { findings, notChecked, summary } = await check({
    "a/_config.yml": `exclude: ["${"x".repeat(70_000)}"]\n`,
    "a/index.md": "[a](gone.md)\n",
    "b/_config.yml": "title: Kettle\n",
    "b/index.md": "[a](gone.md)\n",
  });
  expect(findings.map(label)).toEqual(["broken-link b/index.md:1"]);
  expect(notChecked.map(label)).toContain("broken-link a/index.md:1");
  expect(summary.skipped).toEqual([{ rule: "broken-nav", why: expect.stringContaining("it failed on a/_config.yml") }]);
});

test.each(["[#, #]", "[...#, ...#]", "{ a: #, b: # }"])("a config that doubles itself as %s is not walked", (twice) => {
  const constants = times(60, (at) => `const v${at + 1} = ${twice.replaceAll("#", `v${at}`)};`).join("\n");
  return expectMarked({
    ".vitepress/config.mjs": `const v0 = [1]; ⟵ not-checked\n${constants}\nexport default { themeConfig: { sidebar: v60 } };`,
    "index.md": "[a](gone.md) ⟵ broken-link\n",
  });
});

test("no finding repeats a credential", async () => {
  const words = times(40, (at) => `word${at}`).join(" ");
  const outcome = await check(
    {
      "package.json": `{ "engines": { "node": ">=20" }, "config": "${TOKEN}" }`,
      "README.md": `Requires Node 18+.\n\n[a](gone.md?token=${TOKEN}) [b](b.md?key=${TOKEN}#no) [c](/${TOKEN})\n`,
      "a.md": `## Use ${TOKEN}\n\n${words}\n`,
      "b.md": `## Use ${TOKEN}\n\n${words}\n`,
    },
    { level: "deep" },
  );
  const rules = ["version-mismatch", "broken-link", "broken-anchor", "duplicate-section"];
  expect(outcome.findings.map(({ rule }) => rule)).toEqual(expect.arrayContaining(rules));
  expect(JSON.stringify(outcome)).not.toContain("ghp_");
});

test("Jekyll: a collection named pages, its pictures, a draft without a date, and front matter", () =>
  expectMarked({
    "_config.yml": "baseurl: ''\ncollections:\n  pages: { output: true, permalink: '/:path/' }\n",
    "_drafts/wip.md": "---\ntitle: A\n---\n",
    "_pages/care/lid.png": "",
    "_pages/care.md": `---
title: Daily care
image: /care/spout.png ⟵ broken-link
---
# {{ page.title }}

[a](/care/#daily-care) ![b](lid.png) {% issue 1 %}
[c](/repairs/) ⟵ broken-link
[d](#weekly-care) ⟵ broken-anchor
`,
  }));

test("Docsify: a config in a script, embeds, the cover and escaped headings", () =>
  expectMarked({
    "docs/index.html": '<script src="app/config.js"></script><script src="docsify.js"></script>',
    "docs/app/config.js": "window.$docsify = { loadSidebar: '.menu/side.md', homepage: 'https://example.com/a.md' };",
    "docs/.menu/side.md": "- [Home](README.md)\n- [Care](care.md)\n- [Gone](gone.md) ⟵ broken-nav\n",
    "docs/_coverpage.md": "![color](#ffffff)\n",
    "docs/part.md": "## Lid\n\nIt has a hinge.\n",
    "docs/a.js": "/// [boil]\nboil();\n/// [boil]\n",
    "docs/care.md": `## Wash & dry

[a](part.md ':include') [b](#lid) [c](#wash-amp-dry) [d](a.js ':include :fragment=boil')
[e](#spout) ⟵ broken-anchor
[f](a.js ':include :fragment=pour') ⟵ broken-link
[g](gone.md ':include') ⟵ broken-link
`,
  }));

test("a Docsify sidebar without its config is not read as on GitHub", () =>
  expectMarked({
    "docs/_sidebar.md": "[a](/care.md) ⟵ not-checked\n[b](/gone.md) ⟵ broken-link\n",
    "docs/care.md": "Use vinegar.\n",
  }));

test("Sphinx: a label of the site's own family is not left to intersphinx, and a source file is not served", () =>
  expectMarked({
    "README.rst": "Kettle\n",
    "docs/conf.py": 'project = "K"\nintersphinx_mapping = {"python": ("https://example.com", None)}\n',
    "docs/genindex.rst": "Index\n=====\n",
    "docs/index.rst": `.. _conf-heat:
.. _conf-timer:

:ref:\`conf-whistle\` ⟵ broken-anchor
:ref:\`asyncio-streams\` ⟵ not-checked
\`a <../README.rst>\`_ ⟵ broken-link
\`b <index.rst>\`_ ⟵ broken-link
`,
  }));

test("Antora: hidden pages, Markdown files, and a slip beside an extension", () =>
  expectMarked({
    "antora.yml": "name: k ⟵ not-checked\next: { collector: {} }\n",
    "modules/ROOT/pages/_wip.adoc": "= Draft\n",
    "modules/ROOT/pages/descaling.adoc": `= Descaling

xref:_wip.adoc[] ⟵ broken-link
link:../../../README.md[] ⟵ broken-link
xref:descalling.adoc[] ⟵ broken-link
xref:api.adoc[] ⟵ not-checked
`,
  }));

test("empty-section passes statements, outlines and the headings of a form", () =>
  expectMarked({
    "README.md": "# Kettle\n\n## Tell the team that it is done\n\n## Built: today\n\n## Limits ⟵ empty-section\n",
    "outline.md": `# Talk\n\n${times(5, (at) => `## Part ${at}\n`).join("\n")}`,
    ...Object.fromEntries(times(3, (at) => [`idea-${at}.md`, "# Idea\n\nText.\n\n## Open questions\n"])),
  }));

test("placeholder passes what is shown on purpose", () =>
  expectMarked({
    "README.md": `Start comments like this:

- TODO(name): mend it.

## Coming soon

A whistle (owner TBD).

Price: TBD ⟵ placeholder
`,
    "quotes.md": "> Lorem ipsum dolor sit amet.\n",
    "about.md": "Lorem ipsum dolor sit amet. ⟵ placeholder\n",
  }));

test("facts of another project, and samples that are not meant whole, pass", () =>
  expectMarked({
    "src/a.ts": "",
    "skills/react/SKILL.md": "The app is in `src/App.tsx`.\n",
    "README.md": `Create \`src/setup.ts\`.

It loads \`src/setup.ts\` first.

It loads \`src/last.ts\` last. ⟵ missing-path

\`\`\`json
{ "files": ["a",
\`\`\`

\`\`\`yaml
Build done
uploads are off.  Files: none: []
\`\`\`
`,
  }));

test("what a tool, a script or a template fills in is no dead link", () =>
  expectMarked({
    "README.md": `[a](javadoc/index.html) ⟵ not-checked
[b](guides/index.html) ⟵ broken-link
<a href="#dialog" data-toggle="modal">Pay</a>
`,
    "adr-template.md": "Replaced by [this](0000-example.md). ⟵ not-checked\n",
  }));

test("a table of versions, a prompt, a retired page and a folder with its own menu pass", () =>
  expectMarked({
    "package.json": '{ "name": "kettle", "version": "3.1.0" }',
    "README.md": "| Server | Client |\n|-|-|\n| 2 | `npm i kettle@2.0.0` |\n",
    ".claude/commands/review.md": "TODO: is a thing to flag. Then run `npm run lint`.\n",
    "docs/urn.md": "The urn is deprecated.\n",
    "docs/stray.md": "Use vinegar. ⟵ orphan-page\n",
    "manual/nav.json": "[]",
    "manual/care.md": "Use vinegar.\n",
  }));

test("Starlight: the front page is a folder even without trailing slashes", () =>
  expectMarked({
    "astro.config.mjs": `import starlight from "@astrojs/starlight";
export default { base: "/kettle", trailingSlash: "never", integrations: [starlight({ title: "K" })] };`,
    "src/content/docs/index.md": "[a](./care)\n[b](./gone) ⟵ broken-link\n",
    "src/content/docs/care.md": "Use vinegar.\n",
  }));

test("includes and menu entries that nearly all fail are not checked", () =>
  expectMarked({
    "docs/conf.py": 'project = "K"\nextensions = ["kettle_theme"]\n',
    "docs/index.rst": `:doc:\`tox:index\` ⟵ not-checked

${times(6, (at) => `.. literalinclude:: out/${at}.txt ⟵ not-checked`).join("\n")}

.. toctree::

${times(6, (at) => `   part${at} ⟵ not-checked`).join("\n")}
`,
  }));

test("a file made from a sample, a footnote, a bare value and stacked names pass", async () => {
  const { findings } = await check({
    "package.json": '{ "engines": { "node": ">=22" } }',
    "config/site.example.json": "{}",
    "README.md": `# Kettle

It loads \`config/site.json\`.

¹ Requires Node.js 15 or above.

\`\`\`toml
{ heat = 1 }
\`\`\`

## HotWater

## ColdWater

Both pour.
`,
  });
  expect(findings).toEqual([]);
});

test("a config among its pages, a section named like code, and an include that is only shown", () =>
  expectMarked({
    "manual/zensical.toml":
      '[project]\nnav = [\n  "index.md",\n  "java/architecture.md",\n  "gone.md", ⟵ broken-nav\n]\n',
    "manual/index.md": "Use vinegar.\n",
    "manual/java/architecture.md": "The code is in `java/robot/`.\n",
    "book/antora.yml": "name: k\nnav: [modules/ROOT/nav.adoc]\n",
    "book/modules/ROOT/nav.adoc": "* xref:index.adoc[]\n",
    "book/modules/ROOT/pages/index.adoc": "= Kettle\n\n----\ninclude::yours.adoc[] <1>\n----\n",
  }));

test("a marked stub, a notice, a printed object and a note beside a site pass", () =>
  expectMarked({
    "README.md": `# Kettle

## Timer 🚧

## Whistle

Coming soon

Until then, watch the steam.

\`\`\`json
{'a': 1, 'b': 2, 'c': 3, 'd': 4}
\`\`\`
`,
    "docs/release.md": "Tag it.\n",
    "docs/source/conf.py": 'project = "K"\n',
    "docs/source/index.rst": "Kettle\n",
  }));

test("release notes, a quoted elision, an agent's note and a page that says it is a draft pass", () =>
  expectMarked({
    "package.json": '{ "name": "kettle", "version": "3.1.0" }',
    "README.md": '```json\n{\n  "a": 1,\n  "..."\n}\n```\n',
    "AGENTS.md": "TODO: say more.\n",
    "relnotes/1.0.md": "Run `npm i kettle@1.0.0`.\n",
    "docs/timer.md": "WIP, and not for readers yet.\n",
  }));
