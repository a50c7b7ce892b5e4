import { readStored, writeStored } from "../../workspace/store.js";
import type { RunFolder } from "../run-folder.js";
import { type Review, reviewSchema } from "./questions.js";
import { type CheckedGap, isKept } from "./verify.js";

/** Claims are a model's notes; only `candidate_gaps.json` bears on findings. */
const gapsFileSchema = reviewSchema.omit({ code_claims: true, doc_claims: true });

export type Verdicts = Omit<Review, "code_claims" | "doc_claims">;

export function writeClaims(folder: RunFolder, pageId: string, review: Review): void {
  for (const name of ["code_claims", "doc_claims"] as const) {
    writeStored(outputFile(folder, pageId, name), { claims: review[name] }, { durable: false });
  }
}

/** Every gap of the answer, kept or dropped, in a shape that `readGaps` takes again. */
export function writeGaps(
  folder: RunFolder,
  pageId: string,
  { candidates, covered }: Verdicts,
  checked: CheckedGap[],
): void {
  const gaps = checked.map((one) => ({
    ...one.gap,
    ...(isKept(one) ? { status: "kept" } : { status: "dropped", reason: one.reason }),
  }));
  writeStored(outputFile(folder, pageId, "candidate_gaps"), { gaps, candidates, covered });
}

/** What an agent wrote for a page; undefined when it wrote nothing. */
export function readGaps(folder: RunFolder, pageId: string): Verdicts | undefined {
  const remedy = "Give it the shape that prompts/weekly_automation.md describes, and review again.";
  return readStored(outputFile(folder, pageId, "candidate_gaps"), gapsFileSchema, remedy);
}

function outputFile(folder: RunFolder, pageId: string, name: string): string {
  return folder.file("llm_outputs", `${pageId}.${name}.json`);
}
