import http from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { isPrivateAddress } from "../../src/checks/external/addresses.js";
import { runChecks } from "../../src/checks/index.js";
import { CHECK_DEFAULTS } from "../../src/workspace/config/check-defaults.js";
import { tempTree } from "../support/files.js";
import { startProxy } from "../support/proxy.js";

/** Answers `/<status>`, and a few paths that misbehave. */
async function startServer() {
  const requests = [];
  const server = http.createServer((request, response) => {
    const { url, method, headers } = request;
    requests.push({ url, method, headers, at: performance.now() });
    if (url === "/hang") return;
    const redirects = { "/moved": "/404", "/loop": "/loop", "/file": "file:///etc/hosts" };
    const status = url === "/no-head" ? (method === "HEAD" ? 404 : 200) : Number.parseInt(url.slice(1), 10);
    response.writeHead(redirects[url] ? 302 : status, redirects[url] ? { location: redirects[url] } : {}).end();
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return { requests, port: server.address().port, base: `http://127.0.0.1:${server.address().port}` };
}

async function ask(urls, settings = {}, cacheFolder = tempTree()) {
  const external = {
    ...CHECK_DEFAULTS.external,
    enabled: true,
    allow_private: true,
    requests_per_second: 100,
    ...settings,
  };
  const root = tempTree({ "README.md": urls.map((url) => `[a](${url})\n`).join("") });
  const { findings, notChecked } = await runChecks({
    root,
    repoName: ".",
    cacheFolder,
    config: { ...CHECK_DEFAULTS, level: "quick", external },
  });
  return { dead: findings.map(({ line }) => urls[line - 1]), unsure: notChecked.map(({ why }) => why) };
}

test("only a page that is gone is dead", async () => {
  const { base } = await startServer();
  const { dead, unsure } = await ask(
    ["200", "404", "410", "moved", "no-head", "403", "500", "loop", "file"].map((path) => `${base}/${path}`),
  );
  expect(dead).toEqual([`${base}/404`, `${base}/410`, `${base}/moved`]);
  expect(unsure).toEqual([
    "the server answers 403",
    "the server answers 500",
    "it keeps redirecting",
    "it redirects to no web address",
  ]);
});

test("requests go through the user's proxy", async () => {
  const proxy = await startProxy((await startServer()).port);
  for (const name of ["http_proxy", "HTTP_PROXY"]) vi.stubEnv(name, proxy.url);
  for (const name of ["no_proxy", "NO_PROXY"]) vi.stubEnv(name, "");
  onTestFinished(() => vi.unstubAllEnvs());
  // Only the proxy knows this name, and it leads to the test's server.
  expect((await ask(["http://kettle.internal/404"])).dead).toEqual(["http://kettle.internal/404"]);
  expect(proxy.seen[0].target).toBe("http://kettle.internal/404");
});

test("a timeout is not checked", async () => {
  const { base } = await startServer();
  expect(await ask([`${base}/hang`], { timeout_seconds: 0.2 })).toEqual({
    dead: [],
    unsure: ["the server does not answer in time"],
  });
});

test("after a 429 the host is left alone", async () => {
  const { base, requests } = await startServer();
  const { dead, unsure } = await ask([`${base}/429`, `${base}/404`]);
  expect(dead).toEqual([]);
  expect(unsure).toEqual(Array(2).fill("the server asks for fewer requests (429)"));
  expect(requests).toHaveLength(1);
});

test("requests to a host keep to the rate, each URL is asked once, and a password stays at home", async () => {
  const { base, requests } = await startServer();
  const start = performance.now();
  await ask([`${base}/200?a`, `${base}/200?a#part`, `${base}/200?b`, `${base.replace("//", "//me:secret@")}/200?c`], {
    requests_per_second: 5,
  });
  expect(requests.map(({ url }) => url)).toEqual(["/200?a", "/200?b", "/200?c"]);
  expect(requests[2].at - start).toBeGreaterThan(390);
  expect(requests[2].headers.authorization).toBeUndefined();
});

test("what worked is cached until it expires; a failure never is", async () => {
  const { base, requests } = await startServer();
  const cache = tempTree({ "external-links.json": "damaged" });
  const urls = [`${base}/200`, `${base}/404`];
  const timesAsked = (url) => requests.filter((request) => request.url === url && request.method === "HEAD").length;
  await ask(urls, {}, cache);
  expect((await ask(urls, {}, cache)).dead).toEqual([`${base}/404`]);
  expect([timesAsked("/200"), timesAsked("/404")]).toEqual([1, 2]);
  await ask(urls, { cache_hours: 0 }, cache);
  expect(timesAsked("/200")).toBe(2);
});

test("loopback is refused, by address or by name, unless allowed; skipped URLs are never asked", async () => {
  const { base, port, requests } = await startServer();
  const { unsure } = await ask([`${base}/404`, `http://localhost:${port}/404`], { allow_private: false });
  expect(unsure).toEqual(Array(2).fill("its address is private (see `--allow-private`)"));
  expect((await ask([`${base}/404`], { skip: [`${base}/4`] })).unsure).toEqual(["the config skips it"]);
  expect(requests).toEqual([]);
});

test("which addresses are private", () => {
  const refused = [
    "127.0.0.2",
    "10.1.2.3",
    "172.31.0.1",
    "192.168.1.1",
    "169.254.0.1",
    "100.64.0.1",
    "0.0.0.0",
    "[::1]",
    "::",
    "fd00::1",
    "fe80::1",
    "::ffff:10.0.0.1",
    "[::ffff:7f00:1]",
  ];
  expect(refused.filter((address) => !isPrivateAddress(address))).toEqual([]);
  expect(["172.32.0.1", "11.0.0.1", "2600::1", "example.com"].filter(isPrivateAddress)).toEqual([]);
});
