import { type Decision, decide } from "../fix/publish.js";
import type { Runner } from "./runner.js";

export interface FixActivities {
  /** Returns the ids that still wait for approval. */
  decideFixes(input: { jobId: string; decisions: Decision[] }): Promise<string[]>;
}

export function fixActivities(runner: Runner): FixActivities {
  return { decideFixes: ({ jobId, decisions }) => runner.step(() => decide(runner.workspace(), jobId, decisions)) };
}
