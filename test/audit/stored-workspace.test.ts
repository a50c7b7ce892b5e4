import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { AreaHistory } from "../../src/audit/area-history.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { cliJson } from "../support/cli.js";
import { readJson, readText, tempTree } from "../support/files.js";

// Workspaces as releases left them: two audits, a dismissal, and two runs still pending. Never edit one; add another.
const STORED = path.join(import.meta.dirname, "../fixtures/workspaces");

test.each(fs.readdirSync(STORED))("the workspace stored as %s opens whole and goes on", async (name) => {
  const top = tempTree();
  fs.cpSync(path.join(STORED, name), top, { recursive: true });
  const root = path.join(top, "audit");
  const json = (...args) => cliJson(args, { cwd: root });
  const { findings: stored } = readJson(root, "state/findings/files.json");
  expect(stored.map(({ status }) => status).sort()).toEqual(["dismissed", "open", "resolved"]);

  for (const { id, status, message, history, evidence } of stored) {
    expect(await json("findings", "show", id, "--json")).toMatchObject({ id, status, message, history, evidence });
  }
  const history = new AreaHistory(loadWorkspace(path.join(root, "config.toml")), "files", undefined);
  expect(history.memoryOf("upload").shown).toEqual(readJson(root, "state/pages/files.json").pages.upload.memory.shown);

  const [reviewed, prepared] = fs.readdirSync(path.join(root, "artifacts/pending")).sort();
  await json("complete", "--run-id", reviewed);
  await json("review", "--run-id", prepared);
  await json("complete", "--run-id", prepared);
  expect((await json("findings", "list", "--area", "money", "--json")).findings).toMatchObject([{ origin: "model" }]);
  const html = readText(root, "artifacts/report.html");
  expect(html).toContain("the page gives no limit");
  expect(html).not.toContain("cannot read");

  // The same code gives the same findings, so nothing that was known comes up as new.
  const { run_id, run_dir } = await json("prepare", "--area", "files");
  await json("review", "--run-id", run_id);
  expect(readText(run_dir, "report.md")).toContain("Nothing new");
});
