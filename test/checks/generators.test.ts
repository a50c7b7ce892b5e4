import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkFolder } from "../../src/checks/check-folder.js";
import { tempTree, writeTree } from "../support/files.js";
import { expectMarked } from "./support.js";

const page = "# Title\n\nText.\n";

describe("GitHub", () => {
  test("anchors that GitHub adds, and targets that a checkout cannot show", () =>
    expectMarked({
      "README.md": `# Kettle
[a](#Kettle) [b](#user-content-kettle) [c](#top) [d](src/a.js#L3) [e](docs#legacy) [f](#html-title) [g](/docs/README.md)
[h](docs#gone) ⟵ broken-anchor
[i](../../issues) ⟵ not-checked
[j](dist/index.html) ⟵ not-checked
[k](libs/sub/README.md) ⟵ not-checked
[l]({{site}}/a.md) ⟵ not-checked
<picture><source srcset="gone.png 2x"></picture> ⟵ broken-link

<h2>HTML title</h2>
`,
      "docs/README.md": '<a name="Legacy"></a>Text.\n',
      "src/a.js": "",
      ".gitignore": "dist\n",
      ".gitmodules": '[submodule "sub"]\n\tpath = libs/sub\n',
      "dist/old.md": "[ignored](gone.md)",
      "test/fixtures/bad.md": "[a fixture](gone.md)",
    }));

  test("suggests the nearest file and anchor", async () => {
    const { findings } = await expectMarked({
      "README.md": "[a](docs/instal.md) ⟵ broken-link\n[b](docs/install.md#on-linx) ⟵ broken-anchor\n",
      "docs/install.md": "## On Linux\n\nText.\n",
    });
    expect(findings[0].message).toContain("Did you mean `docs/install.md`?");
    expect(findings[1].message).toContain("Did you mean `#on-linux`?");
  });

  test("a generator that we do not know is not guessed at", () =>
    expectMarked({
      "README.md": "[a](gone.md) ⟵ broken-link\n",
      "docs/usage.rst": "See :doc:`gone`. ⟵ not-checked\n",
      "docs/_quarto.yml": "project: ⟵ not-checked\n",
      "docs/care.qmd": "",
      "docs/index.md":
        "[a](api/client.html) ⟵ not-checked\n[b](#label) ⟵ not-checked\n[c](gone.md) ⟵ broken-link\n[d](care.md) ⟵ not-checked\n",
      "notes/a.md": "---\ntitle: A\n---\n[a](/guide/start) ⟵ not-checked\n",
    }));

  test("pages that are written for a site built elsewhere", () =>
    expectMarked({
      "docs/a.md": "!!! note ⟵ not-checked\n",
      "docs/b.md": "!!! note\n",
      "docs/c.md": "!!! note\n\n## A & b\n\n[a](#a-b) ⟵ not-checked\n",
    }));

  test("without a README no page is an orphan", () => expectMarked({ "docs/a.md": page, "docs/b.md": page }));

  test("an app's framework does not hide the docs beside it", () =>
    expectMarked({ "next.config.js": "", "notes/setup.md": "[a](gone.md) ⟵ broken-link\n" }));
});

test("a config of the wrong shape, or one that does not parse, stops nothing", async () => {
  const keys = [
    "navigation",
    "pages",
    "redirects",
    "source",
    "nav",
    "docs_dir",
    "plugins",
    "INHERIT",
    "presets",
    "docs",
    "path",
    "include",
    "srcDir",
    "srcExclude",
    "rewrites",
    "themeConfig",
    "sidebar",
    "permalinks",
    "languages",
    "module",
    "mounts",
    "contentDir",
    "exclude_docs",
  ];
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("", "..", "/", "docs", "(", "[", "\\", "classic", ":a*", 1, null, false),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom(...keys), tie("value"), { maxKeys: 4 }),
    ),
  }));
  const root = tempTree({ "docs/a.md": "[a](b) [c](/d.md#e)\n", "content/a.md": "[a](b)\n" });
  const configs = ["docs.json", "mkdocs.yml", "hugo.json", "docusaurus.config.js", ".vitepress/config.js"];
  const settings = fc.dictionary(fc.constantFrom(...keys), value, { minKeys: 6 });
  await fc.assert(
    fc.asyncProperty(
      settings,
      fc.constantFrom(...configs),
      fc.constantFrom("", "", "", "}"),
      async (data, config, junk) => {
        writeTree(root, {
          [config]: `${config.endsWith(".js") ? "export default " : ""}${JSON.stringify(data)}${junk}`,
        });
        const { summary } = await checkFolder([root], {});
        fs.rmSync(path.join(root, config));
        expect(summary.skipped).toEqual([]);
      },
    ),
    { seed: 1, numRuns: 200, endOnFailure: true },
  );
});

