import fs from "node:fs";
import { expect, test } from "vitest";
import { diagnose } from "../../src/cli/doctor-checks.js";
import { git, tempTree, writeTree } from "../support/files.js";
import { temporalBinary } from "../support/temporal.mjs";
import { manifestOf } from "../support/workspace.js";
import { auditWorkspace } from "./support.js";

async function doctor(workspace) {
  const { code, stdout } = await workspace.cli("doctor", "--json");
  return { code, ...Object.fromEntries(JSON.parse(stdout).checks.map((check) => [check.name, check])) };
}

function giveRemote({ repo }) {
  const remote = tempTree();
  git(remote, "init", "--quiet", "--bare");
  git(repo, "remote", "add", "origin", remote);
  git(repo, "push", "--quiet", "--set-upstream", "origin", "main");
  return remote;
}

test("a complete set-up passes every check", async () => {
  const workspace = auditWorkspace();
  giveRemote(workspace);
  await workspace.useModel();
  await workspace.startWorker();
  await workspace.cli("schedule", "set");
  const { code, stdout } = await workspace.cli("doctor");
  const names = ["node", "git", "workspace", "repository app", "temporal", "worker", "schedule", "model"];
  expect(stdout.match(/^\w+ +[\w ]+(?=:)/gm)).toEqual(names.map((name) => `ok       ${name}`));
  expect(code).toBe(0);
});

test("each fault comes with its remedy", async () => {
  const workspace = auditWorkspace({
    config: '[repos.gone]\npath = "../gone"',
    manifests: { files: `docs_repo = "app"\n${manifestOf("upload")}` },
  });
  fs.rmSync(giveRemote(workspace), { recursive: true });
  await workspace.useModel(() => ({ status: 401 }));
  await workspace.cli("schedule", "set");
  expect(await doctor(workspace)).toMatchObject({
    code: 3,
    "repository gone": { status: "warning", remedy: expect.stringContaining("repos.gone.path") },
    "repository app": { status: "warning", remedy: expect.stringContaining("git fetch") },
    worker: { status: "failed", remedy: expect.stringContaining("docs-audit worker") },
    model: { status: "failed", message: expect.stringContaining("Set OPENAI_API_KEY") },
  });
  expect(workspace.processes()).toEqual([]);
});

test("it fetches no server, and goes on past what is missing", async () => {
  const workspace = auditWorkspace();
  Object.assign(workspace.env, { XDG_CACHE_HOME: tempTree(), PATH: tempTree() });
  expect(await doctor(workspace)).toMatchObject({
    git: { status: "failed", remedy: expect.stringContaining("Install git") },
    temporal: { status: "warning", remedy: expect.stringContaining("fetches it") },
    worker: { status: "skipped" },
    model: { status: "warning" },
  });
  expect(fs.readdirSync(workspace.env.XDG_CACHE_HOME)).toEqual([]);
});

test("a bad manifest or config is a usage error", async () => {
  const workspace = auditWorkspace();
  await temporalBinary();
  writeTree(workspace.root, { "manifests/money.toml": "pges = []\n" });
  expect(await doctor(workspace)).toMatchObject({
    code: 2,
    workspace: { status: "failed" },
    temporal: { status: "ok" },
  });
  writeTree(workspace.root, { "config.toml": "verson = 1\n" });
  expect(await doctor(workspace)).toMatchObject({
    code: 2,
    workspace: { message: expect.stringContaining('"version"') },
  });
});

test.each([
  ["cannot be read", ({ repo }) => fs.rmSync(repo, { recursive: true })],
  ["Cannot write", ({ root }) => writeTree(root, { artifacts: "a file" })],
])("a workspace in which every page would fail is a failure: %s", async (cause, spoil) => {
  const workspace = auditWorkspace();
  spoil(workspace);
  for await (const { name, status, message } of diagnose(workspace.configFile))
    if (name === "workspace") return expect([status, message]).toEqual(["failed", expect.stringContaining(cause)]);
  expect.unreachable();
});
