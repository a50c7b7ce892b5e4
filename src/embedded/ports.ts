import { randomInt } from "node:crypto";
import net from "node:net";

export const LOOPBACK = "127.0.0.1";

/** `preferred` if it is free, else another. */
export async function freePort(preferred?: number): Promise<number> {
  // Below the range of outgoing connections, so that none takes the port while the server restarts.
  const port = preferred ?? randomInt(20_000, 32_000);
  const probe = net.createServer();
  const isFree = await new Promise<boolean>((resolve, reject) => {
    probe.once("error", (error: NodeJS.ErrnoException) =>
      error.code === "EADDRINUSE" ? resolve(false) : reject(error),
    );
    probe.listen(port, LOOPBACK, () => probe.close(() => resolve(true)));
  });
  return isFree ? port : freePort();
}
