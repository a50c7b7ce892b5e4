import { weeklyRequests } from "../code-audit/weekly.js";
import { UsageError } from "../common/errors.js";
import { shared } from "../common/sharing.js";
import { createJob, jobFolder, readOrder } from "../jobs/folder.js";
import type { JobKind } from "../jobs/kind.js";
import { OpenJob, type Stage, type SubjectResult } from "../jobs/open-job.js";
import { runIdOf } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import { KINDS } from "./kinds.js";
import { ModelWatch } from "./model-watch.js";
import { OpenWork } from "./open-work.js";
import type { Runner } from "./runner.js";

interface InJob {
  jobId: string;
}

export interface JobActivities {
  planJob(input: InJob & { stage: number }): Promise<Stage & { concurrency: number }>;
  listSubjects(input: InJob & { group: string }): Promise<string[]>;
  askSubject(input: InJob & { subject: string; attended: boolean }): Promise<SubjectResult>;
  failSubjects(input: InJob & { subjects: string[]; message: string }): Promise<void>;
  finishJob(input: InJob): Promise<{ failed: number }>;
}

export function jobActivities(runner: Runner): JobActivities {
  const jobs = new OpenWork(runner.workspace, jobFolder, (workspace, jobId) => {
    const loadKind = loaderOf(workspace, jobId);
    const opened = new Map<string, Promise<OpenJob>>();
    return {
      job: () => shared(opened, jobId, async () => new OpenJob(workspace, jobId, await loadKind())),
      watch: new ModelWatch(workspace),
    };
  });
  const jobOf = (jobId: string): Promise<OpenJob> => jobs.get(jobId).job();
  return {
    planJob: ({ jobId, stage }) =>
      runner.step(async (signal) => {
        const open = await jobOf(jobId);
        return { ...(await open.plan(stage, signal)), concurrency: open.job.workspace.config.model.concurrency };
      }),
    listSubjects: ({ jobId, group }) => runner.step(async () => (await jobOf(jobId)).subjectsOf(group)),
    askSubject: ({ jobId, subject, attended }) =>
      runner.modelStep(
        () => jobs.get(jobId).watch,
        attended,
        async (signal, onRound) => (await jobOf(jobId)).ask(subject, signal, onRound),
      ),
    failSubjects: ({ jobId, subjects, message }) =>
      runner.step(async () => (await jobOf(jobId)).fail(subjects, message)),
    finishJob: ({ jobId }) =>
      runner.step(async (signal) => {
        const result = await (await jobOf(jobId)).finish(signal);
        jobs.close(jobId);
        return result;
      }),
  };
}

/** Stores the jobs that a weekly audit runs beside its areas, and returns their names. */
export function orderWeeklyJobs(workspace: Workspace, auditId: string, hasModel: boolean): string[] {
  return Object.entries(weeklyRequests(workspace)).map(([name, request]) => {
    createJob(workspace, { kind: "code", request, hasModel, auditId }, runIdOf(auditId, name));
    return name;
  });
}

function loaderOf(workspace: Workspace, jobId: string): () => Promise<JobKind> {
  const name = readOrder(workspace, jobId).kind;
  const load = KINDS.get(name);
  if (!load) throw new UsageError(`This worker does not know "${name}". Upgrade docs-audit on every worker.`);
  return load;
}
