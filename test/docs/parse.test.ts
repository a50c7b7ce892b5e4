import fc from "fast-check";
import { expect, test } from "vitest";
import { parseData } from "../../src/docs/data.js";
import { readFrontMatter } from "../../src/docs/front-matter.js";
import { parsePage } from "../../src/docs/markdown/parse.js";
import { sitePages } from "../../src/docs/pages.js";
import { detectSites } from "../../src/docs/sites/index.js";
import { listFiles } from "../../src/repos/files.js";
import { tempTree } from "../support/files.js";

const seeded = { seed: 1, numRuns: 300 };
const textOf = (pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 25 }).map((parts) => parts.join(""));

test("whatever comes before a link, no syntax fails or moves its line", () => {
  const pieces = [
    "\n",
    "\n\n",
    "    ",
    "# ",
    "a",
    "`",
    "{",
    "}",
    "{#i}",
    "<A>",
    "</A>",
    "<!-- x\n -->",
    "!!! note",
    "{{< a\n >}}",
    "> ",
    "- ",
    "é😀",
  ];
  fc.assert(
    fc.property(textOf(pieces), fc.constantFrom("markdown", "mdx", "python-markdown", "hugo"), (before, syntax) => {
      const { links } = parsePage("p.md", `${before}\n\n[a](b)`, syntax);
      expect(links).toEqual([{ url: "b", kind: "link", line: before.split("\n").length + 2 }]);
    }),
    seeded,
  );
});

test("the shortcut for plain front matter agrees with the YAML parser", () => {
  const values = textOf([
    "a",
    "B c",
    " ",
    ":",
    "#",
    '"',
    "'",
    "true",
    "null",
    "1",
    "-",
    "[",
    "/",
    "\\",
    "&",
    '["a b"',
    ', "1"',
    "]",
  ]).map((text) => text.slice(0, 12));
  fc.assert(
    fc.property(values, (value) => {
      expect({ ...readFrontMatter(`---\nkey: ${value}\n---\n`).data }).toEqual(
        parseData("yaml", `key: ${value}`).value ?? {},
      );
    }),
    seeded,
  );
});

test("a repository's sites, their navigation groups and its pages", () => {
  const root = tempTree({
    "mkdocs.yml": "nav:\n  - index.md\n  - Guides:\n      - b.md\n      - a.md\n",
    ...Object.fromEntries(
      ["docs/index.md", "docs/a.md", "docs/b.md", "README.md", "CHANGELOG.md", "AGENTS.md", "vendor/x/README.md"].map(
        (file) => [file, "Text."],
      ),
    ),
  });
  const files = listFiles(root);
  expect(detectSites(root, files)).toMatchObject([
    {
      generator: "MkDocs",
      content: "docs",
      groups: [
        { labels: [], pages: ["docs/index.md"] },
        { labels: ["Guides"], pages: ["docs/b.md", "docs/a.md"] },
      ],
    },
    { generator: "GitHub", pages: ["AGENTS.md", "CHANGELOG.md", "README.md"] },
  ]);
  expect(sitePages(root, files)).toEqual(["README.md", "docs/a.md", "docs/b.md", "docs/index.md"]);
});

test("a page about a feature named changelog is a page; a changelog is not", () => {
  const text = "Words about it. ".repeat(50);
  const root = tempTree({
    "docs/config/changelog.md": `# Changelog\n\n${text}`,
    "docs/changelog.md": `## 2.0\n\n${text}\n\n## 1.0\n`,
    "docs/blog/a.md": text,
  });
  expect(sitePages(root, listFiles(root))).toEqual(["docs/config/changelog.md"]);
});
