import { createRequire } from "node:module";
import type { JobStart, seeJobThrough } from "../client/job.js";
import type { JobKind } from "../jobs/kind.js";
import type { Site } from "../jobs/workspace.js";
import { modelSettings } from "../model/settings.js";
import type { Workspace } from "../workspace/workspace.js";
import { interruptible } from "./interrupt.js";
import { log } from "./output.js";

/** Nobody runs `cleanup` in a workspace that the cache holds. */
const CACHED_DAYS = 30;

/**
 * Runs a job: as a workflow if a model is set and wanted, else in this process. The same request resumes it, so a
 * request should name the state of what it reads. Undefined when it was interrupted; the exit code is then set.
 */
export async function runJob<Request, Subject, Answer, Result>(
  { workspace, isCached }: Pick<Site, "workspace" | "isCached">,
  kind: JobKind<Request, Subject, Answer, Result>,
  request: Request,
  { llm, label = kind.name }: { llm: boolean; label?: string },
): Promise<Result | undefined> {
  const hasModel = llm && modelSettings(workspace) !== undefined;
  if (isCached) await (await import("../audit/cleanup.js")).cleanup(workspace, CACHED_DAYS, false);
  if (!hasModel) return (await import("../jobs/run-here.js")).runJobHere(workspace, kind, request, { hasModel });
  const ended = await runWorkflow(workspace, { order: { kind: kind.name, request, hasModel }, label });
  return ended && (await import("../jobs/open-job.js")).resultOfJob(workspace, ended.jobId);
}

/** Sees a job's workflow through, with progress. Starts with the same `key` are one job; by default, equal orders. */
export async function runWorkflow<Result>(
  workspace: Workspace,
  start: JobStart,
  key = JSON.stringify([createRequire(import.meta.url)("../../package.json").version, start.order]),
  see?: typeof seeJobThrough<Result>,
): Promise<{ jobId: string; result: Result } | undefined> {
  const { withSession } = await import("../client/session.js");
  const { openProgressView } = await import("./progress-view.js");
  const view = await openProgressView("subject");
  let ended: { jobId: string; result: Result } | undefined;
  const wasInterrupted = await interruptible((signal) =>
    withSession(
      workspace,
      { role: "follower", job: { kind: start.order.kind, key }, log: view.log, signal },
      async (session) => {
        const follow = see ?? (await import("../client/job.js")).seeJobThrough<Result>;
        ended = await follow(session, start, view.show).finally(view.clear);
      },
    ),
  );
  if (wasInterrupted) log("Nothing is lost: the same command resumes it.");
  return ended;
}
