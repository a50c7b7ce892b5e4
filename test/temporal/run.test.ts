import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { readJson, writeTree } from "../support/files.js";
import { connectTo, embeddedServer, historiesOf } from "../support/temporal.mjs";
import { manifestOf, PROJECT } from "../support/workspace.js";
import { auditWorkspace, pageOf, pagesAsked, sharedServer } from "./support.js";

const temporal = sharedServer();

function manyPages(count) {
  const ids = Array.from({ length: count }, (_, index) => `page${index}`);
  const files = ids.flatMap((id) => [
    [`docs/${id}.md`, `# ${id}\n\nCall \`${id}()\`.\n`],
    [`src/${id}.py`, `def ${id}():\n    """Does ${id}."""\n`],
  ]);
  const manifests = { even: manifestOf(...ids.slice(0, count / 2)), odd: manifestOf(...ids.slice(count / 2)) };
  return { project: Object.fromEntries(files), manifests };
}

test("with no model, run prints the rules' findings and the report, and leaves nothing running", async () => {
  const project = { ...PROJECT, "docs/billing.md": `${PROJECT["docs/billing.md"]}\nSee [refunds](refunds.md).\n` };
  const workspace = auditWorkspace({ project, checks: true });
  const first = await workspace.cli("run", "--fail-on", "low");
  expect(first.code).toBe(1);
  expect(first.stdout).toMatch(/chunk_size[\s\S]*Report: artifacts\/report\.html/);
  expect(first.stdout).toContain("refunds.md");
  expect(first.stderr).toMatch(/Auditing 2 areas by rules[\s\S]*\[files\] published/);
  expect(first.stderr).toContain("[docs checks] published");
  expect(workspace.processes()).toEqual([]);

  const again = await workspace.json("run", "--fail-on", "low", "--json");
  expect(again).toMatchObject({ complete: true, mode: "rules", findings: { new: 0 } });
  expect(again.findings.open).toBeGreaterThan(0);
});

test("bad config, a dry run and status start no server", async () => {
  const workspace = auditWorkspace();
  const model = await workspace.useModel();
  const dry = await workspace.cli("run", "--dry-run");
  expect(dry.stdout).toMatch(
    /files\/upload +changed +1 call[\s\S]*A run would send about [\d,]+ prompt tokens, and with look-ups up to [\d,]+ tokens, for 3 pages/,
  );
  expect(model.requests).toEqual([]);
  expect((await workspace.cli("status")).stdout).toContain("No audit has run yet");
  expect((await workspace.cli("cancel")).stdout).toContain("No audit is running");
  expect((await workspace.cli("schedule", "show")).stdout).toContain("No schedule is set");
  expect(await workspace.cli("run", "--area", "fils")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"files"'),
  });
  expect((await workspace.cli("run", "--detach", "--fail-on", "low")).code).toBe(2);
  writeTree(workspace.root, { "manifests/money.toml": "[[pages]]\npth = 1\n" });
  expect(await workspace.cli("run")).toMatchObject({ code: 2, stderr: expect.stringContaining("money.toml:2") });
  expect(fs.existsSync(path.join(workspace.root, "state/temporal"))).toBe(false);
});

test("areas share one bound on model calls, and every page gets a line", async () => {
  const workspace = temporal.workspace({ ...manyPages(12), config: "[model]\nconcurrency = 3" });
  let [now, most] = [0, 0];
  await workspace.useModel(async () => {
    most = Math.max(most, ++now);
    await sleep(700);
    now--;
  });
  const { code, stderr } = await workspace.cli("run");
  expect(code).toBe(0);
  expect(most).toBe(3);
  expect(stderr.match(/^\[\w+\] page\d+: 0 gaps \(\d\/6\)$/gm)).toHaveLength(12);
});

test("an area too long for one workflow run continues in the next", { timeout: 600_000 }, async () => {
  const { project } = manyPages(520);
  const all = manifestOf(...Array.from({ length: 520 }, (_, index) => `page${index}`));
  const workspace = temporal.workspace({ project, manifests: { all } });
  const model = await workspace.useModel();
  const { stdout, stderr } = await workspace.cli("run", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ complete: true, pages: { reviewed: 520 } });
  expect(stderr).toContain("(520/520)");
  expect(model.requests).toHaveLength(520);
});

test("a page that fails stops no other, is named, and stays due", async () => {
  const workspace = temporal.workspace();
  let isBroken = true;
  const model = await workspace.useModel((request) =>
    isBroken && pageOf(request) === "search"
      ? { status: 400, body: { error: { message: "Not this one" } } }
      : undefined,
  );
  const { code, stdout } = await workspace.cli("run");
  expect(code).toBe(3);
  expect(stdout).toMatch(/Failed\n.*docs\/search\.md.*Not this one/);
  expect(workspace.runs()).toHaveLength(2);

  isBroken = false;
  expect((await workspace.cli("run")).code).toBe(0);
  expect(pagesAsked(model)).toEqual(["billing", "search", "search", "upload"]);
});

