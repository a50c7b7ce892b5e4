import { z } from "zod";

const globs = z.array(z.string().min(1).max(1000)).default([]);

export const ignoreSchema = z.strictObject({
  names: globs.describe("Globs of code names never to report."),
  paths: globs.describe("Globs of pages, source files and folders never to report."),
  rules: globs.describe("Globs of rules never to report."),
});

export const reportSchema = z.strictObject({
  include_private: z.boolean().default(false).describe("Show quotes, paths and links from private repositories."),
});

export const notifySchema = z.strictObject({
  format: z.enum(["json", "slack"]).default("json").describe("The shape of the webhook's body."),
  url_env: z
    .string()
    .regex(/^[A-Za-z_]\w*$/, "give the name of an environment variable, not the URL itself")
    .default("DOCS_AUDIT_WEBHOOK_URL")
    .describe("The environment variable that holds the URL."),
});
