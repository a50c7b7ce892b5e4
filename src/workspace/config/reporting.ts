import { z } from "zod";

export const ignoreSchema = z.strictObject({
  names: z.array(z.string()).default([]).describe("Globs of code names never to report."),
  paths: z.array(z.string()).default([]).describe("Globs of pages and source files never to report."),
  rules: z.array(z.string()).default([]).describe("Rules never to report."),
});

export const reportSchema = z.strictObject({
  include_private: z.boolean().default(false).describe("Show quotes, paths and links from private repositories."),
});

export const notifySchema = z.strictObject({
  format: z.enum(["json", "slack"]).default("json").describe("The shape of the webhook's body."),
  url_env: z.string().default("DOCS_AUDIT_WEBHOOK_URL").describe("The environment variable that holds the URL."),
});
