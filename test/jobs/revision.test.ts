import path from "node:path";
import { expect, test } from "vitest";
import { revisionOf } from "../../src/cli/revision.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { commit, git, tempTree, writeTree } from "../support/files.js";

const CONFIG = '[repos.app]\npath = ".."\n';

test.each([
  ["source", { "a.py": "a = 2\n" }, false],
  ["a page", { "README.md": "# Other\n" }, false],
  ["a new ignore file", { ".gitignore": "dist\n" }, false],
  ["the config", { ".docs-audit/config.toml": `${CONFIG}[code.rules]\nhotspot = "off"\n` }, false],
  ["a prompt", { ".docs-audit/prompts/code/schema.md": "Your side is the schema.\n" }, false],
  ["the history", undefined, false],
  ["a log", { "audit.log": "Started.\n" }, true],
  ["what the job stores", { ".docs-audit/artifacts/jobs/a.json": "{}", ".docs-audit/artifacts/a.db": "" }, true],
])("after a change to %s, an interrupted job is resumed only if it read none of it", async (_, files, isResumed) => {
  const root = tempTree();
  commit(root, { "a.py": "a = 1\n", "README.md": "# App\n", ".docs-audit/config.toml": CONFIG });
  const now = () => revisionOf(loadWorkspace(path.join(root, ".docs-audit/config.toml")), root);
  const before = await now();
  if (files) writeTree(root, files);
  else git(root, "commit", "--quiet", "--allow-empty", "-m", "Nothing");
  expect((await now()) === before).toBe(isResumed);
});
