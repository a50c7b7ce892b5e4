import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { testEnv } from "../support/env.mjs";
import { readJson, tempTree, writeTree } from "../support/files.js";
import { auditWorkspace, pagesAsked } from "./support.js";

const run = (file, args, options) => promisify(execFile)(file, args, { env: testEnv(), ...options });

test("the packed package, installed elsewhere, runs an audit", { timeout: 900_000 }, async () => {
  // Packing in the checkout would rebuild dist/ under the other tests.
  const copy = tempTree();
  for (const name of fs.readdirSync(".").filter((name) => !/^(node_modules|\.git|state|artifacts)$/.test(name))) {
    fs.cpSync(name, path.join(copy, name), { recursive: true });
  }
  writeTree(copy, { "package.json": JSON.stringify({ ...readJson("package.json"), scripts: {} }) });
  const [{ filename, files }] = JSON.parse((await run("npm", ["pack", "--json"], { cwd: copy })).stdout);
  expect(files.filter((file) => /^(src|test|bench)\/|\.env/.test(file.path))).toEqual([]);

  const home = tempTree({ "package.json": "{}" });
  await run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", path.join(copy, filename)], {
    cwd: home,
  });
  const workspace = auditWorkspace({ checks: true });
  const model = await workspace.useModel();
  const bin = path.join(home, "node_modules/.bin/docs-audit");
  const { stdout } = await run(bin, ["run"], { cwd: workspace.root, env: testEnv(workspace.env) });
  expect(stdout).toMatch(/chunk_size[\s\S]*Report: artifacts\/report\.html/);
  expect(pagesAsked(model)).toEqual(["billing", "search", "upload"]);
});
