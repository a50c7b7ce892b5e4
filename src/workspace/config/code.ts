import { z } from "zod";
import { idSchema } from "../ids.js";

export const CODE_RULES = [
  ...["comment-parameter", "comment-default", "comment-name", "comment-misplaced", "commented-code", "old-todo"],
  ...["tracked-output", "junk-file", "large-binary", "tracked-env", "rival-lock-files", "gitignore-gap"],
  ...["dockerignore-gap", "framework-layout", "junk-drawer", "cluttered-root", "odd-name"],
  ...["import-cycle", "hub-module", "committed-secret"],
  ...["copied-block", "swallowed-error", "unused-private", "hotspot"],
];

const grade = z.enum(["off", "critical", "high", "medium", "low"]).optional();

export const codeSchema = z.strictObject({
  repos: z.array(idSchema).optional().describe("The repositories whose code the weekly audit takes. Default: all."),
  domains: z.array(idSchema).min(1).optional().describe("The domains to audit. Default: all."),
  exclude: z.array(z.string().min(1)).default([]).describe("Files not to report on, as lines of a `.gitignore`."),
  rules: z
    .strictObject(Object.fromEntries(CODE_RULES.map((id) => [id, grade])))
    .default({})
    .describe("By rule: `off`, or another severity."),
  max_subjects: z.int().min(1).max(1000).default(24).describe("How many groups of files a model reads in one audit."),
});

export type CodeConfig = z.output<typeof codeSchema>;
