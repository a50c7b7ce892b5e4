import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { bundleSchema, shrinkBundle } from "../../src/evidence/bundle.js";
import {
  bytesOf,
  listed,
  manifestFor,
  manyUploads,
  PAGE,
  project,
  reviewed,
  SOURCE,
  textOf,
  unitsOf,
  wordFor,
} from "../support/evidence.js";

const SMALL = { config: "[evidence]\nbundle_kb = 8" };
const NO_LOOKUPS = "[model]\nrounds = 0\n";
const longPage = (sections) =>
  PAGE +
  Array.from(
    { length: sections },
    (_, index) =>
      `\n## The ${wordFor(index)} bucket\n\nCall upload_${wordFor(index)}(path) with retries.\n${"Ünïcode prose. ".repeat(20)}\n`,
  ).join("");

describe("a first bundle", () => {
  test("holds the page and what bears on it, and no padding", async () => {
    const head = 'audience = "operators"\nexclude_topics = ["billing"]';
    const { bundles, needsReview, coverage } = await project({}, { manifest: manifestFor(["src"], head) }).plan();
    expect(needsReview).toBe(true);
    expect(bundles).toMatchObject([{ audience: "operators", exclude_topics: ["billing"], page: { text: PAGE } }]);
    expect(bundleSchema.parse(bundles[0])).toEqual(bundles[0]);
    expect(textOf(...bundles)).toContain("at most 10 times");
    expect(textOf(...bundles)).not.toContain("_parse_colour");
    expect(coverage.fitted).toBe(coverage.relevant);
  });

  test("gives the line of every quote", async () => {
    const source = `class Bucket:\n${SOURCE.replace(/^(?=.)/gm, "    ")}\n${manyUploads(5)}`;
    const units = unitsOf(...(await project({ "src/upload.py": source }).plan()).bundles);
    expect(units.length).toBeGreaterThan(5);
    for (const { line, text } of units) {
      const lines = text.split("\n").map((one) => one.trim());
      expect(
        source
          .split("\n")
          .slice(line - 1, line - 1 + lines.length)
          .map((one) => one.trim()),
      ).toEqual(lines);
    }
  });

  test("without look-ups, fills the budget without passing it, best first, and says what share fitted", async () => {
    const config = NO_LOOKUPS + SMALL.config;
    const { bundles, coverage } = await project({ "src/a.py": manyUploads(200) }, { config }).plan();
    expect(bundles).toHaveLength(1);
    expect(bytesOf(bundles[0])).toBeGreaterThan(7700);
    expect(bytesOf(bundles[0])).toBeLessThanOrEqual(8000);
    expect(unitsOf(...bundles)[0].text).toContain("at most 10 times");
    expect(coverage.relevant).toBeGreaterThan(200);
    expect(coverage.fitted).toBe(unitsOf(...bundles).length);
  });

  test("with look-ups, leaves room for them and maps what it does not hold", async () => {
    const [bundle] = (await project({ "src/a.py": manyUploads(200) }).plan()).bundles;
    expect(bytesOf(bundle)).toBeLessThan(16_000);
    const [, name, from, to] = /(\w+) (\d+)-(\d+)/.exec(bundle.map.find(({ path }) => path === "src/a.py").symbols);
    expect(
      manyUploads(200)
        .split("\n")
        .slice(from - 1, to)
        .join("\n"),
    ).toMatch(new RegExp(`^def ${name}\\([^]*return path$`));
    expect(textOf(bundle)).not.toContain(`${name}(`);
  });

  test("holds whole definitions, less the samples in their comments", async () => {
    const fields = Array.from(
      { length: 40 },
      (_, index) => `    /// Tunes it.\n    pub ${wordFor(index)}: u32,\n`,
    ).join("");
    const options = `/// How to send.\n/// \`\`\`\n/// let sample = 1;\n/// \`\`\`\npub struct Upload {\n${fields}}\n`;
    const units = unitsOf(...(await project({ "src/options.rs": options }).plan()).bundles);
    const { text, line, to } = units.find(({ symbol }) => symbol === "Upload");
    expect([line, to, text.match(/: u32/g).length]).toEqual([1, 86, 40]);
    expect(text).not.toContain("sample");
  });

  test("lists the page's names that no source file has, in any case style", async () => {
    const page = `${PAGE}\nSet \`maxChunk\`, \`part_size\` or \`onlyInTests\`.\n`;
    const files = { "docs/upload.md": page, "lib/far.py": "MAX_CHUNK = 1\n", "tests/test_a.py": "onlyInTests = 1\n" };
    expect((await project(files).plan()).bundles[0].unknown_names).toEqual(["part_size", "onlyInTests"]);
  });

  test("shows candidates with the units that prove them", async () => {
    const [bundle] = (await project(listed("retries=3, chunk_size=1024")).plan()).bundles;
    const candidate = bundle.candidates.find(({ names }) => names.includes("chunk_size"));
    expect(unitsOf(bundle).find(({ id }) => id === candidate.units[0]).text).toContain("chunk_size=1024");
  });

  test("is refused when the manifest's own words leave no room", async () => {
    const manifest = manifestFor(["src"], `audience = "${"operators ".repeat(500)}"`);
    await expect(project({}, { ...SMALL, manifest }).survey()).rejects.toThrow("raise [evidence] bundle_kb");
  });

  test("resolves includes and redacts the page", async () => {
    const key = `ghp_${"a1B2c3D4e5".repeat(4).slice(0, 36)}`;
    const { plan } = project({
      "docs/upload.md": `${PAGE}\n--8<-- "docs/limits.md"\n\n--8<-- ".env"\n\nUse ${key} to log in.\n`,
      "docs/limits.md": "Files hold at most a gigabyte.\n",
      ".env": "PASSWORD_HINT=rosebud\n",
    });
    const { text } = (await plan()).bundles[0].page;
    expect(text).toContain("at most a gigabyte");
    expect(text).not.toContain(key);
    expect(text).not.toContain("rosebud");
  });
});

