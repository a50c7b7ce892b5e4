import fs from "node:fs";
import { followSubjects } from "../findings/follow.js";
import type { RepoStatus } from "../repos/status.js";
import { withLock } from "../workspace/lock.js";
import { newAuditId, type RunMetadata, readMetadata, runFolders, runIdOf, writeMetadata } from "../workspace/runs.js";
import { writeStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { finishInterrupted } from "./complete.js";
import { type Audit, openAudit } from "./context.js";
import { draftRun, pagesToReview } from "./draft-run.js";
import { reviewerOf } from "./gaps/questions.js";
import { readPlan } from "./plan-file.js";
import { type RefreshRequest, refreshNotes, snapshotRepos } from "./repos.js";
import { RunFolder } from "./run-folder.js";

interface PrepareOptions {
  repos: RepoStatus[];
  noLlm?: boolean;
  deep?: boolean;
  signal?: AbortSignal;
}

/** Prepares one area of a planned audit. `pages` are those that need `reviewPage`. */
export async function prepareArea(
  audit: Audit,
  area: string,
  signal?: AbortSignal,
): Promise<{ runId: string; pages: string[] }> {
  const plan = readPlan(audit);
  const run = await prepareRun(audit, area, {
    repos: plan.refresh,
    noLlm: plan.mode === "rules",
    deep: plan.deep,
    signal,
  });
  return { runId: run.run_id, pages: plan.mode === "model" ? pagesToReview(run) : [] };
}

/** The `prepare` step: a run that is an audit of its own. */
export async function prepareStep(workspace: Workspace, area: string, request: RefreshRequest): Promise<RunMetadata> {
  const audit = openAudit(workspace, newAuditId());
  audit.manifest(area);
  await finishInterrupted(workspace);
  const repos = await snapshotRepos(workspace, request);
  await followSubjects(workspace, audit.id, request.signal);
  return prepareRun(audit, area, { repos });
}

/** Writes a pending run. Its metadata comes last, so a run that has it is whole, and a repeat returns it. */
function prepareRun(audit: Audit, area: string, options: PrepareOptions): Promise<RunMetadata> {
  const { workspace } = audit;
  const manifest = audit.manifest(area);
  const runId = runIdOf(audit.id, area);
  const { pending, published } = runFolders(workspace, runId);
  const write = async (): Promise<RunMetadata> => {
    fs.rmSync(pending, { recursive: true, force: true });
    const folder = new RunFolder(pending);
    const reviewer = options.noLlm ? undefined : reviewerOf(workspace);
    const { resolved, notes, ...draft } = await draftRun(audit, area, {
      reviewer,
      deep: options.deep ?? false,
      signal: options.signal,
      onPage(pageId, requests, plan) {
        for (const [index, request] of requests.entries()) folder.writeRequest(pageId, index, request);
        folder.writePlan(pageId, plan);
      },
    });
    const used = new Set(
      [manifest.docsRepo, ...manifest.sources.map((source) => source.repo)].map((repo) => repo.name),
    );
    const now = new Date().toISOString();
    const metadata: RunMetadata = {
      run_id: runId,
      audit_id: audit.id,
      area,
      docs_repo: manifest.docsRepo.name,
      status: "prepared",
      manifest: { name: area, description: manifest.description, pages: manifest.pages.map((page) => page.id) },
      refresh: options.repos,
      notes: [
        ...refreshNotes(options.repos.filter(({ repo }) => used.has(repo))),
        ...manifest.warnings.map((message) => ({ message })),
        ...notes,
      ],
      ...draft,
      created_at: now,
      prepared_at: now,
    };
    const { changed_pages, selected_pages } = metadata;
    writeStored(folder.file("selected_pages.json"), { area, changed_pages, selected_pages });
    folder.writeWork({ area, reviewer, resolved });
    fs.mkdirSync(folder.file("llm_outputs"), { recursive: true });
    writeMetadata(pending, metadata);
    return metadata;
  };
  return withLock(workspace, runId, () => readMetadata(published) ?? readMetadata(pending) ?? write(), options.signal);
}
