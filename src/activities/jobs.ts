import { UsageError } from "../common/errors.js";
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
  const jobs = new OpenWork(runner.workspace, jobFolder, (workspace, jobId) => ({
    job: new OpenJob(workspace, jobId, kindOf(workspace, jobId)),
    watch: new ModelWatch(workspace),
  }));
  const jobOf = (jobId: string): OpenJob => jobs.get(jobId).job;
  return {
    planJob: ({ jobId, stage }) =>
      runner.step(async (signal) => ({
        ...(await jobOf(jobId).plan(stage, signal)),
        concurrency: jobOf(jobId).job.workspace.config.model.concurrency,
      })),
    listSubjects: ({ jobId, group }) => runner.step(() => jobOf(jobId).subjectsOf(group)),
    askSubject: ({ jobId, subject, attended }) =>
      runner.modelStep(
        () => jobs.get(jobId).watch,
        attended,
        (signal, onRound) => jobOf(jobId).ask(subject, signal, onRound),
      ),
    failSubjects: ({ jobId, subjects, message }) => runner.step(() => jobOf(jobId).fail(subjects, message)),
    finishJob: ({ jobId }) =>
      runner.step(async (signal) => {
        const result = await jobOf(jobId).finish(signal);
        jobs.close(jobId);
        return result;
      }),
  };
}

/** Stores the jobs that a weekly audit runs beside its areas, and returns their names. */
export function orderWeeklyJobs(workspace: Workspace, auditId: string, hasModel: boolean): string[] {
  return KINDS.flatMap((kind) =>
    Object.entries(kind.weekly?.(workspace) ?? {}).map(([name, request]) => {
      createJob(workspace, { kind: kind.name, request, hasModel, auditId }, runIdOf(auditId, name));
      return name;
    }),
  );
}

function kindOf(workspace: Workspace, jobId: string): JobKind {
  const name = readOrder(workspace, jobId).kind;
  const kind = KINDS.find((one) => one.name === name);
  if (!kind) throw new UsageError(`This worker does not know "${name}". Upgrade docs-audit on every worker.`);
  return kind;
}
