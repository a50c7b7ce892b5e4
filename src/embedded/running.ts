import fs from "node:fs";
import path from "node:path";
import { withLock } from "../workspace/lock.js";
import type { Workspace } from "../workspace/workspace.js";
import { homeOf, readRecord } from "./home.js";
import { liveCommands } from "./presence.js";
import { isRunning, machineName, type ProcessId, stopProcess } from "./processes.js";

export interface EmbeddedServer {
  server: ProcessId;
  /** Stops the server when every command that used it was killed. */
  reaper?: ProcessId;
  machine: string;
  database: string;
  port: number;
  uiPort?: number;
}

export const RECORD = "server.json";

export function runningServer(home: string): EmbeddedServer | undefined {
  const record = readRecord<EmbeddedServer>(home, RECORD);
  return record?.machine === machineName() && isRunning(record.server) ? record : undefined;
}

/** Stops the server if no command uses it any more. */
export async function releaseServer(workspace: Workspace): Promise<void> {
  const home = homeOf(workspace);
  const isUsed = (): boolean => liveCommands(home).some((command) => command.isEmbedded);
  if (isUsed()) return;
  await withLock(workspace, "temporal", async () => {
    if (!isUsed() && (await stopServer(home))) fs.rmSync(path.join(home, RECORD), { force: true });
  });
}

export async function stopServer(home: string): Promise<EmbeddedServer | undefined> {
  const record = readRecord<EmbeddedServer>(home, RECORD);
  if (record?.machine !== machineName()) return undefined;
  await stopProcess(record.server);
  if (record.reaper && record.reaper.pid !== process.pid) await stopProcess(record.reaper);
  return record;
}
