import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { AuditError } from "../common/errors.js";
import { newAuditId } from "../workspace/runs.js";
import { readStored, writeStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";

const orderSchema = z.object({
  kind: z.string(),
  request: z.unknown(),
  hasModel: z.boolean(),
  auditId: z.string().optional(),
});

/** What a job was asked to do. */
export type Order = z.output<typeof orderSchema>;

const REMEDY = "Delete the job's folder and run the command again.";

/** Jobs stay out of the audits' folder, where one without a digest would pass for an interrupted audit. */
export function jobsFolder({ paths }: Workspace): string {
  return path.join(paths.artifacts, "jobs");
}

export function jobFolder(workspace: Workspace, jobId: string): string {
  return path.join(jobsFolder(workspace), jobId);
}

/** Stores the order, and returns the job's id. It starts with the time, as that of a run does. */
export function createJob(workspace: Workspace, order: Order, jobId = `${newAuditId()}-${order.kind}`): string {
  writeStored(path.join(jobFolder(workspace, jobId), "job.json"), order);
  return jobId;
}

export function hasJob(workspace: Workspace, jobId: string): boolean {
  return fs.existsSync(path.join(jobFolder(workspace, jobId), "job.json"));
}

export function readOrder(workspace: Workspace, jobId: string): Order {
  const folder = jobFolder(workspace, jobId);
  const order = readStored(path.join(folder, "job.json"), orderSchema, REMEDY);
  if (!order) throw new AuditError(`${folder} was deleted while it was in use. Run the command again.`);
  return order;
}

/** What a step of the job wrote. Only its kind knows the shape. */
export function readPart<Value>(folder: string, name: string): Value | undefined {
  const stored = readStored(path.join(folder, `${name}.json`), z.object({ value: z.unknown().optional() }), REMEDY);
  return stored?.value as Value | undefined;
}

export function writePart(folder: string, name: string, value: unknown): void {
  writeStored(path.join(folder, `${name}.json`), { value });
}
