import fs from "node:fs";
import { rememberedChecks } from "../checks/remembered.js";
import { cached, groupBy } from "../common/collections.js";
import { readEntries, recordRun } from "../findings/ledger.js";
import { withSubjects } from "../findings/repeats.js";
import { relativePath } from "../repos/paths.js";
import { Whereabouts } from "../repos/whereabouts.js";
import { withStateLock } from "../workspace/lock.js";
import { enabledManifests, type Manifest } from "../workspace/manifest.js";
import { ownFolders } from "../workspace/own-files.js";
import { type Note, type RunMetadata, runIdOf, writeMetadata } from "../workspace/runs.js";
import type { Repo } from "../workspace/workspace.js";
import { settledChecks } from "./check-resolutions.js";
import type { Audit } from "./context.js";
import { auditFile, readPlan } from "./plan-file.js";
import { ledgerRun, writeReports } from "./report-run.js";

/** Runs the docs health rules on each docs repository of the audit, into the ledger. The reports go into the audit's folder. */
export async function checkDocs(audit: Audit, signal?: AbortSignal): Promise<{ runIds: string[] }> {
  const { areas } = readPlan(audit);
  const byRepo = groupBy(enabledManifests(audit.workspace, areas), (manifest) => manifest.docsRepo);
  const runIds: string[] = [];
  for (const [repo, manifests] of byRepo) {
    // The areas' own runs report a repository that is absent.
    if (!fs.existsSync(repo.root) || !manifests.some(({ area }) => areas.includes(area))) continue;
    const scope = `_checks-${repo.name}`;
    if (!fs.existsSync(auditFile(audit, scope, "report.md"))) await checkRepo(audit, scope, repo, manifests, signal);
    runIds.push(runIdOf(audit.id, scope));
  }
  return { runIds };
}

async function checkRepo(
  audit: Audit,
  scope: string,
  repo: Repo,
  manifests: Manifest[],
  signal?: AbortSignal,
): Promise<void> {
  const { workspace } = audit;
  const mappedSources = new Map<string, { repo: Repo; paths: string[] }[]>();
  for (const page of manifests.flatMap(({ pages }) => pages))
    cached(mappedSources, page.path, () => []).push(...page.sources);
  const sourceRoots = [...new Set(manifests.flatMap(({ sources }) => sources.map((source) => source.repo)))];
  const { checks } = workspace.config;
  // Our own reports are Markdown too, and git need not ignore them.
  const own = ownFolders(workspace).map((folder) => `/${relativePath(repo.root, folder)}/`);
  const result = await rememberedChecks(
    workspace,
    {
      root: repo.root,
      repoName: repo.name,
      config: { ...checks, exclude: [...checks.exclude, ...own] },
      sourceRoots,
      mappedSources,
      cacheFolder: workspace.paths.cache,
      signal,
    },
    audit.evidence,
  );

  const { refresh } = readPlan(audit);
  // A plain folder will never have a history, so saying so every week would only be noise.
  const isPlainFolder = refresh.some((status) => status.repo === repo.name && status.reason === "not_git");
  const now = new Date().toISOString();
  const metadata: RunMetadata = {
    run_id: runIdOf(audit.id, scope),
    audit_id: audit.id,
    area: scope,
    docs_repo: repo.name,
    status: "completed",
    mode: "rules",
    manifest: { name: scope, description: "Docs health rules", pages: [] },
    refresh,
    notes: isPlainFolder ? [] : skippedNotes(repo, result.skipped),
    page_fingerprints: {},
    rotation: { previous_index: 0, next_index: 0, rotation_extra_pages: 0 },
    selected_pages: [],
    changed_pages: [],
    pages: {},
    created_at: now,
    prepared_at: now,
    completed_at: now,
  };
  const found = withSubjects(result);
  const whereabouts = new Whereabouts(repo, () => audit.evidence.files(repo), signal);
  await withStateLock(workspace, async () => {
    const resolved = await settledChecks(readEntries(workspace, scope), result, whereabouts);
    const changes = recordRun(workspace, ledgerRun(metadata, { found, resolved }));
    writeMetadata(auditFile(audit, scope), metadata);
    writeReports(workspace, auditFile(audit, scope), metadata, changes);
  });
}

function skippedNotes(repo: Repo, skipped: { rule: string; why: string }[]): Note[] {
  return [...groupBy(skipped, ({ why }) => why)].map(([why, rules]) => ({
    repo: repo.name,
    message: `Skipped ${rules.map(({ rule }) => rule).join(", ")}: ${why}.`,
  }));
}
