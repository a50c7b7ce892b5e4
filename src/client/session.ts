import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "@temporalio/client";
import { AuditError, messageOf } from "../common/errors.js";
import { digest } from "../common/hash.js";
import { homeOf } from "../embedded/home.js";
import { LOOPBACK } from "../embedded/ports.js";
import { announce, isWorking, type OwnPresence, type Role } from "../embedded/presence.js";
import { releaseServer, runningServer } from "../embedded/running.js";
import { ensureServer, launchServer, type ServerOptions } from "../embedded/server.js";
import { temporalSettings } from "../embedded/settings.js";
import type { RunningWorker } from "../worker.js";
import type { Workspace } from "../workspace/workspace.js";
import { configuredServer, type Endpoint, identify } from "./target.js";

export interface SessionOptions extends ServerOptions {
  role: Exclude<Role, "worker">;
  /** Where a worker serves Prometheus metrics. */
  metrics?: string;
  /**
   * Gives the session the queue of one job, on which only its own command works. So a job never resumes an audit,
   * an audit never resumes a job, and each runs with the settings and the release of the command that waits for it.
   */
  job?: { kind: string; key: string };
}

/** A live worker polls again at least once a minute; the server lists a dead one for five. */
const POLLER_SILENCE_MS = 75_000;
/** How long a command waits for a server that has gone away. */
const PATIENCE_MS = 5 * 60_000;
const SHORT_PATIENCE_MS = 10_000;
const SERVICE_GRACE_MS = 20_000;

/** Runs `work` with the workspace's Temporal server. Afterwards nothing runs that no other command needs. */
export async function withSession<Result>(
  workspace: Workspace,
  options: SessionOptions,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const remote = configuredServer(workspace);
  const { job } = options;
  const { taskQueue: auditQueue, folderId } = await identify(workspace, !remote);
  // The embedded server's database goes along with a copy of the workspace.
  const taskQueue = job ? `${auditQueue}:${job.kind}:${digest((remote ? folderId : "") + job.key, 8)}` : auditQueue;
  const presence = announce(homeOf(workspace), job ? "visitor" : options.role, !remote);
  let session: Session | undefined;
  try {
    // The server boots while the SDK loads.
    if (!remote) await launchServer(workspace, options);
    const { checkAccess, clientFor } = await import("./connection.js");
    if (options.role !== "visitor") await import("../worker.js");
    const endpoint = remote ?? embeddedEndpoint((await ensureServer(workspace, options)).port);
    const client = clientFor(endpoint);
    session = new Session(workspace, client, taskQueue, !remote, endpoint, { folderId, presence, options });
    if (remote) await checkAccess(client, remote);
    return await work(session);
  } finally {
    await session?.close();
    presence.leave();
    if (!remote) await releaseServer(workspace);
  }
}

function embeddedEndpoint(port: number): Endpoint {
  return { connection: { address: `${LOOPBACK}:${port}` }, namespace: "default" };
}

/** A command's hold on the Temporal server, and its worker if it needs one. */
export class Session {
  #worker: RunningWorker | undefined;
  #breakdown: unknown;
  #hasRuntime = false;

  constructor(
    readonly workspace: Workspace,
    readonly client: Client,
    readonly taskQueue: string,
    readonly isEmbedded: boolean,
    readonly endpoint: Endpoint,
    private readonly own: { folderId: string; presence: OwnPresence; options: SessionOptions },
  ) {}

  get isForJob(): boolean {
    return this.own.options.job !== undefined;
  }

  get uiUrl(): string | undefined {
    const port = this.isEmbedded ? runningServer(homeOf(this.workspace))?.uiPort : undefined;
    return port === undefined ? undefined : `http://${LOOPBACK}:${port}`;
  }

  log(message: string): void {
    this.own.options.log(message);
  }

  pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.own.options.signal });
  }

  /** Makes a call that is safe to repeat. Restarts an embedded server that has died, and waits for any other. */
  async call<Result>(request: () => Promise<Result>): Promise<Result> {
    const { isTransient, within } = await import("./connection.js");
    const { signal, role } = this.own.options;
    const isVisitor = role === "visitor";
    let awaySince: number | undefined;
    for (let isTold = isVisitor; ; await this.pause(250)) {
      if (this.#breakdown || awaySince !== undefined) await this.tend();
      try {
        return await within(this.client, request, signal);
      } catch (error) {
        signal?.throwIfAborted();
        if (!isTransient(error)) throw error;
      }
      awaySince ??= Date.now();
      const hint = this.isEmbedded ? ` Check the free disk space, and the log in ${homeOf(this.workspace)}.` : "";
      const away = `The Temporal server at ${this.endpoint.connection.address} does not answer.${hint}`;
      if (Date.now() - awaySince > (isVisitor ? SHORT_PATIENCE_MS : PATIENCE_MS)) {
        throw new AuditError(`${away} Nothing is lost: try again when it is back.`);
      }
      if (!isTold && Date.now() - awaySince > SHORT_PATIENCE_MS) {
        this.log(`${away} Waiting up to 5 minutes for it.`);
        isTold = true;
      }
    }
  }

  /** Keeps the embedded server up, and throws if this command's worker has broken down. */
  async tend(): Promise<void> {
    if (this.#breakdown) throw new AuditError(`The worker stopped: ${messageOf(this.#breakdown)}`);
    if (!this.isEmbedded || runningServer(homeOf(this.workspace))) return;
    this.log("The embedded Temporal server has stopped. Starting it again.");
    const { port } = await ensureServer(this.workspace, this.own.options);
    if (embeddedEndpoint(port).connection.address === this.endpoint.connection.address) return;
    throw new AuditError("Another program took the embedded server's port. Nothing is lost: run the command again.");
  }

  /** Whether some process takes tasks from the queue now. */
  async hasWorker(): Promise<boolean> {
    if (this.isForJob) return this.#worker !== undefined;
    return this.#worker !== undefined || this.#others().some(isWorking) || (await this.foreignWorkers()).length > 0;
  }

  /** Whether some other process sees an open audit through, as a worker or by becoming one. */
  async isTended(): Promise<boolean> {
    return this.#others().some(({ role }) => role !== "visitor") || (await this.foreignWorkers()).length > 0;
  }

  /** Whether a worker is there to stay. */
  async hasService(): Promise<boolean> {
    return this.#others().some(({ role }) => role === "service") || (await this.foreignWorkers()).length > 0;
  }

  /** Workers on this queue that have another workspace folder. Only a queue named in the settings can have any. */
  async foreignWorkers(): Promise<string[]> {
    if (this.isEmbedded || temporalSettings(this.workspace).task_queue === undefined) return [];
    const { pollers } = await this.call(() =>
      this.client.workflowService.describeTaskQueue({
        namespace: this.endpoint.namespace,
        taskQueue: { name: this.taskQueue },
      }),
    );
    return pollers
      .filter(({ lastAccessTime }) => Date.now() - Number(lastAccessTime?.seconds) * 1000 < POLLER_SILENCE_MS)
      .map(({ identity }) => identity ?? "")
      .filter((identity) => !identity.endsWith(this.own.folderId));
  }

  async startWorker({ withoutModel = false } = {}): Promise<void> {
    const { installRuntime, startWorker } = await import("../worker.js");
    const { role, log, metrics, job } = this.own.options;
    const isService = role === "service";
    if (!isService && !job) this.own.presence.become("worker");
    if (!this.#hasRuntime) installRuntime({ log, level: isService ? "WARN" : "ERROR", metrics });
    this.#hasRuntime = true;
    const identity = `${process.pid}@${os.hostname()}/${this.own.folderId}`;
    const graceMs = isService ? SERVICE_GRACE_MS : 0;
    const setup = {
      ...this.endpoint,
      taskQueue: this.taskQueue,
      identity,
      withoutModel,
      graceMs,
      isForOneJob: job !== undefined,
    };
    for (let attempt = 1; !this.#worker; attempt++) {
      try {
        this.#worker = await startWorker(this.workspace, setup);
      } catch (error) {
        if (attempt === 3) throw new AuditError(`The worker cannot start: ${messageOf(error)}`);
        // The server may have gone just now; this waits for it.
        await this.call(() => this.client.workflowService.getSystemInfo({}));
      }
    }
    this.#worker.ended.catch((error: unknown) => {
      this.#breakdown = error;
    });
  }

  async stopWorker(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.stop();
  }

  async close(): Promise<void> {
    await this.stopWorker();
    await this.client.connection.close();
  }

  #others(): ReturnType<OwnPresence["others"]> {
    return this.own.presence.others().filter(({ isEmbedded }) => isEmbedded === this.isEmbedded);
  }
}
