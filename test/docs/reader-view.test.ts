import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readerView } from "../../src/docs/reader-view.js";
import { tempTree } from "../support/files.js";

const view = (files, isOffLimits?) => readerView(tempTree(files), Object.keys(files)[0], isOffLimits);

test("an MDX page gets only the exports that it uses, as code, and its lines map back", () => {
  const seen = view({
    "docs/a/page.mdx":
      "import {\n  Open as Start,\n  Unused,\n} from '/snippets/s.mdx'\n\n<CodeBlock language=\"Python\">\n{Start}\n</CodeBlock>\nEnd",
    "docs/snippets/s.mdx": 'export const Open = "open(\\"a\\")\\nrun()\\n";\n\nexport const Unused = "never()";\n',
  });
  expect(seen).toEqual({
    ok: true,
    text: '\n<CodeBlock language="Python">\n```python\nopen("a")\nrun()\n```\n</CodeBlock>\nEnd',
    includes: ["docs/snippets/s.mdx"],
    pageLines: [5, 6, 7, 7, 7, 7, 8, 9],
  });
});

test.each([
  [
    "a partial, in invalid MDX",
    "p.mdx",
    "import N from './_n.mdx';\n<N a={1} /> {<",
    "_n.mdx",
    "---\na: 1\n---\nHi\n",
    "Hi {<",
  ],
  [
    "a raw import",
    "p.mdx",
    "import s from './a.js?raw';\n<Code code={s} />",
    "a.js",
    "go()",
    "<Code code={s} />\n```js\ngo()\n```\n",
  ],
  ["a Mintlify snippet", "p.mdx", '<Snippet file="n.mdx" />', "snippets/n.mdx", "Hi", "Hi"],
  [
    "a MkDocs section",
    "docs/p.md",
    '  --8<-- "a.py:x"',
    "a.py",
    "0\n# --8<-- [start:x]\n1\n2\n# --8<-- [end:x]\n3",
    "  1\n  2",
  ],
  ["MkDocs lines", "docs/p.md", '--8<-- "a.py:2:3"', "a.py", "1\n2\n3\n4", "2\n3"],
  ["a VitePress range", "p.md", "<!--@include: ./a.md{2,}-->", "a.md", "1\n2\n3", "2\n3"],
  ["a VitePress section", "p.md", "<!--@include: ./a.md#b-c-->", "a.md", "## B c\nin\n## D\nout", "in"],
  ["VitePress code", "d/p.md", "<<< @/a.ts#r{1}", "d/a.ts", "0\n// #region r\n1\n// #endregion r", "```ts\n1\n```"],
  ["an mdBook anchor", "p.md", "{{#include a.rs:m}}", "a.rs", "0\n// ANCHOR: m\n1\n// ANCHOR_END: m", "1"],
  ["one mdBook line", "p.md", "{{#include a.rs:2}}", "a.rs", "1\n2\n3", "2"],
  ["a Hugo shortcode", "content/a/p.md", '{{% include file="parts/n.md" %}}', "content/parts/n.md", "Hi", "Hi"],
  ["a template tag", "p.md", '{% include-markdown "a.md" start="<!--s-->" %}', "a.md", "no<!--s-->yes", "yes"],
  [
    "a delimiter with line ends",
    "p.md",
    "{% include-markdown \"a.md\" start='---\\n\\n' %}",
    "a.md",
    "---\na: 1\n---\n\nyes",
    "yes",
  ],
  ["reStructuredText", "p.rst", ".. literalinclude:: a.py\n   :lines: 1,3-", "a.py", "1\n2\n3\n4", "1\n3\n4"],
  [
    "AsciiDoc",
    "m/pages/p.adoc",
    "include::partial$a.adoc[tag=t]",
    "m/partials/a.adoc",
    "// tag::t[]\n1\n// end::t[]\n2",
    "1",
  ],
])("resolves %s", (_, page, text, file, content, expected) => {
  expect(view({ [page]: text, [file]: content })).toMatchObject({ text: expected, includes: [file] });
});

test("examples of includes stay as written", () => {
  const text = "```js\nimport A from './a.md'\n<A />\n```\n\\{{#include a.md}}\n;--8<-- \"a.md\"\n";
  expect(view({ "p.md": text, "a.md": "Hi" })).toMatchObject({ text, includes: [] });
});

test("a cycle stops, and files that multiply each other stay bounded", () => {
  expect(view({ "a.md": "A {{#include b.md}}", "b.md": "B {{#include a.md}}" }).text).toBe("A B {{#include a.md}}");
  const levels = Array.from({ length: 10 }, (_, n) => [`${n}.md`, `{{#include ${n + 1}.md}}\n`.repeat(20)]);
  expect(view(Object.fromEntries(levels)).text.length).toBeLessThan(6_000_000);
});

test("nothing comes from outside the repository, or from a refused file", () => {
  const text = "{{#include ../secret.md}} {{#include link.md}} {{#include .env}}";
  const outer = tempTree({ "secret.md": "hidden", "repo/p.md": text, "repo/.env": "KEY=1" });
  fs.symlinkSync("../secret.md", path.join(outer, "repo/link.md"));
  expect(readerView(path.join(outer, "repo"), "p.md", (file) => file === ".env")).toMatchObject({ text, includes: [] });
  expect(readerView(path.join(outer, "repo"), "gone.md")).toEqual({ ok: false, why: "does not exist" });
});
