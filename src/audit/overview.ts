import path from "node:path";
import { groupBy } from "../common/collections.js";
import { UsageError } from "../common/errors.js";
import { plural } from "../common/text.js";
import type { Entry } from "../findings/entry.js";
import { readEntries } from "../findings/ledger.js";
import { withoutNotes } from "../findings/rank.js";
import { isActive } from "../findings/status.js";
import { codeReports } from "../reports/code-summary.js";
import { type Digest, digestSchema, overviewPath } from "../reports/digest.js";
import type { AuditRow, Overview, PageRow } from "../reports/html/overview.js";
import { renderOverview } from "../reports/html/page.js";
import { Privacy } from "../reports/privacy.js";
import { countOutcomes, describeMode, totalUsage, warningsOf } from "../reports/run-facts.js";
import { clip, fileOf } from "../reports/shown.js";
import { own } from "../workspace/ids.js";
import { allAreas } from "../workspace/manifest.js";
import { listFolders, type RunMetadata, readMetadata } from "../workspace/runs.js";
import { readPageStates, readState } from "../workspace/state.js";
import { readStored, writeAtomic } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";

/** A year of weeks. Older runs are not read; the ledger and the page states speak for them. */
const MAX_AUDITS = 52;

/** Writes the HTML report over the whole workspace, and returns its path. */
export function writeOverview(workspace: Workspace, { includePrivate = false } = {}): string {
  const privacy = new Privacy(workspace, includePrivate);
  // The usual file may be published by a job that knows nothing of the flag.
  const file = includePrivate ? overviewPath(workspace).replace(/\.html$/, "-private.html") : overviewPath(workspace);
  writeAtomic(file, renderOverview(gather(workspace, privacy)), { durable: false });
  return file;
}

function gather(workspace: Workspace, privacy: Privacy): Overview {
  const entries = readEntries(workspace);
  const { runs, unreadable } = recentRuns(workspace);
  const runsOf = groupBy(runs, ({ area }) => area);
  const activeIn = groupBy(withoutNotes(entries).filter(isActive), ({ scope }) => scope);
  const names = new Set([...Object.keys(readState(workspace).areas), ...runsOf.keys()]);
  const present = allAreas(workspace);
  const areas = [...names]
    // With no manifest in sight, nothing says that an area was removed.
    .filter((name) => present.length === 0 || present.includes(name))
    .sort()
    .map((name) => ({
      name,
      pages: pageRows(workspace, privacy, name, runsOf.get(name) ?? [], activeIn.get(name) ?? []),
    }))
    .filter(({ pages }) => pages.length > 0);

  const pagesThat = (outcome: PageRow["outcome"]): VisitedPage[] =>
    areas.flatMap(({ pages }) => pages.filter((page) => page.outcome === outcome));
  const named = ({ path, title }: PageRow): string => (path === "" ? title : `\`${path}\``);
  const deferred = pagesThat("deferred").length;
  const digest = latestDigest(workspace);
  const hasRunSince = (area: string): boolean => (runsOf.get(area)?.[0]?.audit_id ?? "") > (digest?.audit_id ?? "");
  const failedAreas = digest?.failures.first.filter(({ area, page }) => page === undefined && !hasRunSince(area)) ?? [];
  const lastAudit = runs.filter(({ audit_id }) => audit_id === runs[0]?.audit_id);
  return {
    findings: entries.map((entry) => privacy.finding(entry)),
    code: codeReports(workspace, entries),
    areas,
    audits: [...groupBy(runs, ({ audit_id }) => audit_id).values()].map(auditRow),
    failures: [
      ...failedAreas.map(({ area, error }) => `Area \`${area}\`: ${privacy.error(error)}`),
      ...pagesThat("failed").map((page) => `${named(page)}: ${clip(page.error ?? "the review failed", 500)}`),
    ],
    warnings: [
      ...new Set(lastAudit.flatMap((run) => warningsOf(run, privacy))),
      ...pagesThat("missing").map((page) => `${named(page)} cannot be read.`),
      ...(deferred > 0 ? [`The token budget deferred ${plural(deferred, "page")} to the next audit.`] : []),
      ...(unreadable > 0 ? [`Left out: ${plural(unreadable, "stored run")} that this release cannot read.`] : []),
    ],
    includesPrivate: privacy.includePrivate && [...workspace.repos.values()].some(({ isPrivate }) => isPrivate),
  };
}

