import { type Command, InvalidArgumentError, Option } from "commander";
import type { Session } from "../client/session.js";
import { EXIT, log } from "./output.js";
import { workspaceOf } from "./workspace.js";

export function register(program: Command): void {
  program
    .command("worker")
    .description("work on audits until stopped; hosts the embedded server and its web UI if no other is set")
    .option("--metrics <address>", "serve Prometheus metrics, such as on 127.0.0.1:9464", socketAddress)
    .addOption(new Option("--until-idle", "see the open audit through, then exit").conflicts("metrics"))
    .action(async ({ metrics, untilIdle }: { metrics?: string; untilIdle?: boolean }, command: Command) => {
      const workspace = await workspaceOf(command);
      const { withSession } = await import("../client/session.js");
      const { interruptible } = await import("./interrupt.js");
      const stamped = (message: string): void => log(`${new Date().toISOString()} ${message}`);
      const role = untilIdle ? "follower" : "service";
      const wasStopped = await interruptible((signal) =>
        withSession(
          workspace,
          { role, ui: !untilIdle, metrics, log: stamped, signal },
          untilIdle ? finishOpenAudit : serve,
        ),
      );
      // Being stopped is how a service ends.
      if (wasStopped && !untilIdle) process.exitCode = EXIT.done;
    });
}

function socketAddress(value: string): string {
  if (/^(\d{1,3}(\.\d{1,3}){3}|\[[\da-f:]+\]):\d{1,5}$/i.test(value)) return value;
  throw new InvalidArgumentError("Give an IP address and a port, such as 127.0.0.1:9464.");
}

async function serve(session: Session): Promise<never> {
  const { readSchedule } = await import("../client/schedule.js");
  const { describeSchedule } = await import("./schedule-text.js");
  const strangers = await session.foreignWorkers();
  await session.startWorker();
  session.log(`Working on task queue ${session.taskQueue} at ${session.endpoint.connection.address}.`);
  if (session.uiUrl) session.log(`Web UI: ${session.uiUrl}`);
  session.log(describeSchedule(await readSchedule(session)).join(" "));
  if (strangers.length > 0) {
    session.log(
      `warning: ${strangers.join(", ")} also works on this task queue, and seems to have another workspace folder. ` +
        "Mount the same folder, or give this workspace its own [temporal] task_queue.",
    );
  }
  for (;;) {
    await session.pause(1000);
    await session.tend();
  }
}

async function finishOpenAudit(session: Session): Promise<void> {
  const { followAudit, resultOf, runningAudit } = await import("../client.js");
  const { headlineOf } = await import("../reports/digest-text.js");
  const { openProgressView } = await import("./progress-view.js");
  const runId = await runningAudit(session);
  if (runId === undefined) return session.log("No audit is open.");
  const status = await followAudit(session, runId, (await openProgressView()).show);
  const digest = await resultOf(session, status);
  if (status.warning) session.log(`warning: ${status.warning}`);
  session.log(`${headlineOf(digest)} Report: ${digest.report}`);
  if (!digest.complete) process.exitCode = EXIT.incomplete;
}