test("Mintlify", () =>
  expectMarked({
    "docs.json": `{ "navigation": { "tabs": [{ "$ref": "./nav.json" }, { "tab": "API", "openapi": "api.yml", "pages": ["GET /users"] }] },
      "redirects": [{ "source": "/old/:slug*", "destination": "/index" }] }`,
    "nav.json": `{ "tab": "Docs", "pages": ["index", "guides/index",
      "guides/gone" ⟵ broken-nav
    ] }`,
    "index.mdx": `[a](/old/x/y) [b](/guides) [c](./guides/index.mdx#whats-new) [d](/guides#mac-os) [e](/guides#param-max-rows) [f](/guides#why) ⟵ broken-anchor
[g](/api-reference/users/list) ⟵ not-checked
[h](/guides#q-&-a) [i](/guides#what’s-new%3F)

import Gone from "/snippets/gone.mdx"; ⟵ broken-link
`,
    "guides/index.mdx": `## What's new?

<Accordion title="Mac OS">Text.</Accordion>
<Tab title="Why">Text.</Tab>
<ResponseField name="maxRows" />

## Q & A

Text.
`,
    "hidden.mdx": "---\nhidden: true\n---\nText.\n",
    "stray.mdx": "Text. ⟵ orphan-page\n",
  }));

describe("Docusaurus", () => {
  test("TypeScript config, versions, several instances, redirects and category pages", () =>
    expectMarked({
      "site/docusaurus.config.ts": `import type { Config } from "@docusaurus/types";
        const docs = { path: "../docs", sidebarPath: require.resolve("./sidebars.ts") };
        export default async function make(): Promise<Config> {
          return { baseUrl: "/kettle/", presets: [["classic", { docs: { ...docs } }]], plugins: [
            ["@docusaurus/plugin-content-docs", { id: "api", path: "api", routeBasePath: "api" }],
            ["@docusaurus/plugin-client-redirects", { redirects: [{ from: ["/old"], to: "/" }] }],
          ] } satisfies Config;
        }`,
      "site/sidebars.ts": `export default { main: { Start: ["intro", { type: "category", label: "G", items: ["guides/guides"],
          link: { type: "generated-index", slug: "/all" } },
        "gone", ⟵ broken-nav
      ] } };`,
      "site/versions.json": '["1.0"]',
      "site/versioned_docs/version-1.0/legacy.md": page,
      "site/versioned_sidebars/version-1.0-sidebars.json": '{ "main": ["legacy"] }',
      "site/api/index.md": page,
      "docs/intro.md": `[a](/docs/legacy) [b](/kettle/docs/next/intro) [c](/api) [d](/old) [e](/docs/next/all) [f](guides#mine) <!-- note -->
[g](/docs/intro) ⟵ broken-link
[h](/docs/next/category/g) ⟵ broken-link
[i](../README.md) ⟵ broken-link
[j](guides/guides.md#gone) ⟵ broken-anchor

<Tabs>
    <TabItem value="a">

    ![k](./gone.png) ⟵ broken-link

    </TabItem>
</Tabs>
`,
      "docs/guides/guides.md": "## Heading {/* #mine */}\n\nText.\n",
      "README.md": page,
    }));

  test("a config is never run, and what it computes is not checked", async () => {
    const root = tempTree({
      "docusaurus.config.js": `require("fs").writeFileSync(__dirname + "/ran", "");
        const a = b, b = a, loop = () => loop();
        module.exports = { a, c: loop(), presets: [["classic", { docs: { routeBasePath: process.env.BASE, sidebarPath: pick() } }]] };`,
      "docs/intro.md": "[a](/anywhere)\n",
    });
    const { findings, notChecked } = await checkFolder([root], {});
    expect(findings).toEqual([]);
    expect(notChecked.map(({ why }) => why)).toEqual([
      "the config computes its routes",
      "the config computes its sidebars",
    ]);
    expect(fs.existsSync(path.join(root, "ran"))).toBe(false);
  });
});

describe("MkDocs", () => {
  test("admonitions, tabs, redirects, snippets and Python tags", () =>
    expectMarked({
      "mkdocs.yml": `site_name: !ENV [NAME, Kettle]
plugins:
  - redirects: { redirect_maps: { old.md: index.md } }
markdown_extensions:
  - pymdownx.snippets
  - toc:
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }
nav:
  - index.md
  - API: api.md
  - Gone: gone.md ⟵ broken-nav
`,
      "docs/index.md": `#Café & tea

[a](#café--tea) [b](api/) [c](/old/)
[d](api.md#Kettle.boil) ⟵ not-checked
[e](../README.md) ⟵ broken-link

!!! note
    === "Tab"
        [f](gone.md) ⟵ broken-link

        \`\`\`md
        [g](gone.md)
        \`\`\`

--8<-- "gone.md" ⟵ broken-link
`,
      "docs/api.md": "::: kettle.Kettle\n",
      "README.md": page,
    }));

  test("configs with other names, which inherit from each other", () =>
    expectMarked({
      "mkdocs-nav.yml": "nav:\n  - index.md\n  - gone.md ⟵ broken-nav\n",
      "mkdocs-common.yml": "INHERIT: mkdocs-nav.yml\nsite_name: Kettle\n",
      "mkdocs-online.yml": "INHERIT: mkdocs-common.yml\n",
      "docs/index.md": "## A & b\n\n[a](#a-b)\n",
    }));

  test("a plugin may add a folder of pages", () =>
    expectMarked({
      "mkdocs.yml": "plugins: [api-autonav]\n",
      "docs/index.md": "[a](reference/kettle.md) ⟵ not-checked\n[b](gone.md) ⟵ broken-link\n",
    }));
});

