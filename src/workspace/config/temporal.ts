import { z } from "zod";

export const scheduleSchema = z.strictObject({
  cron: z.string().default("0 6 * * 1").describe("When the audit runs."),
  time_zone: z.string().default("UTC").describe("The IANA time zone of `cron`."),
});

export const temporalSchema = z.strictObject({});
