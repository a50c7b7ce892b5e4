import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import fc from "fast-check";
import { parse, stringify } from "smol-toml";
import { expect, test } from "vitest";
import { idSchema, toId } from "../../src/workspace/ids.js";
import { loadManifest } from "../../src/workspace/manifest.js";
import { TomlPlaces } from "../../src/workspace/toml-lines.js";
import { findConfig, loadWorkspace } from "../../src/workspace/workspace.js";
import { tempTree } from "../support/files.js";

const REPO = '[repos.docs]\npath = "."\n';
const load = (files) => loadWorkspace(path.join(tempTree(files), "config.toml"));
const manifest = (text) => loadManifest(load({ "config.toml": REPO, "manifests/a.toml": text }), "a");

test("paths resolve from the nearest config's folder", () => {
  const root = tempTree({ "config.toml": "[repos.docs]\npath = '..\\my docs'\n", "deep/er/x": "" });
  const workspace = loadWorkspace(findConfig(path.join(root, "deep/er")));
  expect(workspace.repos.get("docs").root).toBe(path.resolve(root, "../my docs"));
  expect(workspace.paths.pending).toBe(path.join(root, "artifacts/pending"));
});

test.each([
  [`${REPO}visiblity = "private"\n`, /config\.toml:3: Unknown key "visiblity"\. Did you mean "visibility"\?/],
  ['\n[area_selection]\nmode = "sometimes"\n', /config\.toml:3: area_selection\.mode: expected one of "all"/],
  ["[repos.docs]\n", /config\.toml:1: repos\.docs\.path is missing/],
  ['[repos.docs]\npath = "C:\\Users\\docs"\n', /config\.toml:2: .*forward slashes/],
  ['version = "1"\n', /config\.toml:1: .*Write 1 without quotes/],
  ["version = 0\n", /config\.toml:1: version: write version = 1\.$/],
  ['[model]\nconcurrency = "4"\n', /config\.toml:2: .*Write 4 without quotes/],
  ['[repos.docs]\npath\u00a0= "."\n', /config\.toml:2: Column 5 holds a no-break space \(U\+00A0\)/],
  ['[repos.docs]\n\u200bpath = "."\n', /config\.toml:2: .*invisible character \(U\+200B\)/],
  ["[repos.docs]\npath = “.”\n", /config\.toml:2: .*curly quote/],
  ['[repos.docs]\npath = "docs\\"\n', /config\.toml:2: .*forward slashes/],
  ["[repos.docs]\npath = ../docs\n", /config\.toml:2: .*in "quotes"/],
  ['[repos.docs]\npath = "docs\n', /config\.toml:2: .*Close the quote/],
  ['[repos.docs]\npath: "."\n', /config\.toml:2: .*key = value/],
  [`${REPO}path = 'a\\b'\n`, /config\.toml:3: .*Keep one/],
  [`${REPO}<<<<<<< HEAD\n`, /config\.toml:3: .*merge/],
  ["[selection]\nprefer_changed_pages = True\n", /config\.toml:2: .*lower case/],
  ["[model]\ninput_price = 1,25\n", /config\.toml:2: .*decimal point/],
  ["```toml\nversion = 1\n```\n", /config\.toml:1: .*Markdown/],
  ['[model]\nname = ""\n', /config\.toml:2: model\.name is empty/],
  [Buffer.from('[model]\nname = "\x95\x5cz"\n', "latin1"), /config\.toml:2: .*save it as UTF-8/],
  [`${REPO}visibility = "private\u00a0"\n`, /config\.toml:3: .*no-break space/],
  ['[[repos]]\npath = "."\n', /config\.toml:1: .*\[repos\.NAME\]/],
  ['{ "repos": {} }\n', /config\.toml:1: .*JSON/],
  ["version = 2\n", /config\.toml:1: .*upgrade docs-audit/],
  ['enabled_areas = [\n  "ok",\n  "../up",\n]\n', /config\.toml:3: enabled_areas\[1\]: use up to 120 letters/],
])("a faulty config names file, line and remedy: %j", (text, message) => {
  expect(() => load({ "config.toml": text })).toThrow(message);
});

test("a syntax error does not quote the file", () => {
  expect(() => load({ "config.toml": "key = sk-very-secret\n" })).toThrow(
    /^(?![\s\S]*very-secret)[\s\S]*config\.toml:1/,
  );
});

test(".env is read under the process's environment, and empty means unset", () => {
  const { env } = load({ "config.toml": "", ".env": 'PATH=/nowhere\nSAMPLE="a b" # note\nBLANK=\n' });
  expect([env.PATH, env.SAMPLE, "BLANK" in env]).toEqual([process.env.PATH, "a b", false]);
});

