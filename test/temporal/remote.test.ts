import { execFileSync } from "node:child_process";
import { once } from "node:events";
import http2 from "node:http2";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { freePort } from "../../dist/embedded/ports.js";
import { readText, tempTree, writeTree } from "../support/files.js";
import { startProxy } from "../support/proxy.js";
import { startTemporal } from "../support/temporal.mjs";
import { auditWorkspace } from "./support.js";

const KEY = "temporal-key-0123456789";

let temporal: Awaited<ReturnType<typeof startTemporal>>;
beforeAll(async () => {
  temporal = await startTemporal("--namespace", "docs");
});
afterAll(() => temporal.stop());

/** The real server behind TLS and an API key, as a hosted one is. */
async function hostedServer() {
  const folder = tempTree();
  const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key.pem -out cert.pem -subj /CN=localhost";
  const extensions = ["-addext", "subjectAltName=DNS:localhost", "-addext", "basicConstraints=critical,CA:FALSE"];
  execFileSync("openssl", [...request.split(" "), ...extensions], { cwd: folder, stdio: "ignore" });
  const backend = http2.connect(`http://${temporal.address}`);
  const proxy = http2.createSecureServer({ key: readText(folder, "key.pem"), cert: readText(folder, "cert.pem") });
  proxy.on("stream", (stream, headers) => {
    stream.on("error", () => {});
    if (headers.authorization !== `Bearer ${KEY}`) {
      return stream.respond({ "content-type": "application/grpc", "grpc-status": 16 }, { endStream: true });
    }
    const call = backend.request({ ...headers, ":scheme": "http" }).on("error", () => {});
    let trailers = {};
    call.on("trailers", (sent) => {
      trailers = sent;
    });
    call.on("response", (answer) => {
      if (stream.closed || stream.destroyed) return;
      const endStream = "grpc-status" in answer;
      stream.respond(answer, { endStream, waitForTrailers: !endStream });
      if (!endStream) call.pipe(stream.on("wantTrailers", () => stream.sendTrailers(trailers)));
    });
    stream.on("close", () => call.close(http2.constants.NGHTTP2_CANCEL)).pipe(call);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    backend.destroy();
    proxy.close();
  });
  return { address: `127.0.0.1:${proxy.address().port}`, certificate: `${folder}/cert.pem` };
}

test("a profile's address, namespace, TLS and API key serve both the client and the worker", async () => {
  const { address, certificate } = await hostedServer();
  const workspace = auditWorkspace();
  writeTree(workspace.root, {
    ".env": `TEMPORAL_PROFILE=hosted\nTEMPORAL_API_KEY=${KEY}\n`,
    "temporal.toml": `[profile.hosted]\naddress = "${address}"\nnamespace = "docs"\n[profile.hosted.tls]\nserver_name = "localhost"\nserver_ca_cert_path = "${certificate}"\n`,
  });
  workspace.env.TEMPORAL_CONFIG_FILE = `${workspace.root}/temporal.toml`;
  expect(await workspace.json("run", "--json")).toMatchObject({ complete: true });
  const { executions } = await temporal.client.workflowService.listWorkflowExecutions({ namespace: "docs" });
  expect(executions.map(({ type }) => type.name)).toContain("weeklyAudit");

  workspace.env.TEMPORAL_API_KEY = "another-key-0123456789";
  const { code, stderr } = await workspace.cli("run");
  expect(code).toBe(3);
  expect(stderr).toContain("Check TEMPORAL_API_KEY");
  expect(stderr).not.toContain("another-key");
});

test("an empty API key does not turn TLS on, and an unknown namespace is named", async () => {
  const workspace = auditWorkspace();
  Object.assign(workspace.env, { TEMPORAL_ADDRESS: temporal.address, TEMPORAL_API_KEY: "" });
  expect((await workspace.cli("status")).code).toBe(0);
  workspace.env.TEMPORAL_NAMESPACE = "absent";
  expect(await workspace.cli("run")).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('no namespace "absent"'),
  });
});

test("a server that is not there is named, with the remedy", async () => {
  const workspace = auditWorkspace();
  workspace.env.TEMPORAL_ADDRESS = `127.0.0.1:${await freePort()}`;
  const { code, stderr } = await workspace.cli("run");
  expect(code).toBe(3);
  expect(stderr).toMatch(/at 127\.0\.0\.1:\d+ cannot be reached.*correct TEMPORAL_ADDRESS/);
});

test("a server behind a proxy is reached by the client and the worker alike", async () => {
  const proxy = await startProxy(temporal.port);
  const workspace = auditWorkspace();
  Object.assign(workspace.env, { TEMPORAL_ADDRESS: "temporal.test:7233", https_proxy: proxy.url });
  expect(await workspace.json("run", "--json")).toMatchObject({ complete: true });
  expect(proxy.seen.filter(({ target }) => target === "temporal.test:7233").length).toBeGreaterThan(1);
});