test("an area that fails stops no other", async () => {
  const workspace = temporal.workspace();
  writeTree(workspace.root, { "state/pages/money.json": "{ damaged" });
  const { code, stdout } = await workspace.cli("run", "--all", "--json");
  expect(code).toBe(3);
  expect(JSON.parse(stdout)).toMatchObject({
    areas: [{ area: "files" }],
    failures: { first: [{ area: "money", error: expect.stringContaining("is damaged") }] },
  });
});

test("a bad key fails every page after one round of calls", async () => {
  const workspace = temporal.workspace({ ...manyPages(30), config: "[model]\nconcurrency = 2" });
  const model = await workspace.useModel(() => ({ status: 401 }));
  const { code, stdout } = await workspace.cli("run", "--json");
  expect(code).toBe(3);
  const { failures } = JSON.parse(stdout);
  expect(failures.total).toBe(30);
  for (const { error } of failures.first) expect(error).toContain("Set OPENAI_API_KEY");
  expect(model.requests.length).toBeLessThanOrEqual(2);
});

test("Retry-After is honoured, and the wait is explained", async () => {
  const workspace = temporal.workspace();
  const times = [];
  await workspace.useModel(() =>
    times.push(Date.now()) === 1 ? { status: 429, headers: { "retry-after": "4" } } : undefined,
  );
  const { code, stderr } = await workspace.cli("run", "--area", "money");
  expect(code).toBe(0);
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(4000);
  expect(stderr).toMatch(/Will try again: .* is rate limiting/);
});

test("a call that outlasts the heartbeat timeout is left alive", async () => {
  const workspace = temporal.workspace();
  const model = await workspace.useModel(() => sleep(20_000));
  expect((await workspace.cli("run", "--area", "money")).code).toBe(0);
  expect(model.requests).toMatchObject([{ answered: true }]);
});

test("a webhook is retried, and one that stays down loses nothing", async () => {
  const statuses = [503, 200, 503, 503, 503];
  const hook = http.createServer((_, response) => response.writeHead(statuses.shift()).end());
  await once(hook.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => hook.close());
  const [first, second] = [1, 2].map(() => temporal.workspace({ config: "[notify]" }));
  for (const { env } of [first, second]) env.DOCS_AUDIT_WEBHOOK_URL = `http://127.0.0.1:${hook.address().port}/`;

  expect(await first.cli("run")).toMatchObject({ code: 0, stderr: expect.not.stringContaining("warning") });
  const { code, stderr } = await second.cli("run");
  expect(code).toBe(0);
  expect(stderr).toMatch(/warning: The digest was not posted.*503/);
  expect(statuses).toEqual([]);
  expect(readJson(second.root, "artifacts/audits", second.audits()[0], "digest.json").findings.new).toBeGreaterThan(0);
});

test("the API key reaches no log, file or history, even when the server echoes it", async () => {
  const key = "sk-test-0123456789-do-not-leak";
  const workspace = auditWorkspace();
  workspace.env.OPENAI_API_KEY = key;
  const statuses = [500, 400];
  const model = await workspace.useModel(({ headers }) => ({
    status: statuses.shift(),
    body: { error: { message: `Echo: ${headers.authorization}` } },
  }));
  const worker = await workspace.startWorker();
  const run = await workspace.cli("run", "--area", "money");
  const client = await connectTo(`127.0.0.1:${embeddedServer(workspace.root).port}`);
  const { history } = (await historiesOf(client)).find(({ type }) => type === "areaAudit");
  await client.connection.close();
  const { stderr: workerLog } = await worker.stop();

  expect(model.requests[0].headers.authorization).toContain(key);
  for (const text of [run.stdout, workerLog, JSON.stringify(history)]) expect(text).toContain("Echo: Bearer");
  expect(run.stdout + run.stderr + workerLog).not.toContain(key);
  // The files include the server's database, and so every history.
  const files = fs
    .readdirSync(workspace.root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile());
  expect(files.filter((file) => fs.readFileSync(path.join(file.parentPath, file.name)).includes(key))).toEqual([]);
});

test("a half-made database is made again, and a damaged one is set aside", async () => {
  const workspace = auditWorkspace();
  const database = "state/temporal/temporal-1.9.1.db";
  writeTree(workspace.root, { [database]: "" });
  expect(await workspace.cli("schedule", "set")).toMatchObject({
    code: 0,
    stderr: expect.not.stringContaining("database"),
  });

  writeTree(workspace.root, { [database]: "damaged".repeat(1000), [`${database}-wal`]: "" });
  expect(await workspace.cli("run")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("cannot open its database"),
  });
  expect(fs.existsSync(path.join(workspace.root, `${database}.damaged`))).toBe(true);
});