test("VitePress", () =>
  expectMarked({
    ".vitepress/config.mts": `import { defineConfig } from "vitepress";
      import { sidebar } from "./sidebar";
      export default defineConfig({ srcDir: "src", rewrites: { "en/:rest*": ":rest*" }, themeConfig: { sidebar: sidebar("/guide/") } });`,
    ".vitepress/sidebar.ts": `export function sidebar(base: string) { return { [base]: { base, items: [{ text: "A", link: "start" },
      { text: "B", link: "gone" }, ⟵ broken-nav
    ] } }; }`,
    "src/en/index.md": `[a](./guide/start#_1-what-s-new) [b](/guide/start#Own-ID)
[c](/guide/start#1-whats-new) ⟵ broken-anchor
[d](/packages/urn) ⟵ not-checked

<<< @/gone.js ⟵ broken-link
`,
    "src/en/guide/start.md": "## 1. What's new? <Badge />\n\nText.\n\n## Other {#own-id}\n\nText.\n",
    "src/en/guide/stray.md": "Text. ⟵ orphan-page\n",
    "src/packages/[name].md": page,
  }));

test("Starlight", () =>
  expectMarked({
    "astro.config.mjs": `import docs from "@astrojs/starlight";
      export default { base: "/k", integrations: [docs({ sidebar: [{ label: "G", autogenerate: { directory: "guides" } },
        "gone", ⟵ broken-nav
      ] })] };`,
    "src/content/docs/index.md": `[a](/k/guides/first-steps/#_top) [b](guides/first-steps/) [c](/k/moved)
[d](/guides/first-steps/) ⟵ broken-link
[e](./guides/First%20Steps.md) ⟵ broken-link
[f](/k/tags/a) ⟵ not-checked
![g](../../assets/gone.png) ⟵ broken-link
`,
    "src/content/docs/guides/First Steps.md": page,
    "src/content/docs/other.md": "---\nslug: moved\n---\nText.\n",
    "src/content/docs/stray.md": "Text. ⟵ orphan-page\n",
    "src/pages/tags/[tag].astro": "",
  }));

test("mdBook", () =>
  expectMarked({
    "book.toml": '[output.html.redirect]\n"/old.html" = "intro.html"\n',
    "src/SUMMARY.md":
      "- [Intro](intro.md)\n- [Tools](tools/README.md)\n- [Gone](gone.md) ⟵ broken-nav\n<!-- - [Stray](stray.md) -->\n",
    "src/intro.md": `[a](old.html) [b](print.html) [c](tools/index.md#title)
[d](tools/README.md) ⟵ broken-link
[e](stray.md) ⟵ broken-link
[f](../std/index.html) ⟵ not-checked

\`\`\`rust
{{#include gone.rs}} ⟵ broken-link
\\{{#include shown.rs}}
\`\`\`
`,
    "src/tools/README.md": page,
    "src/stray.md": "Text. ⟵ orphan-page\n",
  }));

describe("Hugo", () => {
  test("permalinks, aliases, bundles, refs and shortcodes", () =>
    expectMarked({
      "config.toml": `baseURL = "https://example.com/"
[permalinks]
posts = "/:year/:slug/"
[[menus.main]]
pageRef = "/gone" ⟵ broken-nav
`,
      "content/_index.md": `[a](/2024/hello-world/) [b](/old/) [c](/docs/my-page/pic.png) [d](/docs/) [e](/logo.svg)
[f]({{< ref "docs/My Page" >}}) [g]({{< relref "hello.md#own" >}}) [h]({{% param home %}}/x) ⟵ not-checked
[i]({{< ref "gone" >}}) ⟵ broken-link
[j]({{< ref "hello#gone" >}}) ⟵ broken-anchor
[k](/posts/hello/) ⟵ broken-link
[l](posts/hello.md) ⟵ broken-link
{{< card link="/gone" >}} ⟵ broken-link
{{< highlight md >}}
[m](/gone)
{{< /highlight >}}
`,
      "content/posts/hello.md":
        '+++\ntitle = "Hello World"\ndate = 2024-03-01\naliases = ["/old"]\n+++\n## A {#own}\n\nText.\n',
      "content/docs/My Page/index.md": "![a](pic.png)\n",
      "content/docs/My Page/pic.png": "",
      "static/logo.svg": "",
    }));

  test("a theme's render hook may take source paths, in each language", () =>
    expectMarked({
      "config/_default/hugo.yaml": "theme: book\n",
      "config/_default/languages.yaml": "en: {}\nde: {}\n",
      "content/docs/a.md": "[a](b.md#title) [b](/de/docs/b/) [c](/docs/index/)\n[d](gone.md) ⟵ broken-link\n",
      "content/docs/_index.md": page,
      "content/docs/b.md": page,
      "content/docs/b.de.md": page,
    }));
});
