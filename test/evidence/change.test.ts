import { describe, expect, test } from "vitest";
import {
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
const source = (from, to) => ({ "src/upload.py": SOURCE.replace(from, to) });

describe.each([
  ["in a small project", {}],
  ["among hundreds of relevant units", { "src/more.py": manyUploads(400) }],
])("the fingerprint %s", (_, files) => {
  const changes = async (edit) => {
    const { survey, write } = project(files);
    const before = (await survey()).fingerprint;
    write(edit);
    return (await survey()).fingerprint !== before;
  };

  test.each([
    ["a default", source("retries=3", "retries=5")],
    ["a limit", source("at most 10", "at most 20")],
    ["a new option", source("retries=3", "retries=3, chunk_size=1")],
    ["a new function on the topic", { "src/new.py": manyUploads(1, 777) }],
    ["removed code", { "src/upload.py": "" }],
    ["the page's words", { "docs/upload.md": `${PAGE}\nIt is fast.\n` }],
  ])("changes with %s", async (_, edit) => expect(await changes(edit)).toBe(true));

  test.each([
    ["reformatted code", source("(path, retries=3)", "(\n    path,\n    retries = 3,\n)")],
    ["other quotes", source('"an upload is tried at most 10 times"', "'an upload is tried at most 10 times'")],
    ["moved lines", { "src/upload.py": `import os\n\n\n${SOURCE.split("\n\n\n").reverse().join("\n\n")}\n` }],
    ["an edit elsewhere in the file", source("16", "8")],
    ["a new private helper", { "src/cards.py": "def _shuffle_cards(deck):\n    return deck\n" }],
    ["another page", { "docs/other.md": "# Other\n\nAn upload to the bucket takes `retries`.\n" }],
    ["a rewrapped page", { "docs/upload.md": PAGE.replace("a file to", "a file\nto").replaceAll("\n", "\r\n") }],
  ])("stays with %s", async (_, edit) => expect(await changes(edit)).toBe(false));
});

describe("public code that shares no word with the page", () => {
  const cards = (count, size = 52) => ({
    "src/cards.py": `DECK_SIZE = ${size}\n${manyUploads(count).replace(/upload|bucket|retries|path/gi, "card")}`,
  });
  const afterEdit = async ({ plan, write }, edit) => {
    const first = await plan();
    write(edit);
    const second = await plan(reviewed(first));
    const isChanged = second.memory.fingerprint !== first.memory.fingerprint;
    return { isShown: textOf(...first.bundles).includes("DECK_SIZE"), isChanged, isCalled: second.needsReview };
  };

  test("is shown and watched when little is mapped", async () => {
    expect(await afterEdit(project(cards(1)), cards(1, 54))).toEqual({
      isShown: true,
      isChanged: true,
      isCalled: true,
    });
  });

  test("is shown but not watched when another page maps it too", async () => {
    const manifest = `${manifestFor()}\n[[pages]]\npath = "docs/cards.md"\n`;
    const shared = project({ ...cards(1), "docs/cards.md": "# Cards\n" }, { manifest });
    expect(await afterEdit(shared, cards(1, 54))).toEqual({ isShown: true, isChanged: false, isCalled: false });
  });

  test("is neither when much is mapped", async () => {
    expect(await afterEdit(project(cards(200)), cards(200, 54))).toEqual({
      isShown: false,
      isChanged: false,
      isCalled: false,
    });
  });

  test.each([
    [25, 15],
    [70, 50],
  ])("costs no call when the mapping shrinks from %i to %i functions", async (before, after) => {
    expect((await afterEdit(project(cards(before)), cards(after))).isCalled).toBe(false);
  });

  test("is not needed for a first review: private code will do", async () => {
    const { plan } = project({ "src/upload.py": "", "src/cards.py": "def _shuffle(deck):\n    return deck\n" });
    expect(textOf(...(await plan()).bundles)).toContain("_shuffle");
  });
});

describe("a later visit", () => {
  test("makes no call when nothing changed", async () => {
    const { plan } = project({ "src/more.py": manyUploads(3) });
    const memory = reviewed(await plan());
    for (const options of [{}, { rotation: true }, { deep: true }]) {
      expect(await plan(memory, options)).toMatchObject({
        needsReview: false,
        bundles: [{ candidates: [], evidence: [] }],
      });
    }
  });

  test("shows only what is new when only code changed", async () => {
    const { plan, write } = project({ "src/more.py": manyUploads(30) });
    const memory = reviewed(await plan());
    write(source("at most 10", "at most 20"));
    const second = await plan(memory);
    expect(unitsOf(...second.bundles)).toEqual([
      expect.objectContaining({ new: true, text: expect.stringContaining("at most 20") }),
    ]);
    expect(second.bundles[0].page.text).toBe(PAGE);
    expect(reviewed(second).shown).toHaveLength(memory.shown.length);
  });

  test("makes no call for code that is only gone", async () => {
    const { plan, write } = project({ "src/more.py": manyUploads(3) });
    const memory = reviewed(await plan());
    write({ "src/more.py": "" });
    const second = await plan(memory);
    expect(second.needsReview).toBe(false);
    expect(second.memory.fingerprint).not.toBe(memory.fingerprint);
  });

  test("shows only the head and the edited lines of a long definition", async () => {
    const long = (limit) =>
      source("    return path", `${"    path = tidy(path)\n".repeat(30)}    return path[:${limit}]`);
    const { plan, write } = project(long(10));
    const memory = reviewed(await plan());
    write(long(20));
    const units = unitsOf(...(await plan(memory)).bundles);
    expect(units.map(({ line, to }) => [line, to])).toEqual([
      [1, 1],
      [32, 35],
    ]);
    expect(units[1]).toMatchObject({ new: true, symbol: "upload", text: expect.stringContaining("path[:20]") });
  });

  test("names what the page discusses and the code has lost", async () => {
    const { plan, write } = project();
    const memory = reviewed(await plan());
    write(source("def upload(", "def _send("));
    expect(await plan(memory)).toMatchObject({ needsReview: true, bundles: [{ removed: ["upload"] }] });
  });

  test("judges an edited page against evidence that it has seen, after what is new", async () => {
    const { plan, write } = project();
    const memory = reviewed(await plan());
    write({ "docs/upload.md": `${PAGE}\nThere is no limit.\n`, "src/new.py": manyUploads(1) });
    const units = unitsOf(...(await plan(memory)).bundles);
    expect(units[0]).toMatchObject({ new: true, text: expect.stringContaining(wordFor(0)) });
    expect(units.find(({ text }) => text.includes("at most 10 times"))).not.toHaveProperty("new");
  });

  test("keeps what is new and found no room for the next one", async () => {
    const { plan, write } = project({}, SMALL);
    const memory = reviewed(await plan());
    write({ "src/more.py": manyUploads(100) });
    const second = await plan(memory);
    const third = await plan(reviewed(second), { rotation: true });
    expect(unitsOf(...third.bundles)[0].new).toBe(true);
    expect(third.coverage.reviewed).toBeGreaterThan(second.coverage.reviewed);
  });

  test("asks again about a candidate only when its names change", async () => {
    const { plan, write } = project(listed("retries=3, chunk_size=1"));
    const first = await plan();
    expect(first.bundles[0].candidates).toHaveLength(1);
    write(listed("retries=4, chunk_size=1"));
    const second = await plan(reviewed(first));
    expect(second).toMatchObject({ needsReview: true, bundles: [{ candidates: [] }] });
    write(listed("retries=4, chunk_size=1, dry_run=False"));
    expect((await plan(reviewed(second))).bundles[0].candidates[0].names).toContain("dry_run");
  });
});

describe("coverage", () => {
  const files = { "src/more.py": manyUploads(150) };

  test("without look-ups, grows with each rotation visit until none is needed", async () => {
    const survey = await project(files, { config: `[model]\nrounds = 0\n${SMALL.config}` }).survey();
    let plan = await survey.plan(undefined, { deep: false, rotation: true });
    let covered = 0;
    while (plan.needsReview) {
      expect(plan.coverage.reviewed).toBeGreaterThan(covered);
      covered = plan.coverage.reviewed;
      plan = await survey.plan(reviewed(plan), { deep: false, rotation: true });
    }
    expect(plan.coverage).toEqual({ relevant: covered, fitted: 0, reviewed: covered });
    expect(covered).toBeGreaterThan(150);
  });

  test("with look-ups, needs no second visit", async () => {
    const { plan } = project(files, SMALL);
    expect((await plan(reviewed(await plan()), { rotation: true })).needsReview).toBe(false);
  });

  test("is whole after a deep visit", async () => {
    const { bundles, coverage } = await project(files, SMALL).plan(undefined, { deep: true });
    expect(bundles.length).toBeGreaterThan(2);
    expect(coverage.fitted).toBe(coverage.relevant);
    for (let index = 0; index < 150; index++) expect(textOf(...bundles)).toContain(`def upload_${wordFor(index)}(`);
  });
});
