import { groupBy } from "../common/collections.js";
import type { RepoStatus } from "../repos/status.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Entry } from "./entry.js";
import type { Finding } from "./finding.js";
import { withoutIgnored } from "./ignore.js";
import { byId, LedgerFiles, latestCopies, repoPaths } from "./ledger-files.js";
import { firstSeen, notSeen, seenAgain } from "./lifecycle.js";
import { identify } from "./match.js";
import { permalinks } from "./permalink.js";
import { Regrouping } from "./regroup.js";
import type { Resolution } from "./resolution.js";
import { isActive, type Status } from "./status.js";

/** A run is repeated only soon after a crash, so few need remembering. */
const REMEMBERED_RUNS = 10;

export interface RunResult {
  runId: string;
  /** An area's name, `_checks-<repo>` or `_code-<repo>`. */
  scope: string;
  /** An ISO time. */
  at: string;
  /** Best first. */
  found: Finding[];
  /** What the run has learned of this scope's entries. One that is also in `found` stays open. */
  resolved: Resolution[];
  repos: RepoStatus[];
}

/** A scope after a run. `new`, `reopened` and `resolved` hold what this run made so; `open` and `dismissed`, the rest. A note is never `new` or `reopened`. */
export type Changes = Record<Status, Entry[]>;

export interface RecordedRun extends Changes {
  /** `found` under their ledger ids, less the ignored and the dismissed. */
  findings: Finding[];
}

/** The entries of one scope or of all, less those that `[ignore]` covers. */
export function readEntries(workspace: Workspace, scope?: string): Entry[] {
  const files = new LedgerFiles(workspace);
  const copies = (scope === undefined ? files.scopes() : [scope]).flatMap((each) => files.read(each).entries);
  return withoutIgnored([...latestCopies(copies).values()], workspace.config.ignore);
}

/** What `recordRun` would answer. Writes nothing. */
export function previewRun(workspace: Workspace, run: RunResult): RecordedRun {
  return apply(workspace, new LedgerFiles(workspace), run).answer;
}

/** Takes a run into the ledger. The caller holds the state lock. Repeating a run id changes nothing. */
export function recordRun(workspace: Workspace, run: RunResult): RecordedRun {
  const files = new LedgerFiles(workspace);
  const { answer, isRepeat, entries, leftBehind } = apply(workspace, files, run);
  // This one write records the run. What follows only tidies up, and any later run would do it too.
  if (!isRepeat) {
    const runs = [...files.read(run.scope).runs, run.runId].slice(-REMEMBERED_RUNS);
    files.write(run.scope, { runs, entries, repos: repoPaths(workspace) });
  }
  for (const [scope, copies] of groupBy(leftBehind, (copy) => copy.scope)) {
    const gone = new Set(copies);
    const file = files.read(scope);
    files.write(scope, { ...file, entries: file.entries.filter((entry) => !gone.has(entry)) });
  }
  files.saveIndex();
  return answer;
}

interface Application {
  answer: RecordedRun;
  isRepeat: boolean;
  /** The scope's entries after the run. */
  entries: Entry[];
  /** Copies of entries that have moved to another file. */
  leftBehind: Entry[];
}

function apply(workspace: Workspace, files: LedgerFiles, run: RunResult): Application {
  const { ignore } = workspace.config;
  const own = files.read(run.scope);
  const reported = withoutIgnored(run.found, ignore);
  const copies = files.candidatesFor([...own.entries, ...reported]);
  const known = latestCopies(copies);
  const closing = run.resolved.filter(({ id, outcome }) => outcome !== "open" && known.get(id)?.status !== "resolved");
  const found = new Map(
    identify(reported, known, new Map(closing.map((each) => [each.id, each]))).map((finding) => [finding.id, finding]),
  );
  const isRepeat = own.runs.includes(run.runId);
  const next = isRepeat ? known : advance(known, found, run);

  const entries = [...next.values()].filter(({ scope }) => scope === run.scope);
  const unseen = entries.filter(({ id }) => !found.has(id)).sort(byId);
  const seen = [...found.keys()].flatMap((id) => next.get(id) ?? []);
  const answer: RecordedRun = { new: [], reopened: [], open: [], resolved: [], dismissed: [], findings: [] };
  for (const entry of withoutIgnored([...seen, ...unseen], ignore)) {
    const status = statusIn(run.runId, entry);
    if (status !== undefined) answer[status].push(entry);
  }
  answer.findings = [...found.values()].filter(({ id }) => next.get(id)?.status !== "dismissed");
  return { answer, isRepeat, entries, leftBehind: copies.filter(({ id, scope }) => next.get(id)?.scope !== scope) };
}

function advance(known: Map<string, Entry>, found: Map<string, Finding>, run: RunResult): Map<string, Entry> {
  const occasion = { ...run, linkTo: permalinks(run.repos) };
  // One step may be unable to tell what another has seen.
  const surestLast = run.resolved.toSorted((a, b) => Number(b.outcome === "open") - Number(a.outcome === "open"));
  const resolutions = new Map(surestLast.map((resolution) => [resolution.id, resolution]));
  const regrouping = new Regrouping([...known.values()], [...found.values()]);
  const next = new Map(known);
  for (const [id, entry] of known) {
    if (entry.scope !== run.scope || found.has(id)) continue;
    const heir = regrouping.heirOf(entry);
    const merged =
      heir === undefined ? undefined : ({ id, reason: `its names are now in ${heir}.`, outcome: "retired" } as const);
    next.set(id, notSeen(entry, occasion, merged ?? resolutions.get(id)));
  }
  for (const [id, finding] of found) {
    const entry = regrouping.entryFor(finding, known.get(id));
    next.set(id, entry ? seenAgain(entry, finding, occasion) : firstSeen(finding, occasion));
  }
  return next;
}

/** Read from the history, so that a repeated run gets the same answer. Undefined for what was resolved earlier. */
function statusIn(runId: string, entry: Entry): Status | undefined {
  const at = entry.history.findLastIndex(({ run, event }) => run === runId && event !== "moved");
  const { event, quiet } = entry.history[at] ?? {};
  if (event === undefined || quiet)
    return isActive(entry) ? "open" : entry.status === "dismissed" ? "dismissed" : undefined;
  if (event !== "grew") return event === "moved" ? undefined : event;
  const before = entry.history.slice(0, at).findLast((earlier) => earlier.event !== "moved")?.event;
  return before === "resolved" || before === "dismissed" ? "reopened" : "new";
}
