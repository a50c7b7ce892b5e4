import { once } from "node:events";
import http from "node:http";
import { inspect } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { postDigest } from "../../src/reports/webhook.js";
import { group, ledgerWorkspace, runOf } from "../support/findings.js";
import { startProxy } from "../support/proxy.js";
import { publish } from "../support/reports.js";

async function setUp(respond = (response) => response.end("ok"), config = "[notify]") {
  const requests = [];
  const server = http.createServer(async (request, response) => {
    requests.push({ headers: request.headers, body: JSON.parse(Buffer.concat(await request.toArray()).toString()) });
    respond(response, request);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const env = { DOCS_AUDIT_WEBHOOK_URL: `http://me:hunter%402@127.0.0.1:${server.address().port}/hunter2` };
  const workspace = { ...ledgerWorkspace(config), env };
  const { digest } = publish(workspace, runOf(0, [group("a")]));
  return { workspace, digest, requests };
}

async function failureOf({ workspace, digest }) {
  const error = await postDigest(workspace, digest).catch((thrown) => thrown);
  expect(error.name).toBe("WebhookError");
  expect(inspect(error, { depth: 9 })).not.toMatch(/hunter|127\.0\.0\.1/);
  return error;
}

it("posts the digest, with no path of this machine, when something is new or failed", async () => {
  const { workspace, digest, requests } = await setUp();
  expect(await postDigest(workspace, digest)).toBe(true);
  const [{ headers, body }] = requests;
  expect(headers).toMatchObject({ "idempotency-key": digest.audit_id, authorization: `Basic ${btoa("me:hunter@2")}` });
  expect(body).toMatchObject({ version: 1, findings: { new: 1 }, report: "artifacts/report.html" });
  expect(JSON.stringify(body)).not.toContain(workspace.root);

  expect(await postDigest(workspace, publish(workspace, runOf(1, [group("a")])).digest)).toBe(false);
  const failed = publish(workspace, runOf(2, []), { failedAreas: [{ area: "b", error: "It broke." }] });
  expect(await postDigest(workspace, failed.digest)).toBe(true);
  expect(requests).toHaveLength(2);
});

it("posts nothing without [notify]", async () => {
  const { workspace, digest, requests } = await setUp(undefined, "");
  expect([await postDigest(workspace, digest), requests]).toEqual([false, []]);
});

it("posts Slack's blocks, with links to the page and the code", async () => {
  const { workspace, digest, requests } = await setUp(undefined, '[notify]\nformat = "slack"');
  await postDigest(workspace, digest);
  expect(requests[0].body.text).toBe("Docs audit: 1 new (1 medium).");
  expect(JSON.stringify(requests[0].body.blocks)).toMatch(/#L3\|search\.md:3>.*#L10\|app\/src\/search\.py:10>/);
});

it.each([
  [429, { "retry-after": "7" }, { retryable: true, retryAfterMs: 7000 }],
  [503, {}, { retryable: true, retryAfterMs: undefined }],
  [404, {}, { retryable: false }],
  [307, { location: "/elsewhere" }, { retryable: false }],
])("classifies a %i, and repeats nothing that the server said", async (status, headers, expected) => {
  const setting = await setUp((response, request) => response.writeHead(status, headers).end(request.url));
  expect(await failureOf(setting)).toMatchObject(expected);
  expect(setting.requests).toHaveLength(1);
});

it("retries a dropped connection, but not a missing or malformed URL", async () => {
  const setting = await setUp((response) => response.destroy());
  expect((await failureOf(setting)).retryable).toBe(true);
  for (const url of [undefined, "hunter2"]) {
    setting.workspace.env.DOCS_AUDIT_WEBHOOK_URL = url;
    expect(await failureOf(setting)).toMatchObject({
      retryable: false,
      message: expect.stringContaining("DOCS_AUDIT_WEBHOOK_URL"),
    });
  }
});

it("stops when it is cancelled", async () => {
  const cancel = new AbortController();
  const { workspace, digest } = await setUp(() => cancel.abort(new Error("cancelled")));
  await expect(postDigest(workspace, digest, cancel.signal)).rejects.toThrow("cancelled");
});

it("refuses a URL in the config without printing it", () => {
  expect(() => ledgerWorkspace('[notify]\nurl_env = "https://example.com/hunter2"')).toThrow(
    /^(?!.*hunter2).*not the URL/s,
  );
});

it("posts through the proxy", async () => {
  const { workspace, digest, requests } = await setUp();
  const proxy = await startProxy(new URL(workspace.env.DOCS_AUDIT_WEBHOOK_URL).port);
  const env = { DOCS_AUDIT_WEBHOOK_URL: "http://hooks.test/a", http_proxy: proxy.url };
  await postDigest({ ...workspace, env }, digest);
  expect([proxy.seen[0].target, requests.length]).toEqual(["http://hooks.test/a", 1]);
});
