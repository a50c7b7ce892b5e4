import { z } from "zod";

/** What a run has learned of an entry that it did not report. */
export const resolutionSchema = z.object({
  id: z.string(),
  reason: z.string(),
  /** Absent: it saw the fix. `retired`: nobody looks for it any more. `open`: it could not tell, and says why. */
  outcome: z.enum(["retired", "open"]).optional(),
});

export type Resolution = z.output<typeof resolutionSchema>;
