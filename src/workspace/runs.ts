import { randomInt } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { UsageError } from "../common/errors.js";
import { repoStatusSchema } from "../repos/status.js";
import { readStored, writeStored } from "./store.js";
import type { Workspace } from "./workspace.js";

export const usageSchema = z.object({
  calls: z.number(),
  input_tokens: z.number(),
  cached_tokens: z.number(),
  output_tokens: z.number(),
  /** In dollars; absent unless prices are configured. */
  cost: z.number().optional(),
});

export const coverageSchema = z.object({
  /** Evidence units that bear on the page. */
  relevant: z.number(),
  /** Those of them that this run's bundles hold. */
  fitted: z.number(),
  /** Those of them that a model has seen, in this run or before. */
  reviewed: z.number(),
});

export const pageOutcomeSchema = z.object({
  title: z.string(),
  path: z.string(),
  why: z.enum(["deferred", "changed", "rotation", "requested", "not_selected"]),
  /** `up_to_date`: the model has seen all there is, so no call was made. `missing`: the page cannot be read. */
  outcome: z.enum(["not_reviewed", "reviewed", "up_to_date", "deferred", "missing", "failed"]),
  error: z.string().optional(),
  bundles: z.number(),
  coverage: coverageSchema,
  usage: usageSchema.optional(),
});

/** Something that lowers confidence in a run. `repo` lets reports hide what comes from a private one. */
export const noteSchema = z.object({ message: z.string(), repo: z.string().optional() });

export const runMetadataSchema = z.object({
  run_id: z.string(),
  /** The audit that this run belongs to; a run made by step commands is its own audit. */
  audit_id: z.string(),
  area: z.string(),
  docs_repo: z.string(),
  status: z.enum(["prepared", "reviewed", "completed"]),
  /** Who judged the pages. `external`: someone wrote `report.md` without `review`. */
  mode: z.enum(["rules", "model", "agent", "external"]).optional(),
  model: z.string().optional(),
  manifest: z.object({ name: z.string(), description: z.string(), pages: z.array(z.string()) }),
  refresh: z.array(repoStatusSchema),
  notes: z.array(noteSchema),
  page_fingerprints: z.record(z.string(), z.string()),
  rotation: z.object({ previous_index: z.number(), next_index: z.number(), rotation_extra_pages: z.number() }),
  selected_pages: z.array(z.string()),
  changed_pages: z.array(z.string()),
  pages: z.record(z.string(), pageOutcomeSchema),
  created_at: z.string(),
  prepared_at: z.string(),
  completed_at: z.string().optional(),
});

export type Usage = z.output<typeof usageSchema>;
export type Coverage = z.output<typeof coverageSchema>;
export type PageOutcome = z.output<typeof pageOutcomeSchema>;
export type Note = z.output<typeof noteSchema>;
export type RunMetadata = z.output<typeof runMetadataSchema>;

/** Sorts by time, like `20261220T060000.123456Z`. The last three digits are random. */
export function newAuditId(now = new Date()): string {
  return now
    .toISOString()
    .replace(/[-:]/g, "")
    .replace("Z", `${randomInt(100, 1000)}Z`);
}

export function runIdOf(auditId: string, area: string): string {
  return `${auditId}-${area}`;
}

/** When a run or an audit began, if its id says so. */
export function timeOfId(id: string): Date | undefined {
  const time = new Date(id.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d).*/, "$1-$2-$3T$4:$5:$6Z"));
  return /^\d{8}T\d{6}/.test(id) && !Number.isNaN(time.getTime()) ? time : undefined;
}

export function runFolders({ paths }: Workspace, runId: string): { pending: string; published: string } {
  if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]{0,199}$/u.test(runId)) {
    throw new UsageError(`"${runId}" is not a run id. Use the run_id that "docs-audit prepare" printed.`);
  }
  return { pending: path.join(paths.pending, runId), published: path.join(paths.runs, runId) };
}

/** The names of the folders in `parent`, oldest id first. */
export function listFolders(parent: string): string[] {
  const entries = fs.existsSync(parent) ? fs.readdirSync(parent, { withFileTypes: true }) : [];
  return entries
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith("."))
    .map((entry) => entry.name)
    .sort();
}

export function readMetadata(runDir: string): RunMetadata | undefined {
  return readStored(
    path.join(runDir, "metadata.json"),
    runMetadataSchema,
    "Delete the run's folder and prepare it again.",
  );
}

export function writeMetadata(runDir: string, metadata: RunMetadata): void {
  writeStored(path.join(runDir, "metadata.json"), metadata);
}
