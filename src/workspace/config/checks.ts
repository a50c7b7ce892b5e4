import { z } from "zod";

export const checksSchema = z.strictObject({
  weekly: z.boolean().default(true).describe("Whether the weekly audit runs the checks."),
});
