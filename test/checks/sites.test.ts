import { describe, test } from "vitest";
import { expectMarked } from "./support.js";

const page = "# Title\n\nText.\n";
const withKeys = (keys, body = page) => `---\n${keys}\n---\n${body}`;

test("Jekyll", () =>
  expectMarked({
    "_config.yml": "baseurl: /kettle\npermalink: pretty\nexclude: [notes]\ncollections:\n  guides:\n    output: true\n",
    "index.md": withKeys(
      "title: Kettle",
      `[a](care/#lime) [b](care.md) [c]({{ site.baseurl }}/guides/lid/) [d]({% post_url 2020-01-02-hello %}) [e](/kettle/old/)
[f]({{ "/news/2020/01/02/hello/" | relative_url }}) [g]({{ site.baseurl }}{% link _guides/lid.md %}#title) ![h](/kettle/lid.png)
[i]({% link gone.md %}) ⟵ broken-link
[j]({% post_url 2020-01-02-gone %}) ⟵ broken-link
[k]({{ site.baseurl }}/gone/) ⟵ broken-link
[l](/care/) ⟵ broken-link
[m](care/#descaling) ⟵ broken-anchor
[n](hidden/) ⟵ broken-link
[o]({% post_url 2999-01-01-later %}) ⟵ broken-link
[p](notes/a.md) ⟵ broken-link
[q](/other-project/) ⟵ not-checked

{% raw %}[r]({% link shown.md %})
{% include shown.md %}{% endraw %}

{% comment %}[s](gone/){% endcomment %}
`,
    ),
    "care.md": withKeys("redirect_from: /old/", "## Descaling\n{: #lime }\n\n{% include note.md %}\n"),
    "parts.md": withKeys("title: Parts", "{% include gone.md %} ⟵ broken-link\n"),
    "plain.md": "[a](../care/) [b](notes/a.md)\n",
    "hidden.md": withKeys("published: true\npublished: false"),
    "notes/a.md": page,
    "lid.png": "",
    "_includes/note.md": "Mind the lid.\n",
    "_guides/lid.md": withKeys('css: "a {\n\tcolor: red\n}"'),
    "_posts/2020-01-02-hello.md": withKeys("categories: News"),
    "_posts/2999-01-01-later.md": withKeys("title: Later"),
  }));

test("Jekyll without a base URL, which GitHub Pages may add", () =>
  expectMarked({
    "_config.yml": "theme: minima\ntitle: A\ntitle: B\n",
    "index.md":
      "[a](/care.html) [b](/kettle/care)\n[c](/gone/) ⟵ broken-link\n![d](/assets/gone.png) ⟵ broken-link\n[e](/assets/main.css) ⟵ not-checked\n",
    "care.md": page,
    "assets/lid.png": "",
  }));

