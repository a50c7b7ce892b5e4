import path from "node:path";
import { z } from "zod";
import { UsageError } from "../common/errors.js";
import { repoStatusSchema } from "../repos/status.js";
import { readStored, writeStored } from "../workspace/store.js";
import type { Audit } from "./context.js";

const planSchema = z.object({
  areas: z.array(z.string()),
  mode: z.enum(["rules", "model"]),
  deep: z.boolean(),
  refresh: z.array(repoStatusSchema),
  /** Absent when the user named the areas: then the area cursor stays where it is. */
  selection: z
    .object({
      changed_areas: z.array(z.string()),
      selected_areas: z.array(z.string()),
      rotation: z.object({ previous_index: z.number(), next_index: z.number() }),
    })
    .optional(),
});

export type Plan = z.output<typeof planSchema>;

/** A file that belongs to the audit as a whole. */
export function auditFile({ workspace, id }: Audit, ...names: string[]): string {
  return path.join(workspace.paths.audits, id, ...names);
}

export function findPlan(audit: Audit): Plan | undefined {
  return readStored(auditFile(audit, "plan.json"), planSchema, 'Run "docs-audit cancel", then start again.');
}

export function readPlan(audit: Audit): Plan {
  const plan = findPlan(audit);
  if (plan) return plan;
  throw new UsageError(
    `${auditFile(audit, "plan.json")} does not exist. Every worker of an audit must share the workspace's artifacts folder, and it must stay until the audit ends.`,
  );
}

export function writePlan(audit: Audit, plan: Plan): void {
  writeStored(auditFile(audit, "plan.json"), plan);
}
