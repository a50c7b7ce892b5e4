import { metricMeter } from "@temporalio/activity";
import { ModelError } from "../model/errors.js";
import type { Workspace } from "../workspace/workspace.js";
import { FAILURE } from "./failures.js";
import { judgeModelError, type Tally, type Verdict } from "./retries.js";

/** What one worker has learnt of the model's endpoint during an audit or a job. */
export class ModelWatch {
  #hasAnswered = false;
  /** Why no further call is worth making. */
  #unusable: string | undefined;
  #probe: Promise<boolean> | undefined;

  constructor(private readonly workspace: Workspace) {}

  async ask<Result extends { tokens: number }>(work: () => Promise<Result>): Promise<Result> {
    // Subjects of other groups are already queued when the first one learns of it.
    if (this.#unusable) throw new ModelError("rejected", this.#unusable);
    const result = await work();
    if (result.tokens > 0) this.#hasAnswered = true;
    metricMeter.createCounter("docs_audit_tokens", undefined, "Model tokens spent").add(result.tokens);
    return result;
  }

  async judge(error: ModelError, tally: Tally, isAttended: boolean): Promise<Verdict> {
    if (this.#unusable) return { type: FAILURE.modelUnusable, message: this.#unusable };
    const { kind } = error;
    metricMeter.createCounter("docs_audit_model_errors", undefined, "Failed model calls, by kind").add(1, { kind });
    tally.hasAnswered ||= this.#hasAnswered;
    const verdict = await judgeModelError(error, tally, { isAttended, isUp: () => this.#isUp() });
    this.#hasAnswered ||= tally.hasAnswered;
    if (verdict.type === FAILURE.modelUnusable) this.#unusable = verdict.message;
    return verdict;
  }

  /** Subjects that fail together share one probe. */
  #isUp(): Promise<boolean> {
    this.#probe ??= import("../model/probe.js")
      .then(({ probeModel }) => probeModel(this.workspace))
      .then(
        () => true,
        () => false,
      )
      .finally(() => {
        this.#probe = undefined;
      });
    return this.#probe;
  }
}
