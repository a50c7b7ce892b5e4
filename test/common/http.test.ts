import { expect, test } from "vitest";
import { httpFetch } from "../../src/common/http.js";
import { proxyFor } from "../../src/common/proxy.js";
import { serve, startProxy } from "../support/proxy.js";

test.each([
  ["https://api.example.test", "", true],
  ["https://api.example.test", "example.test", false],
  ["https://api.example.test", " other.test, .Example.test", false],
  ["https://example.test", "*.example.test", false],
  ["https://notexample.test", "example.test", true],
  ["https://example.test", "example.test:443", false],
  ["https://example.test:8443", "example.test:443", true],
  ["https://example.test", "other.test,*", false],
  ["https://10.1.2.3", "10.0.0.0/8", false],
  ["https://11.1.2.3", "10.0.0.0/8,1.2.3,::1,10.0.0.0/99", true],
  ["https://[fd00::1]:8", "[fd00::1]:8", false],
  ["https://[fd00::1]", "fd00::/8", false],
  ["https://localhost:1", "", false],
  ["https://127.0.0.2", "", false],
  ["https://[::1]", "", false],
  ["http://example.test", "", false],
])("with HTTPS_PROXY, %s under NO_PROXY=%j is proxied: %s", (url, NO_PROXY, isProxied) => {
  const proxy = proxyFor(new URL(url), { HTTPS_PROXY: "proxy:3128", NO_PROXY });
  expect(proxy?.href).toBe(isProxied ? "http://proxy:3128/" : undefined);
});

test("a proxy that cannot be used is refused by name, without its password", () => {
  const choose = () => proxyFor(new URL("https://example.test"), { https_proxy: "socks5://me:secret@proxy" });
  expect(choose).toThrow(/^https_proxy must be an http or https URL(?!.*secret)/);
});

test("each hop takes its own route, and the proxy's password goes to the proxy alone", async () => {
  const direct = await serve((request, response) => response.end(`${request.headers["proxy-authorization"]}`));
  const far = await serve((_, response) => response.writeHead(302, { location: direct.url }).end());
  const proxy = await startProxy(far.port);
  const env = { http_proxy: proxy.url.replace("//", "//me:p%40ss@") };
  expect(await (await httpFetch("http://far.test/a?b", { env })).text()).toBe("undefined");
  expect(proxy.seen).toEqual([{ target: "http://far.test/a?b", authorization: `Basic ${btoa("me:p@ss")}` }]);
});

test.each([
  ["refuses", "HTTP/1.1 407 No\r\n\r\n", "status 407"],
  ["hangs up", "", "ECONNRESET"],
])("a proxy that %s is asked once, and named as the cause", async (_, answer, why) => {
  const { server, url, port } = await serve(() => {});
  const asked = [];
  server.on("connect", (request, socket) => socket.end(answer, () => asked.push(request.url)));
  const signal = AbortSignal.timeout(3000);
  const error = await httpFetch("https://far.test", { env: { https_proxy: url }, signal }).catch((error) => error);
  expect(error).toMatchObject({ message: `${why} at the proxy 127.0.0.1:${port}`, code: undefined });
  expect(asked).toEqual(["far.test:443"]);
});

test("a host that the lookup refuses is not reached, with or without a proxy", async () => {
  const proxy = await startProxy((await serve((_, response) => response.end())).port);
  const refusal = new Error("private");
  for (const env of [{}, { http_proxy: proxy.url }]) {
    const lookup = (_host, _options, done) => done(refusal);
    await expect(httpFetch("http://far.test", { env, lookup })).rejects.toMatchObject({ cause: refusal });
  }
  expect(proxy.seen).toEqual([]);
});

test("silence ends a request, also behind a proxy", async () => {
  const { url } = await serve(() => {});
  const request = httpFetch("http://far.test", { env: { http_proxy: url }, silenceMs: 50 });
  await expect(request).rejects.toThrow("HEADERS_TIMEOUT");
});
