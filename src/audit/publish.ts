import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { findingSchema } from "../findings/finding.js";
import { type Changes, previewRun } from "../findings/ledger.js";
import { withLock } from "../workspace/lock.js";
import { type RunMetadata, runFolders } from "../workspace/runs.js";
import { readStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { completeRun } from "./complete.js";
import type { Audit } from "./context.js";
import { readPlan } from "./plan-file.js";
import { ledgerRun, reportRun } from "./report-run.js";
import { RunFolder } from "./run-folder.js";

export interface PublishedRun {
  newFindings: number;
  failedPages: number;
}

export interface RunSummary {
  metadata: RunMetadata;
  changes: Changes;
  reportPath: string;
}

/** Reports on a run of a planned audit and publishes it. */
export async function publishRun(audit: Audit, runId: string): Promise<PublishedRun> {
  const { workspace } = audit;
  const dir = await withLock(workspace, runId, async () => {
    if (!fs.existsSync(runFolders(workspace, runId).published))
      await reportRun(workspace, RunFolder.pending(workspace, runId), readPlan(audit).mode);
    return completeRun(workspace, runId);
  });
  const { metadata, changes } = summarize(workspace, dir);
  const failedPages = Object.values(metadata.pages).filter((page) => page.outcome === "failed").length;
  return { newFindings: changes.new.length + changes.reopened.length, failedPages };
}

/** What the recorded run in `dir` did. The ledger answers a repeated run as it did the first time. */
export function summarize(workspace: Workspace, dir: string): RunSummary {
  const metadata = new RunFolder(dir).metadata();
  const found =
    readStored(path.join(dir, "findings.json"), z.object({ findings: z.array(findingSchema) }))?.findings ?? [];
  return {
    metadata,
    changes: previewRun(workspace, ledgerRun(metadata, { found, resolved: [] })),
    reportPath: path.join(dir, "report.md"),
  };
}
