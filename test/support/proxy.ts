import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { onTestFinished } from "vitest";

/** Serves `handler` on loopback until the test ends. */
export async function serve(handler) {
  const server = http.createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port } = server.address() as net.AddressInfo;
  return { server, port, url: `http://127.0.0.1:${port}` };
}

/** A proxy for which every host is `port` on loopback. `seen` lists what it was asked for. */
export async function startProxy(port: number | string) {
  const seen: { target: string; authorization?: string }[] = [];
  const note = ({ url, headers }) => seen.push({ target: url, authorization: headers["proxy-authorization"] });
  const { server, url } = await serve((request, response) => {
    note(request);
    const { pathname, search } = new URL(request.url);
    const options = {
      host: "127.0.0.1",
      port,
      path: pathname + search,
      method: request.method,
      headers: request.headers,
    };
    request.pipe(http.request(options, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))));
  });
  server.on("connect", (request, socket) => {
    note(request);
    const upstream = net.connect(Number(port), "127.0.0.1", () => socket.write("HTTP/1.1 200 OK\r\n\r\n"));
    socket.pipe(upstream).pipe(socket);
    for (const end of [socket, upstream]) end.on("error", () => socket.destroy());
  });
  return { url, seen };
}
