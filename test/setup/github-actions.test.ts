import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { load } from "js-yaml";
import { expect, test } from "vitest";
import { BIN } from "../support/cli.js";
import { testEnv } from "../support/env.mjs";
import { commit, git, readJson, readText, tempTree } from "../support/files.js";
import { PROJECT } from "../support/workspace.js";
import { project } from "./support.js";

const recipe = load(readText(import.meta.dirname, "../../examples/github-actions.yml"));

/** A tarball whose command is this build, so that the recipe's own install step runs without a second build. */
function packCommand() {
  const folder = tempTree({
    "package.json": JSON.stringify({ name: "built-command", version: "1.0.0", bin: { "docs-audit": "main.sh" } }),
    "main.sh": `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`,
  });
  return path.join(folder, spawnSync("npm", ["pack", "--silent"], { cwd: folder, encoding: "utf8" }).stdout.trim());
}

/** Runs the recipe's shell steps as a runner would, in a fresh clone. Gives the names of the steps that failed. */
function runJob(remote, tarball) {
  const temp = tempTree({ env: "", path: "", summary: "" });
  const cwd = path.join(temp, "checkout");
  git(temp, "clone", "--quiet", remote, cwd);
  const expressions = { "vars.DOCS_AUDIT_PACKAGE": tarball, "secrets.OPENAI_API_KEY": "", "runner.temp": temp };
  const fill = (text) => text.replace(/\$\{\{ (\S+) \}\}/, (_, name) => expressions[name]);
  const [failed, succeeded, uploads] = [[], new Set(), []];
  for (const step of recipe.jobs.audit.steps) {
    const needed = /steps\.(\w+)\.outcome == 'success'/.exec(step.if ?? "")?.[1];
    if (needed ? !succeeded.has(needed) : failed.length > 0) continue;
    const upload = step.with?.path ?? step.with?.sarif_file;
    if (upload) uploads.push(fill(upload));
    if (!step.run) continue;
    const env = testEnv({
      ...recipe.env,
      ...Object.fromEntries(Object.entries(step.env ?? {}).map(([name, value]) => [name, fill(value)])),
      ...Object.fromEntries(
        readText(temp, "env")
          .match(/.+/g)
          ?.map((line) => line.split("=")) ?? [],
      ),
      PATH: readText(temp, "path").replaceAll("\n", ":") + process.env.PATH,
      RUNNER_TEMP: temp,
      GITHUB_ENV: path.join(temp, "env"),
      GITHUB_PATH: path.join(temp, "path"),
      GITHUB_STEP_SUMMARY: path.join(temp, "summary"),
      GITHUB_SHA: git(cwd, "rev-parse", "HEAD"),
    });
    const { status, stderr } = spawnSync("bash", ["-eo", "pipefail", "-c", step.run], { cwd, env, encoding: "utf8" });
    if (status === 0) succeeded.add(step.id);
    else failed.push(`${step.name}: ${stderr}`);
  }
  return { failed, uploads, summary: readText(temp, "summary") };
}

const alertsOf = ({ uploads }) => readJson(uploads.at(-1)).runs[0].results.map(({ message }) => message.text);

test.each([
  ["at the root", {}],
  ["in a folder of its own", { "config.toml": 'title = "Not ours"\n' }],
])("the recipe remembers from one week to the next, with the workspace %s", async (_, files) => {
  const { root, run } = project({ ...PROJECT, ...files });
  await run("init");
  commit(root);
  const tarball = packCommand();

  const first = runJob(root, tarball);
  expect(first.failed).toEqual([]);
  expect(first.uploads.map((file) => fs.statSync(file).size > 0)).toEqual([true, true]);
  expect(first.summary).toContain("chunk_size");
  expect(alertsOf(first).join()).toMatch(/chunk_size/);
  const saved = git(root, "ls-tree", "-r", "--name-only", recipe.env.STATE_BRANCH);
  expect(saved).toContain("state.json");
  expect(saved).not.toMatch(/temporal|docs\/upload/);

  const head = commit(root, {
    "docs/upload.md": `${PROJECT["docs/upload.md"]}\nSet \`chunk_size\` and \`retry_delay\`.\n`,
  });
  const second = runJob(root, tarball);
  expect(second.failed).toEqual([]);
  expect(second.summary).toMatch(/1 resolved/);
  expect(second.summary).not.toContain("fuzzy_distance");
  expect(alertsOf(second).join()).toContain("fuzzy_distance");
  expect(alertsOf(second).join()).not.toContain("chunk_size");
  expect(git(root, "rev-list", "--count", recipe.env.STATE_BRANCH)).toBe("3");
  expect(git(root, "rev-parse", "main")).toBe(head);
});

test("without a package, the recipe stops and says what to set", () => {
  const { failed, uploads } = runJob(project().root, "");
  expect(failed).toEqual([expect.stringContaining("Set the repository variable DOCS_AUDIT_PACKAGE")]);
  expect(uploads).toEqual([]);
});
