import path from "node:path";
import { z } from "zod";
import { readStored, writeStored } from "./store.js";
import type { Workspace } from "./workspace.js";

const scoringSchema = z.object({
  run: z.string(),
  at: z.string(),
  mode: z.enum(["rules", "model"]),
  /** From 0 to 10. Null when nothing was checked. */
  overall: z.number().nullable(),
  /** `read` is the share of the domain's files, by size, that a model has read as they are now. */
  domains: z.record(z.string(), z.object({ score: z.number(), read: z.number().optional() })),
});

const stateSchema = z.object({
  /** By domain, digests of the parts of files that a model has read. */
  read: z.record(z.string(), z.array(z.string())).default({}),
  /** A model's latest account of the architecture. */
  architecture: z.string().default(""),
  /** Of the audits of the whole repository, oldest first. */
  scorings: z.array(scoringSchema).default([]),
});

export type Scoring = z.output<typeof scoringSchema>;
/** What the code audits of one repository remember beside their findings. */
export type CodeState = z.output<typeof stateSchema>;

export function readCodeState(workspace: Workspace, repo: string): CodeState {
  return readStored(fileOf(workspace, repo), stateSchema) ?? stateSchema.parse({});
}

/** The caller holds the state lock. */
export function writeCodeState(workspace: Workspace, repo: string, state: CodeState): void {
  writeStored(fileOf(workspace, repo), state);
}

function fileOf({ paths }: Workspace, repo: string): string {
  return path.join(paths.state, "code", `${repo}.json`);
}