describe("Docsify", () => {
  test("routes, ids, aliases, embeds and the sidebar", () =>
    expectMarked({
      "docs/index.html":
        "<script>window.$docsify = { loadSidebar: true, alias: { '.*?/news': 'https://example.com' } }</script>",
      "docs/_sidebar.md": "- [Care](guide/care)\n- [News](news.md) ⟵ not-checked\n- [Gone](gone.md) ⟵ broken-nav\n",
      "docs/README.md":
        "[a](guide/care?id=_1-fill) [b](#/guide/care?id=lid) [c](guide/a.zip ':ignore')\n[d](guide/care?id=the-lid) ⟵ broken-anchor\n[e](guide/a.zip) ⟵ broken-link\n",
      "docs/guide/care.md":
        "## 1. Fill\n\n![a](lid.png) [b](/)\n\n## The lid :id=lid\n\n![d](guide/lid.png) ⟵ broken-link\n",
      "docs/guide/embeds.md": "[c](gone.js ':include') ⟵ broken-link\n",
      "docs/_navbar.md": "[Embeds](guide/embeds.md)\n",
      "docs/guide/lid.png": "",
      "docs/guide/a.zip": "",
    }));

  test("at the root of a repository, the site is what its menus lead to", () =>
    expectMarked({
      "index.html": "<script>window.$docsify = { loadSidebar: 'docs/menu.md', noCompileLinks: ['.*\\.ini'] }</script>",
      "docs/menu.md": "[a](docs/a.md)\n",
      "docs/a.md": "[a](/tools/a.ini)\n[b](../tools/a.sh) ⟵ broken-link\n",
      "tools/README.md": "[a](a.sh)\n",
      "tools/a.sh": "",
      "tools/a.ini": "",
    }));

  test("a folder with a config of its own is another site, and a cover page needs no link", () =>
    expectMarked({
      "docs/index.html": "<script>window.$docsify = { loadSidebar: true, coverpage: 'cover.md' }</script>",
      "docs/_sidebar.md": "[Home](/)\n",
      "docs/README.md": "# Home\n",
      "docs/cover.md": "# Kettle\n",
      "docs/demo/index.html": "<script>window.$docsify = { loadSidebar: true }</script>",
      "docs/demo/_sidebar.md": "- [One](one)\n- [Gone](gone) ⟵ broken-nav\n",
      "docs/demo/one.md": "# One\n",
    }));

  test("with relativePath, links start from the page", () =>
    expectMarked({
      "index.html": "<script>window.$docsify = { relativePath: true }</script>",
      "guide/a.md": "[a](b.md) [b](../guide/b)\n[c](guide/b.md) ⟵ broken-link\n",
      "guide/b.md": page,
    }));
});

test("Nextra", () =>
  expectMarked({
    "next.config.mjs": `import nextra from "nextra";
      export default nextra({ contentDirBasePath: "/docs" })({ redirects: () => [{ source: "/old/:rest*", destination: "/" }] });`,
    "app/docs/[[...mdxPath]]/page.jsx": "",
    "app/(site)/about/page.mdx": page,
    "content/_meta.jsx": `export default {\n  index: <b>Home</b>,\n  guide: "Guide",\n  more: { href: "/about" },\n  gone: "Gone", ⟵ broken-nav\n};`,
    "content/index.mdx":
      "[a](/about) [b](/old/x) ![c](/lid.png) [d](/docs/guide/care#lime)\n[e](/guide/care) ⟵ broken-link\n",
    "content/guide/care.mdx": "## Descale [#lime]\n\n[a](./lid.mdx) [b](lid)\n[c](./gone.mdx) ⟵ broken-link\n",
    "content/guide/lid.mdx": page,
    "public/lid.png": "",
  }));

test("Nextra with a locale in each file's name", () =>
  expectMarked({
    "next.config.js":
      'module.exports = require("nextra")({})({ i18n: { locales: ["en-US", "de"], defaultLocale: "en-US" }, trailingSlash: true });',
    "pages/index.en-US.mdx": "[a](/care) [b](/de/care)\n[c](/gone) ⟵ broken-link\n",
    "pages/care.en-US.mdx": "[a](./lid.mdx)\n",
    "pages/lid.en-US.mdx": page,
    "pages/care.de.mdx": page,
  }));

test("GitBook", () =>
  expectMarked({
    ".gitbook.yaml": "root: ./docs/\n",
    "docs/SUMMARY.md": "# Summary\n\n* [Home](README.md)\n* [Care](care/README.md)\n* [Gone](gone.md) ⟵ broken-nav\n",
    "docs/README.md": `---
cover: .gitbook/assets/gone.png ⟵ broken-link
---
[a](care/#id-1.-wash-and-dry) [b](care/README.md#own) [c](care/#less-than-lid-greater-than)
[c](care/#gone) ⟵ broken-anchor
[d](broken-reference) ⟵ broken-link

{% content-ref url="lost.md" %}
[lost.md](lost.md) ⟵ broken-link
{% endcontent-ref %}

{% file src=".gitbook/assets/gone.zip" %} ⟵ broken-link
`,
    "docs/care/README.md":
      '## 1. Wash & dry\n\nText.\n\n## `<lid>`\n\nText.\n\n## Lid <a href="#own" id="own"></a>\n\nText.\n',
    "docs/stray.md": "Text. ⟵ orphan-page\n",
  }));

