import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readJson } from "../support/files.js";
import { sampleWorkspace } from "../support/workspace.js";

test("a page or source whose encoding had to be guessed is named in the run's notes", async () => {
  const workspace = sampleWorkspace();
  const files = fs.readdirSync(workspace.repo, { recursive: true }).filter((file) => /upload\.\w+$/.test(file));
  for (const file of files)
    fs.appendFileSync(path.join(workspace.repo, file), Buffer.from("\n\n# caf\xe9\n", "latin1"));
  const { run_id: id } = await workspace.json("prepare", "--area", "files");
  const { notes } = readJson(workspace.root, "artifacts/pending", id, "metadata.json");
  expect(files).toHaveLength(2);
  for (const file of files) expect(JSON.stringify(notes)).toContain(`${file} is not UTF-8`);
});