describe("discovery", () => {
  const files = {
    "docs/upload.md": `${PAGE}\nPass a \`RetryPolicy\`.\n`,
    "lib/policy.py":
      'class RetryPolicy:\n    """Backoff doubles, up to 60 seconds."""\n\n\ndef _shuffle(cards):\n    return cards\n',
    "lib/tests/fake.py": "class RetryPolicy:\n    fake = True\n",
    "vendor/other.py": "class RetryPolicy:\n    foreign = True\n",
  };

  test("adds and marks the definitions of the page's names", async () => {
    const [{ evidence }] = (await project(files).plan()).bundles;
    const found = evidence.filter(({ discovered }) => discovered);
    expect(found.map(({ path }) => path)).toEqual(["lib/policy.py"]);
    expect(textOf({ evidence: found })).toContain("up to 60 seconds");
    expect(textOf({ evidence: found })).not.toContain("_shuffle");
  });

  test("is off with discover = false", async () => {
    const [{ evidence }] = (await project(files, { manifest: manifestFor(["src"], "discover = false") }).plan())
      .bundles;
    expect(evidence.map(({ path }) => path)).toEqual(["src/upload.py"]);
  });
});

describe("a page over the budget", () => {
  test.each([
    ["sections", longPage(60)],
    ["one line", `${PAGE}${"😀 word ".repeat(4000)}`],
  ])("of %s goes in parts that lose nothing", async (_, page) => {
    const { bundles } = await project({ "docs/upload.md": page, "src/a.py": manyUploads(60) }, SMALL).plan();
    expect(bundles.length).toBeGreaterThan(3);
    expect(bundles.map((bundle) => bundle.page.text).join("")).toBe(page);
    expect(bundles.map((bundle) => bundle.page.part)).toEqual(bundles.map((_, at) => `${at + 1} of ${bundles.length}`));
    for (const bundle of bundles) {
      expect(bytesOf(bundle)).toBeLessThanOrEqual(8000);
      expect(unitsOf(bundle).length).toBeGreaterThan(0);
    }
  });

  test("shows each unit with the part that is about it", async () => {
    const files = { "docs/upload.md": longPage(60), "src/a.py": manyUploads(60) };
    const { bundles } = await project(files, { config: NO_LOOKUPS + SMALL.config }).plan();
    const part = bundles.find(({ page }) => page.text.includes(wordFor(42)));
    expect(textOf(part)).toContain(`upload_${wordFor(42)}`);
  });

  test("is read again only in the part that was edited", async () => {
    const { plan, write } = project({ "docs/upload.md": longPage(60) }, { config: "[evidence]\nbundle_kb = 12" });
    const memory = reviewed(await plan());
    write({ "docs/upload.md": `${longPage(60)}\nThe end.\n` });
    const { bundles } = await plan(memory);
    expect(bundles.map(({ page }) => page.text.endsWith("The end.\n"))).toEqual([true]);
    expect(bundles[0].update).toBe(true);
    expect(bundles[0].page.text.match(/Call upload_/g)).toHaveLength(1);
  });
});

