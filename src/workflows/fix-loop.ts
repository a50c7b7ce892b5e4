import { condition, defineSignal, setCurrentDetails, setHandler, upsertMemo } from "@temporalio/workflow";
import type { Decision } from "../fix/publish.js";
import type { JobInput } from "./contract.js";
import { count } from "./fan-out.js";
import { DECIDE, type FixMemo } from "./fix-contract.js";
import { job } from "./job.js";
import { steps } from "./steps.js";

/** Runs the rounds of `fix`, which leave a branch, and then waits for a person wherever one must approve. */
export async function fixLoop(input: JobInput): Promise<void> {
  const decisions: Decision[] = [];
  setHandler(defineSignal<[Decision[]]>(DECIDE), (given) => void decisions.push(...given));
  await job(input);
  for (;;) {
    const step = steps("Commit what is approved");
    const waitsFor = await step.decideFixes({ jobId: input.jobId, decisions: decisions.splice(0) });
    if (waitsFor.length === 0) return;
    upsertMemo({ waitsFor } satisfies FixMemo);
    setCurrentDetails(`${count(waitsFor.length, "edit")} to approve, with \`docs-audit fix --approve ID\`.`);
    await condition(() => decisions.length > 0);
  }
}