test("a GitHub wiki", () =>
  expectMarked({
    "Home.md":
      "[[Daily care]] [[how|daily-care#title]] [a](./Lid) [[img/lid.png|alt=Lid]] `[[shown]]`\n[[Repairs]] ⟵ broken-link\n[b](../issues) ⟵ not-checked\n",
    "_Sidebar.md": "[[Home]]\n[[Gone]] ⟵ broken-nav\n",
    "Daily-care.md": page,
    "parts/Lid.md": page,
    "img/lid.png": "",
  }));

test("Zensical", () =>
  expectMarked({
    "zensical.toml":
      '[project]\ndocs_dir = "site"\nnav = [\n  "index.md",\n  { "Gone" = "gone.md" }, ⟵ broken-nav\n]\n[project.markdown_extensions.pymdownx.snippets]\n',
    "site/index.md": '--8<-- "a.py:on"\n--8<-- "a.py:off" ⟵ broken-link\n',
    "a.py": "# --8<-- [start:on]\nboil()\n# --8<-- [end:on]\n",
  }));

describe("a page that a production build leaves out has no route", () => {
  test("Hugo", () =>
    expectMarked({
      "hugo.toml": 'baseURL = "https://example.com/kettle/"',
      "content/a.md": `[a](/kettle/moved/)
[b](/kettle/draft/) ⟵ broken-link
[c]({{< ref "expired" >}}) ⟵ broken-link
[d](../future/) ⟵ broken-link
[e](/a/) ⟵ broken-link
`,
      "content/draft.md": withKeys("draft: true", "[a](../future/)\n"),
      "content/expired.md": "+++\nexpiryDate = 2001-01-01\n+++\n",
      "content/future.md": withKeys("publishDate: 2999-01-01"),
      "content/moved.md": withKeys("draft: true"),
      "content/new.md": withKeys("aliases: [/moved/]"),
    }));

  test("MkDocs", () =>
    expectMarked({
      "mkdocs.yml": "site_name: K\nsite_url: https://example.com/k/\ndraft_docs: draft.md\nexclude_docs: out.md\n",
      "docs/index.md":
        "[a](draft.md) ⟵ broken-link\n[b](out.md) ⟵ broken-link\n[c](/care/) ⟵ broken-link\n[d](/k/care/)\n",
      "docs/care.md": page,
      "docs/draft.md": page,
      "docs/out.md": page,
    }));

  test("Starlight", () =>
    expectMarked({
      "astro.config.mjs":
        'import starlight from "@astrojs/starlight";\nexport default { integrations: [starlight({})] };',
      "src/content/docs/index.md": withKeys("next:\n  link: /draft/ ⟵ broken-link"),
      "src/content/docs/draft.md": withKeys("draft: true"),
    }));
});

test("links in front matter, and the regions of includes", () =>
  expectMarked({
    ".vitepress/config.js": "export default { themeConfig: { sidebar: [{ link: '/care' }] } };",
    "index.md": withKeys(
      "features:\n  - link: /care\n  - link: /gone ⟵ broken-link\n  - { title: A, link: /gone } ⟵ broken-link",
    ),
    "care.md": "<<< ./a.js#on\n<<< ./a.js#off ⟵ broken-link\n",
    "a.js": "// #region on\n// #endregion on\n",
  }));

test("a link from a book to the rest of its repository leads nowhere", () =>
  expectMarked({
    "book/book.toml": "",
    "book/src/SUMMARY.md": "- [A](a.md)\n",
    "book/src/a.md": "[a](../../LICENSE) ⟵ broken-link\n[b](../std/index.html) ⟵ not-checked\n",
    LICENSE: "",
  }));
