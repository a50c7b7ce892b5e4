import { z } from "zod";
import { idSchema } from "../ids.js";
import { checksSchema } from "./checks.js";
import { codeSchema } from "./code.js";
import { modelSchema } from "./model.js";
import { ignoreSchema, notifySchema, reportSchema } from "./reporting.js";
import { scheduleSchema, temporalSchema } from "./temporal.js";

const repoSchema = z.strictObject({
  path: z.string().min(1).describe("The checkout or folder."),
  visibility: z
    .enum(["public", "private"])
    .default("public")
    .describe("No quote, path or link from a private repository reaches a report."),
});

const areaSelectionSchema = z.strictObject({
  mode: z.enum(["all", "rotate", "changed_first_rotate"]).default("all").describe("Which areas an audit takes."),
  areas_per_run: z.int().min(1).optional().describe("How many areas the rotating modes take. Default: all."),
});

const selectionSchema = z.strictObject({
  rotation_extra_pages: z.int().min(0).default(5).describe("Unchanged pages to visit per area, in manifest order."),
  prefer_changed_pages: z
    .boolean()
    .default(true)
    .describe("Review changed pages before the others; false keeps manifest order."),
});

const refreshSchema = z.strictObject({
  timeout_seconds: z.number().positive().max(1800).default(120).describe("The time limit of each repository's pull."),
});

const evidenceSchema = z.strictObject({
  bundle_kb: z
    .int()
    .min(4)
    .max(1000)
    .default(64)
    .describe("The most that one request shows of a page and its evidence, in kB."),
});

const pathsSchema = z.strictObject({
  artifacts_dir: z.string().min(1).default("artifacts/runs").describe("Published runs."),
  pending_artifacts_dir: z.string().min(1).default("artifacts/pending").describe("Runs in progress."),
  latest_run_file: z.string().min(1).default("artifacts/latest_run.json").describe("Points at the newest run."),
  state_file: z
    .string()
    .min(1)
    .default("state/state.json")
    .describe("Cursors and fingerprints. The ledger lives beside it."),
  prompts_dir: z.string().min(1).default("prompts").describe("Prompts that override the packaged ones."),
  manifests_dir: z.string().min(1).default("manifests").describe("One manifest per area."),
});

export const configSchema = z.strictObject({
  version: z.literal(1, "this release reads version 1; upgrade docs-audit").default(1).describe("The config format."),
  enabled_areas: z
    .array(idSchema)
    .max(500)
    .optional()
    .describe("The areas of the weekly audit. Default: every manifest."),
  area_selection: areaSelectionSchema.prefault({}),
  repos: z.record(idSchema, repoSchema).default({}),
  refresh: refreshSchema.prefault({}),
  selection: selectionSchema.prefault({}),
  evidence: evidenceSchema.prefault({}),
  model: modelSchema.prefault({}),
  checks: checksSchema.prefault({}),
  code: codeSchema.optional(),
  ignore: ignoreSchema.prefault({}),
  report: reportSchema.prefault({}),
  notify: notifySchema.optional(),
  schedule: scheduleSchema.prefault({}),
  temporal: temporalSchema.prefault({}),
  paths: pathsSchema.prefault({}),
});

export type Config = z.output<typeof configSchema>;
