import pLimit from "p-limit";
import { ModelError } from "../model/errors.js";
import type { Workspace } from "../workspace/workspace.js";
import { createJob } from "./folder.js";
import type { JobKind } from "./kind.js";
import { OpenJob, resultOfJob } from "./open-job.js";

/** Runs a job in this process, with no server, and so with no retries. */
export async function runJobHere<Request, Subject, Answer, Result>(
  workspace: Workspace,
  kind: JobKind<Request, Subject, Answer, Result>,
  request: Request,
  { hasModel, signal }: { hasModel: boolean; signal?: AbortSignal },
): Promise<Result> {
  const jobId = createJob(workspace, { kind: kind.name, request, hasModel });
  const job = new OpenJob(workspace, jobId, kind);
  const limit = pLimit(workspace.config.model.concurrency);
  const ask = (id: string): Promise<unknown> =>
    job.ask(id, signal).catch((error: unknown) => {
      // The job has recorded it.
      if (!(error instanceof ModelError)) throw error;
    });
  for (let stage = 0, isDone = false; !isDone; stage++) {
    const { groups, isLast } = await job.plan(stage, signal);
    await Promise.all(groups.flatMap((group) => job.subjectsOf(group)).map((id) => limit(ask, id)));
    isDone = isLast;
  }
  await job.finish(signal);
  return resultOfJob(workspace, jobId);
}