/** Newest first. One damaged run must not cost the whole report. */
function recentRuns({ paths }: Workspace): { runs: RunMetadata[]; unreadable: number } {
  const runs: RunMetadata[] = [];
  const audits = new Set<string>();
  let unreadable = 0;
  for (const runId of listFolders(paths.runs).reverse()) {
    // The original's ids name no area, and its runs hold nothing that this report shows.
    if (/^[\dT.]+Z$/.test(runId)) continue;
    const run = unlessDamaged(() => readMetadata(path.join(paths.runs, runId)));
    if (run === undefined) unreadable++;
    else if (audits.add(run.audit_id).size > MAX_AUDITS) break;
    else runs.push(run);
  }
  return { runs, unreadable };
}

function latestDigest({ paths }: Workspace): Digest | undefined {
  for (const auditId of listFolders(paths.audits).reverse()) {
    const digest = unlessDamaged(() => readStored(path.join(paths.audits, auditId, "digest.json"), digestSchema));
    if (digest) return digest;
  }
  return undefined;
}

function unlessDamaged<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

type VisitedPage = PageRow & { error?: string };

function pageRows(
  workspace: Workspace,
  privacy: Privacy,
  area: string,
  runs: RunMetadata[],
  active: Entry[],
): VisitedPage[] {
  const [latest] = runs;
  const states = readPageStates(workspace, area);
  const activeOn = groupBy(active, ({ page_id }) => page_id);
  // With no run left, nothing says which repository the pages are in.
  const docsRepo = latest?.docs_repo ?? active[0]?.repo;
  const hiddenRepo = (docsRepo === undefined ? [...workspace.repos.keys()] : [docsRepo]).find((repo) =>
    privacy.hides(repo),
  );
  return (latest?.manifest.pages ?? Object.keys(states)).flatMap((id) => {
    const state = own(states, id);
    const page = (latest && own(latest.pages, id)) ?? state;
    if (page === undefined) return [];
    const run = runs.find(({ pages }) => (own(pages, id)?.outcome ?? "not_reviewed") !== "not_reviewed");
    const visit = run && own(run.pages, id);
    return {
      path: hiddenRepo === undefined ? page.path : "",
      title: hiddenRepo === undefined ? page.title : fileOf({ repo: hiddenRepo, path: "" }),
      outcome: visit?.outcome ?? (state ? "reviewed" : "not_reviewed"),
      at: run ? timeOf(run) : state?.reviewed_at,
      coverage: state?.reviewer === undefined ? undefined : state.coverage,
      hasCode: (visit ?? page).coverage.relevant > 0,
      usage: visit?.usage,
      error: visit?.error && privacy.error(visit.error, run?.refresh),
      openFindings: activeOn.get(id)?.length ?? 0,
    };
  });
}

function auditRow(runs: RunMetadata[]): AuditRow {
  const areaRuns = runs.filter(({ manifest }) => manifest.pages.length > 0);
  const pages = areaRuns.flatMap((run) => Object.values(run.pages));
  const [sample] = [...areaRuns, ...runs];
  return {
    at: runs.map(timeOf).sort().at(-1) ?? "",
    mode: describeMode(sample?.mode, sample?.model),
    areas: areaRuns.length,
    pages: countOutcomes(pages),
    usage: totalUsage(pages),
  };
}

function timeOf(run: RunMetadata): string {
  return run.completed_at ?? run.prepared_at;
}
