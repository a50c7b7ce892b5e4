import { expect, test } from "vitest";
import { readJson } from "../support/files.js";
import { compare } from "../support/names.js";

/** One spelling for `--dry-run`, `dryRun` and `Options.dry_run`. */
const keyOf = (name) => name.replace(/.*\./, "").replace(/[-_]/g, "").toLowerCase();

test.each(readJson(import.meta.dirname, "../fixtures/gap-cases.json"))("$id: $about", async (project) => {
  const { names } = await compare(project.files);
  expect(names.map(keyOf).sort()).toEqual(project.expect.map(keyOf).sort());
});
