import path from "node:path";
import { writeReports } from "../audit/report-run.js";
import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import type { RecordedRun } from "../findings/ledger.js";
import { scopeOfCode } from "../findings/scope.js";
import type { Job } from "../jobs/kind.js";
import type { RepoStatus } from "../repos/status.js";
import { type RunMetadata, writeMetadata } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import type { CodeRequest } from "./request.js";

/** What `[code]` adds to the weekly audit, by scope. */
export function weeklyRequests({ config, repos, configFile }: Workspace): Record<string, CodeRequest> {
  const names = config.code ? (config.code.repos ?? [...repos.keys()]) : [];
  return Object.fromEntries(
    names.map((name) => {
      const repo = repos.get(name);
      if (!repo)
        throw new UsageError(
          `${configFile}: [code] repos names "${name}", which [repos] lacks.${didYouMean(name, repos.keys())}`,
        );
      return [scopeOfCode(repo.name), { repo }];
    }),
  );
}

/** Leaves a run in the folder of the weekly audit that the job is part of, where the digest finds it. */
export function reportToAudit(
  job: Job<CodeRequest>,
  refresh: RepoStatus[],
  changes: RecordedRun,
  notes: string[],
): void {
  const {
    id,
    auditId,
    workspace,
    hasModel,
    request: { repo },
  } = job;
  if (auditId === undefined) return;
  const [scope, now] = [scopeOfCode(repo.name), new Date().toISOString()];
  const metadata: RunMetadata = {
    ...{ run_id: id, audit_id: auditId, area: scope, docs_repo: repo.name, status: "completed", refresh },
    mode: hasModel ? "model" : "rules",
    manifest: { name: scope, description: "Code audit", pages: [] },
    notes: notes.map((message) => ({ repo: repo.name, message })),
    rotation: { previous_index: 0, next_index: 0, rotation_extra_pages: 0 },
    ...{ page_fingerprints: {}, selected_pages: [], changed_pages: [], pages: {} },
    ...{ created_at: now, prepared_at: now, completed_at: now },
  };
  const folder = path.join(workspace.paths.audits, auditId, scope);
  writeMetadata(folder, metadata);
  writeReports(workspace, folder, metadata, changes);
}
