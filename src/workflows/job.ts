import { continueAsNew, executeChild, setCurrentDetails, upsertMemo } from "@temporalio/workflow";
import type { AuditMemo, JobGroupInput, JobInput, JobResult } from "./contract.js";
import { askAll, runGroups, type Shared, showProgress } from "./fan-out.js";
import { childOptions, steps } from "./steps.js";

/** Plans a job stage by stage, with a child for each group, and finishes it. The result is in the job's folder. */
export async function job({ jobId, attended, modelUnusable }: JobInput): Promise<JobResult> {
  const shared: Shared = { modelUnusable };
  const begun: string[] = [];
  for (let stage = 0, isDone = false; !isDone; stage++) {
    setCurrentDetails(`Planning stage ${stage + 1}.`);
    const { groups, isLast, concurrency } = await steps(`Plan stage ${stage + 1}`).planJob({ jobId, stage });
    begun.push(...groups);
    upsertMemo({
      auditId: jobId,
      plan: { areas: begun, checks: false, mode: "model", concurrency },
    } satisfies AuditMemo);
    const run = async (group: string, given: Pick<JobGroupInput, "window">): Promise<Shared & { state: string }> => {
      const args = { jobId, group, attended, ...given };
      const result = await executeChild(jobGroup, { ...childOptions(jobId, group, group), args: [args] });
      return { ...result, state: result.failed > 0 ? `done, ${result.failed} failed` : "done" };
    };
    await runGroups({ names: groups, concurrency, remark: `stage ${stage + 1}`, run }, shared);
    isDone = isLast;
  }
  // In a cancelled scope this throws before it starts, so half a job never has a result.
  const { failed } = await steps("Finish").finishJob({ jobId });
  return { failed, modelUnusable: shared.modelUnusable };
}

/** Asks about each subject of one group. */
export async function jobGroup(input: JobGroupInput): Promise<JobResult> {
  const { jobId, group, attended, resume } = input;
  const { progress, modelUnusable } = await askAll({
    noun: "subject",
    ids: resume?.subjects ?? (await steps(`List ${group}`).listSubjects({ jobId, group })),
    window: input.window,
    modelUnusable: input.modelUnusable,
    progress: resume?.progress,
    ask: (subject, model) => model.askSubject({ jobId, subject, attended }),
    fail: (subjects, message, step) => step.failSubjects({ jobId, subjects, message }),
    continueWith: (subjects, soFar) =>
      continueAsNew<typeof jobGroup>({ ...input, resume: { subjects, progress: soFar } }),
  });
  showProgress(progress, "subject");
  return { failed: progress.failed, modelUnusable };
}
