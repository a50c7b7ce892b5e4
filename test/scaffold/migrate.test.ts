import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Corpus } from "../../src/docs/corpus.js";
import { Tree } from "../../src/docs/tree.js";
import { listFiles } from "../../src/repos/files.js";
import { Draft } from "../../src/scaffold/draft.js";
import { planMigration } from "../../src/scaffold/migrate/plan.js";
import { cli } from "../support/cli.js";
import { commit, git, tempTree, writeTree } from "../support/files.js";

const lines = (word, count = 45) => Array.from({ length: count }, (_, at) => `${word} line ${at}.`).join("\n");

function migrated(files, root = tempTree(), ownUrl = undefined) {
  const before = new Draft(new Tree(root, []), new Map(Object.entries(files)));
  const { moves, edits, steps } = planMigration(before, ownUrl);
  const after = new Draft(before, new Map([...[...moves.keys()].map((file) => [file, undefined]), ...edits]));
  return { after, steps, moves, texts: Object.fromEntries(after.files.map((file) => [file, after.text(file)])) };
}

const PATHS = [
  "README.md",
  "HACKING.md",
  "NOTES.md",
  "doc/notes.md",
  "doc/a b.md",
  "wiki/Home.md",
  "wiki/notes.md",
  "docs/notes.md",
  "src/README.md",
];
const TITLES = ["Design", "Notes", "Options", "Café 🙂", "Usage"];

/** Blocks have few words to choose from, so that sections and whole files often repeat. */
const block = fc.record({
  kind: fc.constantFrom("paragraph", "long", "fence", "link", "reference", "table", "quote", "html"),
  word: fc.constantFrom("alpha", "béta 🙂", "gamma"),
  target: fc.nat(),
});
const section = fc.record({
  mark: fc.constantFrom("##", "##", "###", "setext"),
  title: fc.constantFrom(...TITLES),
  blocks: fc.array(block, { minLength: 1, maxLength: 3 }),
});
const project = fc.dictionary(fc.constantFrom(...PATHS), fc.array(section, { maxLength: 4 }), { minKeys: 2 });

function filesOf(pages) {
  const targets = Object.entries(pages).flatMap(([file, sections]) => [
    [file, ""],
    ...sections.flatMap(({ title }) => (/^\w+$/.test(title) ? [[file, `#${title.toLowerCase()}`]] : [])),
  ]);
  return Object.fromEntries(
    Object.entries(pages).map(([file, sections]) => {
      const definitions = [];
      const written = ({ kind, word, target }) => {
        const [to, anchor] = targets[target % targets.length];
        const url = encodeURI(path.posix.relative(path.posix.dirname(file), to)) + anchor;
        if (kind === "reference") definitions.push(`[r${definitions.length}]: ${url}`);
        return {
          paragraph: `Some ${word} text.`,
          long: lines(word),
          fence: `\`\`\`md\n## ${word}\n[not a link](NOTES.md)\n\`\`\``,
          link: `Read ${word} [there](${url} "title").`,
          reference: `Read ${word} [there][r${definitions.length - 1}].`,
          table: `| ${word} |\n|---|\n| [cell](${url}) |`,
          quote: `> ${word} [quoted](${url})`,
          html: `<p><a href="${url}">${word}</a></p>`,
        }[kind];
      };
      const body = sections.flatMap(({ mark, title, blocks }) => [
        mark === "setext" ? `${title}\n---` : `${mark} ${title}`,
        ...blocks.map(written),
      ]);
      return [file, `${["# Page", ...body, ...definitions].join("\n\n")}\n`];
    }),
  );
}

/** Without what a migration may change: addresses and the level of headings. */
const paragraphsOf = (text) =>
  text
    .trim()
    .split(/\n\n+/)
    .map((each) =>
      each.startsWith("```") ? each : each.replace(/(\]\(|href="|\]: )[^\s")]+/g, "$1").replace(/^#+ |\n[-=]+$/g, ""),
    );