test("a manifest needs only paths", () => {
  const { pages, docsRepo } = manifest(
    "[[pages]]\npath = 'guide\\Getting Started.md'\n[[sources]]\npaths = ['./src/']\n",
  );
  expect(docsRepo.name).toBe("docs");
  expect(pages).toMatchObject([
    { id: "guide-getting-started", path: "guide/Getting Started.md", sources: [{ paths: ["src"] }] },
  ]);
});

test("one pass reports every fault of a manifest", () => {
  const text = `[[pages]]
id = "a"
path = "../up.md"
keyword = []
[[pages]]
id = "A"
path = "b.md"
[[sources]]
repo = "doc"
paths = [
  "ok.ts",
  "/abs/file.ts",
]`;
  const lines = [
    /:4: Unknown key "keyword"\. Did you mean "keywords"/,
    /:3: .*outside/,
    /:9: Unknown repository "doc"\. Did you mean "docs"/,
    /:12: .*outside/,
    /:6: .*used twice/,
  ];
  for (const line of lines) expect(() => manifest(text)).toThrow(line);
});

test("an id cannot hold a path", () => {
  expect(() => manifest('[[pages]]\nid = "../../x"\npath = "a.md"\n')).toThrow(/a\.toml:2: pages\[0\]\.id/);
  expect(() => loadManifest(load({ "config.toml": REPO }), "../config")).toThrow(/cannot name an area/);
});

test("applies_to that names no page is only a warning", () => {
  const { warnings } = manifest(
    '[[pages]]\nid = "intro"\npath = "a.md"\n[[sources]]\napplies_to = ["intor"]\npaths = []\n',
  );
  expect(warnings).toEqual([expect.stringMatching(/^manifests\/a\.toml:5: .*Did you mean "intro"/)]);
});

test("an empty manifest is not passed over in silence", () => {
  expect(manifest("").warnings).toEqual([expect.stringContaining("has no page")]);
});

test("any text gives a safe id", () => {
  fc.assert(
    fc.property(
      fc.string({ unit: "grapheme", maxLength: 300, size: "max" }),
      (text) => idSchema.safeParse(toId(text)).success,
    ),
    { seed: 1 },
  );
});

test("every key and array element of any TOML is found where it stands", () => {
  const text = fc.string({ unit: fc.constantFrom(...`ab "'#=[]{},\\\n`) });
  const table = fc.record({ title: text, paths: fc.array(text), count: fc.nat() });
  fc.assert(
    fc.property(fc.array(table, { minLength: 1 }), (pages) => {
      const toml = `# [[pages]]\nnote = """\n[[pages]]\n"""\n${stringify({ pages })}`;
      const places = new TomlPlaces(toml);
      const at = (...key) => toml.slice(places.spanOf(key).start, places.spanOf(key).end);
      for (const [index, page] of pages.entries()) {
        expect(parse(at("pages", index, "title")).title).toBe(page.title);
        expect(page.paths.map((_, n) => parse(`x = ${at("pages", index, "paths", n)}`).x)).toEqual(page.paths);
      }
    }),
    { seed: 2 },
  );
});

test("a config whose encoding was guessed loads, with a warning", () => {
  const { config, warnings } = load({ "config.toml": Buffer.from('[model]\nname = "caf\xe9"\n', "latin1") });
  expect([config.model.name, warnings]).toEqual(["café", [expect.stringMatching(/config\.toml:1: .*not UTF-8/)]]);
});

test("a backslash that TOML took for a control character is warned of", () => {
  const { warnings } = load({ "config.toml": '[repos.docs]\npath = "docs\\new"\n' });
  expect(warnings).toEqual([expect.stringMatching(/config\.toml:2: .*forward slashes/)]);
});

test("~ is the home folder", () => {
  expect(load({ "config.toml": '[repos.a]\npath = "~/a"\n' }).repos.get("a").root).toBe(path.join(os.homedir(), "a"));
});

test.each(["config.toml", ".env"])("%s as a broken link is not taken for absent", (name) => {
  const root = tempTree(name === ".env" ? { "config.toml": "" } : {});
  fs.symlinkSync("gone", path.join(root, name));
  expect(() => loadWorkspace(path.join(root, "config.toml"))).toThrow(`${name} is a symlink to a file that does not`);
});

test("[pages] in single brackets is told from a wrong value", () => {
  expect(() => manifest('[pages]\npath = "a.md"\n')).toThrow("[[pages]]");
});
