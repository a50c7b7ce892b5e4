import type { Decision } from "../fix/publish.js";
import type { Runner } from "./runner.js";

export interface FixActivities {
  /** Returns the ids that still wait for approval. */
  decideFixes(input: { jobId: string; decisions: Decision[] }): Promise<string[]>;
}

export function fixActivities(runner: Runner): FixActivities {
  return {
    decideFixes: ({ jobId, decisions }) =>
      runner.step(async () => (await import("../fix/publish.js")).decide(runner.workspace(), jobId, decisions)),
  };
}
