import fs from "node:fs";
import { fileURLToPath } from "node:url";
import {
  DefaultLogger,
  type LogEntry,
  NativeConnection,
  type NativeConnectionOptions,
  Runtime,
  Worker,
  type WorkerOptions,
} from "@temporalio/worker";
import { createActivities } from "./activities/index.js";
import { AuditError, messageOf } from "./common/errors.js";
import { realPath } from "./repos/paths.js";
import { modelQueueOf } from "./workflows/contract.js";
import type { Workspace } from "./workspace/workspace.js";

export interface WorkerSetup {
  connection: NativeConnectionOptions;
  namespace: string;
  taskQueue: string;
  identity: string;
  /** Leave the model's queue alone: this worker only winds up a cancelled audit. */
  withoutModel?: boolean;
  /** How long running tasks get to finish when the worker is stopped. */
  graceMs?: number;
  isForOneJob?: boolean;
}

export interface RunningWorker {
  /** Rejects if the worker breaks down. */
  ended: Promise<void>;
  stop(): Promise<void>;
}

export interface RuntimeSetup {
  log(message: string): void;
  /** A worker with nobody watching an audit logs its failed attempts too. */
  level: "WARN" | "ERROR";
  /** Where to serve Prometheus metrics. */
  metrics?: string;
}

const BUNDLE = fileURLToPath(new URL("./workflow-bundle.js", import.meta.url));
/** The steps are CPU-bound and share one thread. With few at once, the first pages reach the model sooner. */
const STEPS_AT_ONCE = 2;
/** The SDK warns of a worker that has only activities, as ours for the model's queue has. */
const MODEL_WORKER_NOTICE = "No workflows registered";

/** Once per process, before the first worker. Left alone, the SDK takes over signals and logs to stdout. */
export function installRuntime({ log, level, metrics }: RuntimeSetup): void {
  try {
    Runtime.install({
      shutdownSignals: [],
      logger: new DefaultLogger(level, (entry) => {
        if (!entry.message.startsWith(MODEL_WORKER_NOTICE)) log(formatEntry(entry));
      }),
      telemetryOptions: {
        logging: { forward: {}, filter: level === "WARN" ? { core: "WARN", other: "ERROR" } : "off" },
        metrics: metrics ? { prometheus: { bindAddress: metrics, countersTotalSuffix: true } } : undefined,
      },
    });
  } catch (error) {
    if (metrics === undefined) throw error;
    throw new AuditError(`Cannot serve metrics on ${metrics} (${messageOf(error)}). Give --metrics a free port.`);
  }
}

export async function startWorker(workspace: Workspace, setup: WorkerSetup): Promise<RunningWorker> {
  const { namespace, taskQueue, identity, graceMs = 0 } = setup;
  const { reviewPage, askSubject, ...activities } = createActivities(workspace, setup);
  const connection = await NativeConnection.connect(setup.connection);
  const shared = {
    connection,
    namespace,
    identity,
    // Cancellation arrives with the answer to a heartbeat.
    maxHeartbeatThrottleInterval: "2 seconds",
    shutdownGraceTime: graceMs,
    shutdownForceTime: graceMs + 10_000,
  } satisfies Partial<WorkerOptions>;
  const workers = [
    await Worker.create({
      ...shared,
      taskQueue,
      activities,
      workflowBundle: { code: fs.readFileSync(BUNDLE, "utf8") },
      maxConcurrentActivityTaskExecutions: STEPS_AT_ONCE,
      // How long a dead worker holds up a workflow that it had cached.
      stickyQueueScheduleToStartTimeout: "3 seconds",
      maxCachedWorkflows: 100,
    }),
  ];
  if (!setup.withoutModel) {
    workers.push(
      await Worker.create({
        ...shared,
        taskQueue: modelQueueOf(taskQueue),
        activities: { reviewPage, askSubject },
        maxConcurrentActivityTaskExecutions: workspace.config.model.concurrency,
      }),
    );
  }
  const runs = workers.map((worker) => worker.run());
  const ended = Promise.race(runs);
  ended.catch(() => {});
  return {
    ended,
    stop: async () => {
      for (const worker of workers) if (worker.getState() === "RUNNING") worker.shutdown();
      // Whatever a worker could not hand back, Temporal gives out again.
      await Promise.allSettled(runs);
      await connection.close().catch(() => {});
    },
  };
}

function formatEntry({ level, message, meta = {} }: LogEntry): string {
  const where = [meta.workflowId, meta.activityType, meta.attempt > 1 && `attempt ${meta.attempt}`].filter(Boolean);
  const cause = meta.error === undefined ? "" : `: ${messageOf(meta.error)}`;
  return `${level.toLowerCase()}: ${message}${cause}${where.length > 0 ? ` (${where.join(", ")})` : ""}`;
}

// `node dist/worker.js` is `docs-audit worker`. The command imports this file, so it must not be awaited here.
if (realPath(process.argv[1] ?? "") === fileURLToPath(import.meta.url)) {
  const main = new URL("./cli/main.js", import.meta.url);
  process.argv.splice(1, 1, fileURLToPath(main), "worker");
  void import(main.href);
}
