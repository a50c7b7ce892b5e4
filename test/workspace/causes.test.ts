import path from "node:path";
import { expect, test } from "vitest";
import { allAreas, loadManifest } from "../../src/workspace/manifest.js";
import { writeAtomic } from "../../src/workspace/store.js";
import { loadWorkspace } from "../../src/workspace/workspace.js";
import { tempTree } from "../support/files.js";

const load = (files) =>
  loadWorkspace(path.join(tempTree({ "config.toml": '[repos.a]\npath = "."', ...files }), "config.toml"));

test("a manifest whose encoding was guessed is warned of", () => {
  const workspace = load({ "manifests/a.toml": Buffer.from('[[pages]]\npath = "caf\xe9.md"', "latin1") });
  expect(loadManifest(workspace, "a").warnings).toEqual([expect.stringContaining("not UTF-8")]);
});

test("a file in a folder's place is named as the cause", () => {
  const workspace = load({ manifests: "", artifacts: "" });
  expect(() => allAreas(workspace)).toThrow("is a file, not a folder");
  expect(() => writeAtomic(path.join(workspace.paths.runs, "a"), "")).toThrow("A file stands where");
});
