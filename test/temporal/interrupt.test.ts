import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readJson } from "../support/files.js";
import { embeddedServer, until } from "../support/temporal.mjs";
import { auditWorkspace, heldModel, pagesAsked } from "./support.js";

/** An audit in which "money" is published, "upload" is reviewed, and the model is thinking about "search". */
async function halfWay(...flags) {
  const workspace = auditWorkspace();
  const model = await heldModel(workspace, "search");
  const run = workspace.start("run", ...flags);
  await run.says("[money] published");
  await run.says("[files] upload");
  await model.asked(3);
  return { workspace, model, run };
}

test("a killed run leaves no orphan, and the next resumes it without repeating a finished call", async () => {
  const { workspace, model, run } = await halfWay();
  await run.stop("SIGKILL");
  await until(() => workspace.processes().length === 0);

  const status = await workspace.json("status", "--json");
  expect(status.state).toBe("interrupted");
  expect(status.audit.areas).toMatchObject([
    { area: "files", state: "reviewing", pages: { total: 2, done: 1 }, active: [{ page: "search" }] },
    { area: "money", state: "published" },
  ]);
  expect(workspace.processes()).toEqual([]);

  model.release();
  expect(await workspace.cli("run")).toMatchObject({ code: 0, stderr: expect.stringContaining("Resuming the audit") });
  expect(pagesAsked(model)).toEqual(["billing", "search", "search", "upload"]);
  expect(workspace.audits()).toHaveLength(1);
  expect(workspace.runs()).toHaveLength(2);

  const log = path.join(workspace.root, "state/temporal/server.log");
  fs.rmSync(log);
  expect((await workspace.cli("status")).stdout).toMatch(/No audit is running[\s\S]*3 pages reviewed/);
  expect(fs.existsSync(log)).toBe(false);
});

test("Ctrl-C stops everything and keeps the audit, which cancel then ends without calling the model", async () => {
  const { workspace, model, run } = await halfWay();
  expect(await run.stop("SIGINT")).toMatchObject({ code: 130, stderr: expect.stringContaining("resumes the audit") });
  expect(workspace.processes()).toEqual([]);

  expect(await workspace.cli("cancel")).toMatchObject({ code: 0, stdout: expect.stringContaining("is cancelled") });
  expect(model.requests).toHaveLength(3);
  expect(workspace.processes()).toEqual([]);
  expect(readJson(workspace.root, "artifacts/audits", workspace.audits()[0], "digest.json")).toMatchObject({
    areas: [{ area: "money" }],
    failures: { first: [{ area: "files", error: "The audit was cancelled." }] },
  });
});

test("cancel ends a running audit and its model call, and the pages stay due", async () => {
  const { workspace, model, run } = await halfWay();
  expect((await workspace.cli("cancel")).code).toBe(0);
  expect(await run.done).toMatchObject({ code: 3, stderr: expect.stringContaining("The audit was cancelled") });
  expect(model.requests.filter(({ answered }) => !answered)).toMatchObject([{ signal: { aborted: true } }]);
  expect(Object.keys(workspace.state().areas)).toEqual(["money"]);
  expect(workspace.processes()).toEqual([]);

  model.release();
  expect((await workspace.cli("run")).code).toBe(0);
  expect(pagesAsked(model)).toEqual(["billing", "search", "search", "upload"]);
});

test("a run with other options replaces an interrupted one instead of paying for it", async () => {
  const { workspace, model, run } = await halfWay();
  await run.stop("SIGINT");
  const { code, stdout, stderr } = await workspace.cli("run", "--no-llm", "--json");
  expect(stderr).toContain("Cancelling the interrupted audit (run)");
  expect(code).toBe(0);
  expect(JSON.parse(stdout).mode).toBe("rules");
  expect(model.requests).toHaveLength(3);
});

test("an interrupted audit whose files were deleted makes way for a new one", async () => {
  const { workspace, model, run } = await halfWay();
  await run.stop("SIGINT");
  fs.rmSync(path.join(workspace.root, "artifacts/audits"), { recursive: true });
  model.release();
  expect(await workspace.cli("run")).toMatchObject({ code: 0, stderr: expect.stringContaining("Starting afresh") });
});

test("a killed server is started again under a running audit", async () => {
  const { workspace, model, run } = await halfWay();
  process.kill(embeddedServer(workspace.root).server.pid, "SIGKILL");
  await run.says("Starting it again");
  model.release();
  expect((await run.done).code).toBe(0);
  expect(pagesAsked(model)).toEqual(["billing", "search", "upload"]);
  expect(workspace.processes()).toEqual([]);
});

test("a detached audit is hosted until it ends, and no longer", async () => {
  const workspace = auditWorkspace();
  const model = await heldModel(workspace);
  expect(await workspace.json("run", "--detach", "--json")).toMatchObject({ workflow_id: "docs-audit/audit" });
  await model.asked(3);
  expect((await workspace.cli("status")).stdout).toMatch(
    /has been running[\s\S]*0 of 2 pages done\n {2}search\n {2}upload/,
  );
  expect(await workspace.cli("run", "--detach", "--deep")).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("under way"),
  });

  model.release();
  await until(() => workspace.processes().length === 0);
  expect(await workspace.json("status", "--json")).toMatchObject({ state: "idle", last_digest: { complete: true } });
});

test("deleting a workspace stops its server", async () => {
  const { workspace, run } = await halfWay();
  expect(workspace.processes()).toHaveLength(2);
  await run.stop("SIGKILL");
  fs.rmSync(workspace.root, { recursive: true });
  await until(() => workspace.processes().length === 0);
  expect(fs.existsSync(workspace.root)).toBe(false);
});