describe("shrinking", () => {
  test("halves a bundle, keeps the page and the best evidence, and ends", async () => {
    let [bundle] = (
      await project({ "src/a.py": manyUploads(200) }, { config: `${NO_LOOKUPS}[evidence]\nbundle_kb = 20` }).plan()
    ).bundles;
    let rounds = 0;
    for (let smaller = shrinkBundle(bundle); smaller; smaller = shrinkBundle(bundle), rounds++) {
      expect(smaller).toHaveLength(1);
      expect(bytesOf(smaller[0])).toBeLessThanOrEqual(bytesOf(bundle) / 2);
      [bundle] = smaller;
      expect(bundle.page.text).toBe(PAGE);
      const ids = unitsOf(bundle).map(({ id }) => id);
      for (const { units } of bundle.candidates) expect(ids).toEqual(expect.arrayContaining(units));
      if (rounds === 0) expect(textOf(bundle)).toContain("at most 10 times");
    }
    expect(rounds).toBe(3);
  });

  test("splits a page that is most of the bundle", async () => {
    const [bundle] = (await project({ "docs/upload.md": longPage(40) }).plan()).bundles;
    const parts = shrinkBundle(bundle);
    expect(parts.map(({ page }) => page.text).join("")).toBe(bundle.page.text);
    for (const part of parts) expect(bytesOf(part)).toBeLessThanOrEqual(bytesOf(bundle) / 2);
  });
});

describe("notes", () => {
  test("name each source that is missing, secret, binary or minified", async () => {
    const paths = ["src/upload.py", "src/gone.py", "lib/*.go", ".env", "link.py", "logo.png", "app.min.js"];
    const { root, survey, plan } = project(
      { ".env": "upload_retries=rosebud\n", "logo.png": Buffer.from([137, 80, 0, 1, 2]), "app.min.js": "upload()" },
      { manifest: manifestFor(paths) },
    );
    fs.symlinkSync(".env", path.join(root, "link.py"));
    expect((await survey()).notes.map(({ message }) => message)).toEqual([
      "Skipped a source in app: src/gone.py does not exist.",
      "No file in app matches the source lib/*.go.",
      "Skipped a source in app: .env may hold secrets, so it is never read.",
      "Skipped a source in app: link.py may hold secrets, so it is never read.",
      "Skipped a source in app: logo.png is not a text file.",
      "Skipped a source in app: app.min.js is minified.",
    ]);
    expect(JSON.stringify(await plan())).not.toContain("rosebud");
  });

  test("count an absent repository once", async () => {
    const manifest = `${manifestFor()}\n[[sources]]\nrepo = "cloud"\npaths = ["a.rs", "b.rs"]\n`;
    const { notes } = await project({}, { manifest, config: '[repos.cloud]\npath = "nowhere"' }).survey();
    expect(notes).toEqual([{ repo: "cloud", message: expect.stringContaining("cloud is not on disk") }]);
  });

  test("say when a page has no source", async () => {
    const { survey, plan } = project(
      { "src/upload.py": "def _shuffle(cards):\n    return cards\n" },
      { manifest: manifestFor(["src/*.go"], "discover = false") },
    );
    expect((await survey()).notes.at(-1).message).toContain("No source was found for docs/upload.md");
    expect(await plan()).toMatchObject({ needsReview: false, bundles: [{ evidence: [] }] });
  });

  test("a missing page is a problem, not a crash", async () => {
    const { root, survey, plan } = project();
    fs.rmSync(path.join(root, "docs/upload.md"));
    expect((await survey()).problem).toBe("The page docs/upload.md does not exist.");
    expect(await plan()).toMatchObject({ needsReview: false, bundles: [] });
  });
});
