import { z } from "zod";
import { CHECK_DEFAULTS, CHECK_RULES, type CheckRuleId } from "./check-defaults.js";

const grade = z.enum(["off", "critical", "high", "medium", "low"]).optional();
const { external } = CHECK_DEFAULTS;

const externalSchema = z.strictObject({
  enabled: z.boolean().default(external.enabled).describe("Check links to other sites, as `--external` does."),
  timeout_seconds: z
    .number()
    .positive()
    .max(300)
    .default(external.timeout_seconds)
    .describe("The time limit of each request."),
  requests_per_second: z
    .number()
    .min(0.1)
    .max(100)
    .default(external.requests_per_second)
    .describe("The rate limit for each host."),
  cache_hours: z
    .number()
    .min(0)
    .default(external.cache_hours)
    .describe("How long a URL that worked is not asked again."),
  allow_private: z.boolean().default(external.allow_private).describe("Also ask private and loopback addresses."),
  skip: z.array(z.string().min(1)).default(external.skip).describe("Beginnings of URLs never to ask."),
});

export const checksSchema = z.strictObject({
  weekly: z.boolean().default(CHECK_DEFAULTS.weekly).describe("Whether the weekly audit runs the checks."),
  level: z
    .enum(["quick", "deep"])
    .optional()
    .describe("Which rules run. Default: `quick` for `check`, `deep` for the weekly audit."),
  exclude: z.array(z.string().min(1)).default([]).describe("Pages not to check, as lines of a `.gitignore`."),
  rules: z
    .strictObject(Object.fromEntries(CHECK_RULES.map((id) => [id, grade])) as Record<CheckRuleId, typeof grade>)
    .default({})
    .describe("By rule: `off`, or another severity."),
  glossary: z
    .record(z.string().min(2), z.array(z.string().min(2)))
    .default({})
    .describe("By term: its wrong spellings. Other letter case, hyphens and spaces are found without being listed."),
  external: externalSchema.prefault({}),
});

export type ChecksConfig = z.output<typeof checksSchema>;
