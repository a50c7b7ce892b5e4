import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { freePort } from "../../dist/embedded/ports.js";
import { cli } from "../support/cli.js";
import { tempTree } from "../support/files.js";
import { embeddedServer, processesOf, until } from "../support/temporal.mjs";
import { auditWorkspace, background, heldModel, pagesAsked, sharedServer, working } from "./support.js";

/** A copy beside the original, so that its repository's path still holds. */
function copyOf(workspace) {
  const copy = `${workspace.root}-copy`;
  fs.cpSync(workspace.root, copy, { recursive: true });
  return copy;
}

describe("on the embedded server", () => {
  test("a second run joins the first, and takes over when that one ends", async () => {
    const workspace = auditWorkspace();
    const model = await heldModel(workspace);
    const first = workspace.start("run");
    await model.asked(3);
    const { server } = embeddedServer(workspace.root);
    const second = workspace.start("run");
    await second.says("Joining the audit");
    expect((await first.stop("SIGINT")).stderr).toContain("goes on in another process");
    expect(embeddedServer(workspace.root).server).toEqual(server);

    model.release();
    expect((await second.done).code).toBe(0);
    expect(workspace.audits()).toHaveLength(1);
    expect(workspace.processes()).toEqual([]);
  });

  test("a scheduled audit, two manual ones and the steps ask about each page once", async () => {
    const workspace = auditWorkspace();
    const model = await heldModel(workspace);
    const worker = await workspace.startWorker();
    await workspace.json("schedule", "set", "--json");
    const manual = workspace.start("run", "--area", "files");
    await model.asked(2);
    await workspace.cli("schedule", "trigger");
    const other = workspace.start("run", "--all");
    await other.says("Waiting for the audit that is under way (run --area files)");
    const { run_id: runId } = await workspace.json("prepare", "--area", "files");
    const review = workspace.start("review", "--run-id", runId);

    model.release();
    for (const command of [manual, other, review]) expect((await command.done).code).toBe(0);
    await workspace.json("complete", "--run-id", runId);
    await until(() => workspace.runs().length === 6);
    expect(pagesAsked(model)).toEqual(["billing", "search", "upload"]);
    expect(Object.keys(workspace.state().areas.files.page_fingerprints).sort()).toEqual(["search", "upload"]);
    expect((await worker.stop()).code).toBe(0);
    expect(workspace.processes()).toEqual([]);
  });

  test("a worker adds the web UI to a running server, and serves metrics", async () => {
    const workspace = auditWorkspace();
    const model = await heldModel(workspace);
    const run = workspace.start("run");
    await model.asked(3);
    const metrics = `127.0.0.1:${await freePort()}`;
    const worker = await workspace.startWorker("--metrics", metrics);
    model.release();
    expect((await run.done).code).toBe(0);
    expect(model.requests).toHaveLength(3);

    const [, ui] = /Web UI: (\S+)/.exec(worker.output.stderr);
    expect(await (await fetch(`${ui}/api/v1/namespaces/default/workflows`)).text()).toContain("docs-audit/audit");
    fs.appendFileSync(path.join(workspace.repo, "docs/billing.md"), "\nMore.\n");
    expect((await workspace.cli("run")).code).toBe(0);
    const text = await (await fetch(`http://${metrics}/metrics`)).text();
    expect(text).toMatch(/^docs_audit_pages_total\{.*outcome="reviewed".*\} 1$/m);
    expect(text).toMatch(/^temporal_workflow_completed_total\{.*weeklyAudit/m);
    expect(await workspace.cli("worker", "--metrics", metrics)).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("a free port"),
    });
  });

  test("a copy of a workspace leaves the original's server alone", async () => {
    const workspace = auditWorkspace();
    await workspace.startWorker();
    const copy = copyOf(workspace);
    expect((await cli(["run"], { cwd: copy })).code).toBe(0);
    expect(workspace.audits()).toEqual([]);
    expect(workspace.processes()).toHaveLength(2);
    expect(processesOf(copy)).toEqual([]);
  });
});

describe("on a shared server", () => {
  const temporal = sharedServer();

  test("another workspace, even a copy, takes none of this one's tasks", async () => {
    const workspace = temporal.workspace();
    await workspace.cli("status");
    const copy = copyOf(workspace);
    const other = temporal.workspace();
    const workers = await Promise.all([
      other.startWorker(),
      working(background(["worker"], { cwd: copy, env: workspace.env })),
    ]);

    expect((await workspace.cli("run")).code).toBe(0);
    expect(workspace.runs()).toHaveLength(2);
    expect(embeddedServer(workspace.root)).toBeUndefined();
    for (const root of [copy, other.root]) expect(fs.existsSync(path.join(root, "artifacts/audits"))).toBe(false);
    for (const { output } of workers) expect(output.stderr).not.toMatch(/error|warn/);
  });

  test("two workers share an audit through different paths, and one may die", async () => {
    const workspace = temporal.workspace({ config: "[model]\nconcurrency = 1" });
    const model = await heldModel(workspace);
    const mount = path.join(tempTree(), "elsewhere");
    fs.symlinkSync(path.dirname(workspace.root), mount);
    const doomed = await workspace.startWorker();
    await working(background(["--config", `${mount}/audit/config.toml`, "worker"], { env: workspace.env }));

    const run = workspace.start("run");
    // Each takes one call at a time.
    await model.asked(2);
    await doomed.stop("SIGKILL");
    await until(() => model.requests.some(({ signal }) => signal.aborted));
    model.release();
    expect((await run.done).code).toBe(0);
    expect(pagesAsked({ requests: model.requests.filter(({ answered }) => answered) })).toEqual([
      "billing",
      "search",
      "upload",
    ]);
    expect(workspace.runs()).toHaveLength(2);
  });

  test("a worker that cannot see the audit's workspace says so", async () => {
    const config = '[temporal]\ntask_queue = "one-name-for-two"';
    const [workspace, stranger] = [temporal.workspace({ config }), temporal.workspace({ config })];
    const model = await heldModel(workspace);
    const run = workspace.start("run", "--area", "money");
    await model.asked(1);
    const worker = await stranger.startWorker();
    await worker.says("seems to have another workspace folder");
    await run.stop("SIGINT");

    await worker.says("cannot see this audit's workspace");
    const audit = temporal.client.workflow.getHandle("one-name-for-two/audit");
    await expect(audit.result()).rejects.toMatchObject({ cause: { cause: { type: "WorkspaceNotVisible" } } });
    expect((await workspace.cli("status")).stdout).toContain("must share one workspace folder");
    expect(stranger.audits()).toEqual([]);
  });
});