test("no paragraph is lost, no link breaks, and a second migration changes nothing", () => {
  const root = tempTree();
  const seen = new Set();
  fc.assert(
    fc.property(project, (pages) => {
      const files = filesOf(pages);
      const { after, texts, steps } = migrated(files, root);
      const kept = new Set(Object.values(texts).flatMap(paragraphsOf));
      expect(
        Object.values(files)
          .flatMap(paragraphsOf)
          .filter((each) => !kept.has(each)),
      ).toEqual([]);
      const corpus = new Corpus(after);
      for (const file of corpus.files) {
        expect(corpus.page(file).blocks.filter(({ text }) => /\[r\d+\]/.test(text))).toEqual([]);
        for (const { url, target, fragment } of corpus.linksOf(file)) {
          expect(target.kind, `${url} in ${file}`).toBe("page");
          if (fragment) expect([...corpus.anchorsOf(target.path).ids], `${url} in ${file}`).toContain(fragment);
        }
      }
      expect(migrated(texts, root).texts).toEqual(texts);
      for (const step of steps) seen.add(/" of|moves|deleted|links/.exec(step)[0]);
    }),
    { numRuns: 200, seed: 16 },
  );
  expect([...seen].sort()).toEqual(['" of', "deleted", "links", "moves"]);
});

test("a long README section leaves a link, and takes its anchors, images and footnotes along", () => {
  const { texts } = migrated({
    "README.md": `# Kettle\n\n[Heat](#heat)\n\n## Design\n\n![x](logo.png)[^1]\n\n### Heat\n\n${lines("a")}\n\n## Usage\n\n${lines("b")}\n\n[^1]: Hot.\n`,
    "logo.png": "",
  });
  expect(texts["README.md"]).toContain(
    "[Heat](docs/architecture.md#heat)\n\n## Design\n\nSee [Design](docs/architecture.md).\n\n## Usage",
  );
  expect(texts["docs/architecture.md"]).toBe(
    `# Design\n\n![x](../logo.png)[^1]\n\n## Heat\n\n${lines("a")}\n\n[^1]: Hot.\n`,
  );
});

test("wiki links, paths in backticks and full URLs of the repository follow a page", () => {
  const { texts } = migrated(
    {
      "wiki/Home.md": "# Home\n\n[[Read on|Big Page]], [same](Big-Page) and [[Unknown]].\n",
      "wiki/Big-Page.md": "# Big\n",
      "README.md":
        "`wiki/Home.md` [a](https://forge.test/blob/wiki/Home.md#top) [b](https://other.test/wiki/Home.md)\n",
    },
    undefined,
    /^https:\/\/forge\.test\/blob\//,
  );
  expect(texts["docs/README.md"]).toContain("[Read on](Big-Page.md), [same](Big-Page.md) and [[Unknown]].");
  expect(texts["README.md"]).toBe(
    "`docs/README.md` [a](https://forge.test/blob/docs/README.md#top) [b](https://other.test/wiki/Home.md)\n",
  );
});

test("files that forges look for, or that a build names, stay", () => {
  const { moves, steps } = migrated({
    "CONTRIBUTING.md": "a",
    "CHANGELOG.md": "b",
    "GUIDE.md": "c",
    "src/lib.rs": '#![doc = include_str!("../GUIDE.md")]',
  });
  expect(moves.size).toBe(0);
  expect(steps).toEqual(["GUIDE.md stays: src/lib.rs names it"]);
});

test("--migrate leaves a branch on which existing text wins, and touches nothing else", async () => {
  const root = tempTree();
  const env = { XDG_CACHE_HOME: tempTree() };
  const image = Buffer.from([137, 80, 0, 255]);
  commit(root, {
    "package.json": '{ "scripts": { "test": "node --test" } }',
    "src/a.js": "export const a = 1;\n",
    "README.md": "# Kettle\r\n\r\n[Design](ARCHITECTURE.md)\r\n",
    "ARCHITECTURE.md": "# Architecture\r\n\r\nOur own words on [a](src/a.js). ![b](doc/b.png)\r\n",
    "doc/b.png": image,
  });
  writeTree(root, { "wip.txt": "mine" });
  const plan = await cli(["scaffold", root, "--migrate"], { env });
  expect(plan.stdout).toContain("ARCHITECTURE.md moves to docs/architecture.md");
  expect(git(root, "branch")).toBe("* main");

  const { code, stdout, stderr } = await cli(["scaffold", root, "--migrate", "--write"], { env });
  expect(code, stderr).toBe(0);
  expect(stderr).toContain("leaves out what is not committed");
  expect(stdout).toContain("git merge docs-audit/migrate");
  expect(git(root, "status", "--porcelain")).toBe("?? wip.txt");
  expect(git(root, "worktree", "list").split("\n")).toHaveLength(1);
  expect(stdout).toContain(".docs-audit/manifests/.schemas/");
  const later = { ...env, GIT_COMMITTER_DATE: "2031-01-01T00:00:00Z" };
  expect((await cli(["scaffold", root, "--migrate", "--write"], { env: later })).stdout).toMatch(
    /docs-audit\/migrate$/m,
  );
  git(root, "merge", "docs-audit/migrate");
  const read = (file) => fs.readFileSync(path.join(root, file));
  expect(String(read("docs/architecture.md"))).toBe(
    "# Architecture\r\n\r\nOur own words on [a](../src/a.js). ![b](b.png)\r\n",
  );
  expect(String(read("README.md"))).toBe("# Kettle\r\n\r\n[Design](docs/architecture.md)\r\n");
  expect(read("docs/b.png")).toEqual(image);
  expect(String(read("docs/testing.md"))).toContain("npm run test");

  expect((await cli(["scaffold", root, "--migrate", "--write"], { env })).stdout).toContain("No page to write.");
  expect(git(root, "branch", "--list", "docs-audit/*").split("\n")).toHaveLength(1);
});

test("what a site keeps beside its config stays", () => {
  const { moves } = migrated({
    "docs/docusaurus.config.js": 'module.exports = { presets: [["classic", { docs: {} }]] };\n',
    "docs/README.md": "# How to build the site\n",
    "docs/docs/intro.md": "# Intro\n",
    "docs/versioned_docs/version-1/intro.md": "# Old intro\n",
    "NOTES.md": "# Notes\n",
  });
  expect([...moves]).toEqual([["NOTES.md", "docs/docs/notes.md"]]);
});

test("what links to a file that the site would not have stays", () => {
  const { steps } = migrated({
    "mkdocs.yml": "site_name: A\n",
    "docs/index.md": "# Home\n",
    "main.py": "",
    "DESIGN.md": "# Design\n\nSee [the notes](NOTES.md).\n",
    "NOTES.md": "# Notes\n\nSee [the code](main.py).\n",
    "TIPS.md": "# Tips\n\nSee [home](docs/index.md) and [above](#tips).\n",
    "README.md": `# A\n\n## Tied\n\n[Top](#a)\n\n${lines("tied")}\n\n## Free\n\n[Tips](TIPS.md)\n\n${lines("free")}\n`,
  });
  expect(steps).toEqual([
    "DESIGN.md stays: on the site, its link to NOTES.md would break",
    "NOTES.md stays: on the site, its link to main.py would break",
    "TIPS.md moves to docs/tips.md",
    '"Free" of README.md moves to docs/free.md',
  ]);
});

test("a page that another is a symbolic link to stays whole", () => {
  const root = tempTree({
    "README.md": `# A\n\n## Long\n\n${lines("long")}\n`,
    "NOTES.md": "# Notes\n",
    "docs/a.md": "# B\n",
  });
  for (const name of ["README.md", "NOTES.md"]) fs.symlinkSync(`../${name}`, path.join(root, "docs", name));
  expect(planMigration(new Tree(root, listFiles(root))).steps).toEqual(["NOTES.md stays: docs/NOTES.md names it"]);
});
