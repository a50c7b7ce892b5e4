import { withStateLock } from "../workspace/lock.js";
import { newAuditId, runIdOf } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Entry } from "./entry.js";
import { Homes } from "./homes.js";
import { LedgerFiles, latestCopies } from "./ledger-files.js";
import { after, closed } from "./lifecycle.js";
import { FileMoves, renamedRepos } from "./renames.js";
import { scopeOfRepo } from "./scope.js";
import { isActive } from "./status.js";

/**
 * Brings the ledger up to date with what was renamed or removed, so that a run finds its entries where it looks.
 * An entry keeps its id, history and dismissal. It takes the state lock, and a repeat changes nothing.
 */
export function followSubjects(workspace: Workspace, auditId = newAuditId(), signal?: AbortSignal): Promise<void> {
  return withStateLock(workspace, async () => {
    const files = new LedgerFiles(workspace);
    const stored = files.scopes().flatMap((scope) => files.read(scope).entries);
    if (stored.length === 0) return;
    const entries = [...latestCopies(stored).values()];
    const moves = new FileMoves(workspace, signal);
    const repos = renamedRepos(workspace, entries, (scope) => files.read(scope).repos);
    const renamed = entries.map((entry) => inRenamedRepos(entry, repos.names));
    const homes = new Homes(workspace, moves);
    await moves.lookUp(renamed, homes.listings);
    const at = new Date().toISOString();

    const followed = renamed.map((entry, index) => {
      const before = entries[index] as Entry;
      if (repos.unsure.has(entry.repo) || entry.evidence.some(({ repo }) => repos.unsure.has(repo))) return entry;
      const { retire, hold, ...home } = homes.of(entry);
      const when = { at, runId: runIdOf(auditId, home.scope) };
      const next = relocated(
        { ...entry, ...home, evidence: entry.evidence.map((citation) => moves.citation(citation)) },
        before,
      );
      const from = originOf(before, next);
      const arrived = from ? after(next, when, next.status, "moved", `From ${from}.`) : next;
      if (retire !== undefined && arrived.status !== "resolved")
        return closed(arrived, when, { reason: retire, outcome: "retired" });
      return hold !== undefined && isActive(arrived)
        ? { ...arrived, status: "open" as const, stays_open: hold }
        : arrived;
    });
    files.replaceAll(followed);
  });
}

function inRenamedRepos(entry: Entry, names: ReadonlyMap<string, string>): Entry {
  if (names.size === 0) return entry;
  const today = (repo: string): string => names.get(repo) ?? repo;
  const { kind, repo } = scopeOfRepo(entry.scope) ?? {};
  return {
    ...entry,
    scope: repo === undefined ? entry.scope : `_${kind}-${today(repo)}`,
    repo: today(entry.repo),
    evidence: entry.evidence.map((citation) => ({ ...citation, repo: today(citation.repo) })),
    echoes: entry.echoes?.map(today),
  };
}

/** A link to the old path would contradict the new one. The next run that reports the finding links it anew. */
function relocated(entry: Entry, before: Entry): Entry {
  return entry.path === before.path ? entry : { ...entry, url: undefined };
}

function originOf(before: Entry, now: Entry): string {
  const differences = [
    before.path !== now.path && `\`${before.path}\``,
    before.repo !== now.repo ? `the repository ${before.repo}` : before.scope !== now.scope && before.scope,
  ];
  return differences.filter(Boolean).join(" in ");
}
