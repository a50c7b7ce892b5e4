import { z } from "zod";
import { oneLine } from "../common/text.js";

/** What every second call says of a claim, beside its verdict. */
export const VERDICT_FIELDS = { id: z.string(), reason: z.string().default("") };

/** A claim's id in a second call. */
export function idAt(index: number): string {
  return String(index + 1);
}

/** Each claim with what was said of it, by its id. A verdict on a claim that was not made is dropped. */
export function paired<Claim, Verdict extends { id: string }>(
  claims: Claim[],
  verdicts: Verdict[],
): Map<string, { claim: Claim; given?: Verdict }> {
  return new Map(
    claims.map((claim, at) => [idAt(at), { claim, given: verdicts.findLast(({ id }) => id === idAt(at)) }]),
  );
}

/** Why a claim is dropped: our sentence for the verdict, and then the model's. */
export function explained(ours: string, reason = ""): string {
  return `${ours} ${oneLine(reason)}`.trim();
}
