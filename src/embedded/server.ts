import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { AuditError, UsageError } from "../common/errors.js";
import { readTextFile } from "../repos/text.js";
import { withLock } from "../workspace/lock.js";
import { writeAtomic } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Binary, type Caller, fetchBinary, findBinary } from "./binary.js";
import { CLI_VERSION } from "./download.js";
import { homeOf, writeRecord } from "./home.js";
import { freePort, LOOPBACK } from "./ports.js";
import { liveCommands } from "./presence.js";
import { isRunning, machineName, startDetached, stopProcess } from "./processes.js";
import { type EmbeddedServer, RECORD, runningServer, stopServer } from "./running.js";

export interface ServerOptions extends Caller {
  /** Serve the web UI. */
  ui?: boolean;
}

const LOG = "server.log";
/** Marks a database that has served, as opposed to one that was cut off while it was being made. */
const READY = ".ready";
const DATABASE_PARTS = ["", "-wal", "-shm", "-journal"];
const USUAL_UI_PORT = 8233;
const START_LIMIT_MS = 180_000;
const SERVER_SETTINGS = [
  "frontend.enableServerVersionCheck=false",
  // One partition hands tasks out in order, and with less delay.
  "matching.numTaskqueueReadPartitions=1",
  "matching.numTaskqueueWritePartitions=1",
  // Chores of a large cluster. Their workers never stop polling, which holds up every shutdown for a second.
  "worker.historyScannerEnabled=false",
  "worker.taskQueueScannerEnabled=false",
  // Without it, the history service itself ends the children of a closed workflow.
  "system.enableParentClosePolicyWorker=false",
];
const REAPER = fileURLToPath(new URL("./reaper.js", import.meta.url));

export function hasDatabase(home: string): boolean {
  return fs.existsSync(home) && fs.readdirSync(home).some((name) => name.endsWith(".db"));
}

/** Starts the workspace's server unless it runs, and waits until it answers. The caller has announced itself. */
export async function ensureServer(workspace: Workspace, options: ServerOptions): Promise<EmbeddedServer> {
  const home = homeOf(workspace);
  for (let attempt = 1; ; attempt++) {
    const embedded = await launchServer(workspace, options);
    const failure = await startFailure(home, embedded, options.signal);
    if (failure === undefined) {
      const mark = path.join(home, embedded.database + READY);
      if (!fs.existsSync(mark)) writeAtomic(mark, "");
      return embedded;
    }
    if (attempt === 4) {
      throw new AuditError(`The embedded Temporal server did not start: ${failure}. See ${path.join(home, LOG)}.`);
    }
    // A port taken at the last moment mends itself. A damaged database never does.
    if (attempt === 3 && /not a database|no such table|malformed/.test(failure)) {
      await withLock(workspace, "temporal", () => setDatabaseAside(home, embedded.database, options));
    }
  }
}

/** Like `ensureServer`, without the wait: the server can boot while the SDK loads. */
export async function launchServer(workspace: Workspace, options: ServerOptions): Promise<EmbeddedServer> {
  const home = homeOf(workspace);
  const locate = async (): Promise<Binary> => findBinary(workspace) ?? (await fetchBinary(workspace, options));
  const binary = runningServer(home) ? undefined : await locate();
  const launch = async (): Promise<EmbeddedServer> => {
    const running = runningServer(home);
    if (running && (running.uiPort || !options.ui)) return running;
    const elsewhere = liveCommands(home).find(({ isEmbedded, machine }) => isEmbedded && machine !== machineName());
    if (elsewhere) {
      throw new UsageError(
        `This workspace's embedded Temporal server runs on ${elsewhere.machine}, where only that machine or container can reach it. ` +
          "Run the command there, or set TEMPORAL_ADDRESS to a server that both can use.",
      );
    }
    const found = binary ?? (await locate());
    // The UI cannot be added to a running server. Its clients reconnect, and the audit goes on.
    const last = await stopServer(home);
    return start(workspace, found, await freePort(last?.port), options.ui ? USUAL_UI_PORT : last?.uiPort);
  };
  return withLock(workspace, "temporal", launch, options.signal);
}

async function start(workspace: Workspace, binary: Binary, port: number, ui?: number): Promise<EmbeddedServer> {
  const home = homeOf(workspace);
  const uiPort = ui && (await freePort(ui));
  // The server never migrates a database, so each version has its own.
  const database = `temporal-${binary.version}.db`;
  if (!fs.existsSync(path.join(home, database + READY))) {
    for (const part of DATABASE_PARTS) fs.rmSync(path.join(home, database + part), { force: true });
  }
  const isRecent = binary.version.localeCompare(CLI_VERSION, "en", { numeric: true }) >= 0;
  const args = [
    ["server", "start-dev", "--ip", LOOPBACK, "--port", `${port}`, "--db-filename", path.join(home, database)],
    ["--sqlite-pragma", "journal_mode=WAL", "--sqlite-pragma", "synchronous=NORMAL"],
    SERVER_SETTINGS.flatMap((setting) => ["--dynamic-config-value", setting]),
    uiPort ? ["--ui-port", `${uiPort}`, ...(isRecent ? ["--ui-disable-news-fetch"] : [])] : ["--headless"],
  ];
  const log = fs.openSync(path.join(home, LOG), "w");
  const server = startDetached(binary.file, args.flat(), log);
  fs.closeSync(log);
  const embedded: EmbeddedServer = { server, machine: machineName(), database, port, uiPort };
  try {
    writeRecord(home, RECORD, embedded);
    const watched = JSON.stringify({ server, paths: workspace.paths });
    embedded.reaper = startDetached(process.execPath, [REAPER, watched], "ignore");
    writeRecord(home, RECORD, embedded);
  } catch (error) {
    await stopProcess(server);
    throw error;
  }
  return embedded;
}

/** Undefined once the server is ready; else the reason it gave. */
async function startFailure(home: string, embedded: EmbeddedServer, signal?: AbortSignal): Promise<string | undefined> {
  for (let waited = 0; waited < START_LIMIT_MS; waited += 25) {
    const isAlive = isRunning(embedded.server);
    const log = readTextFile(path.join(home, LOG));
    const text = log.ok ? log.text : "";
    if (!isAlive)
      return (/^(?:Error|panic): (.*)/m.exec(text)?.[1] ?? "it ended without a word, as it does on a full disk").slice(
        -300,
      );
    // Its banner names the port once it serves. Only a server that has long been up has a log too large to read.
    if (log.ok ? new RegExp(`Server: +\\S+:${embedded.port}$`, "m").test(text) : log.problem !== "unreadable") return;
    await sleep(25, undefined, { signal });
  }
  throw new AuditError(`The embedded Temporal server is not ready after 3 minutes. See ${path.join(home, LOG)}.`);
}

function setDatabaseAside(home: string, database: string, { log }: Caller): void {
  const file = path.join(home, database);
  if (runningServer(home) || !fs.existsSync(file)) return;
  for (const part of [...DATABASE_PARTS, READY]) {
    if (fs.existsSync(file + part)) fs.renameSync(file + part, `${file}.damaged${part}`);
  }
  log(
    `The embedded server cannot open its database, which is now ${file}.damaged. Findings and state are not affected. ` +
      'If there was a schedule, run "docs-audit schedule set" again.',
  );
}
