// A process of its own, started with the embedded server. The last command to end stops the server;
// this does it when they were all killed.
import { setTimeout as sleep } from "node:timers/promises";
import type { Workspace } from "../workspace/workspace.js";
import { homeOf } from "./home.js";
import { isRunning, type ProcessId, stopProcess } from "./processes.js";
import { releaseServer, runningServer } from "./running.js";

const { server, paths } = JSON.parse(process.argv[2] ?? "") as { server: ProcessId; paths: Workspace["paths"] };
// Only its paths are needed, and its config may be half edited by now.
const workspace = { paths } as Workspace;

await sleep(1000);
while (isRunning(server)) {
  const isKnown = runningServer(homeOf(workspace))?.server.pid === server.pid;
  // With its workspace deleted or its disk full, nobody else can stop it.
  await (isKnown ? releaseServer(workspace).catch(() => stopProcess(server)) : stopProcess(server));
  if (isRunning(server)) await sleep(1000);
}
