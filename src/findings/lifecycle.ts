import type { Entry, HistoryEvent } from "./entry.js";
import type { Citation, Finding } from "./finding.js";
import type { Place } from "./permalink.js";
import { bySeverity } from "./severity.js";
import { isNews, type Status } from "./status.js";

/** The run that is being recorded. */
interface Occasion {
  runId: string;
  scope: string;
  at: string;
  linkTo(place: Place): string | undefined;
}

export function firstSeen(finding: Finding, run: Occasion): Entry {
  const history: HistoryEvent[] = [{ at: run.at, event: "new", run: run.runId }];
  return { ...finding, ...linksOf(finding, run), scope: run.scope, status: "new", history };
}

/** The run reported a finding that the ledger has, in this scope or another. */
export function seenAgain(entry: Entry, finding: Finding, run: Occasion): Entry {
  const known = [...entry.names, ...(entry.earlier_names ?? [])];
  const gained = finding.origin === "rule" ? finding.names.filter((name) => !known.includes(name)) : [];
  const isHere = entry.scope === run.scope;
  // Two scopes that both report it would otherwise pass it to and fro for ever.
  const isShared = !isHere && entry.also_in?.includes(run.scope) && entry.status !== "resolved";
  if (isShared && gained.length === 0) return entry;

  const next = refreshed(isHere ? aged(entry) : moved(entry, run), finding, run);
  const { dismissal } = next;
  // A dismissal with no date covers the names that its author saw; one with a date is a pause for the whole group.
  if (dismissal && !hasEnded(next, run) && (dismissal.until !== undefined || gained.length === 0)) {
    const isBack = next.status !== "dismissed";
    return isBack ? after(next, run, "dismissed", "dismissed", "Found again; its dismissal still holds.") : next;
  }
  const free = { ...next, dismissal: undefined };
  // The old names were dealt with, and none of them is back.
  if (next.status === "resolved" && gained.length > 0 && gained.length === finding.names.length) {
    return after(free, run, "new", "new");
  }
  if (gained.length > 0) {
    const note = `Gained ${gained.map((name) => `\`${name}\``).join(", ")}.`;
    // Short reports show only the first citation, so it should be the one that is news.
    const showsGain = ({ quote }: Citation): number => Number(gained.some((name) => quote.includes(name)));
    const evidence = free.evidence.toSorted((a, b) => showsGain(b) - showsGain(a));
    return after(
      { ...free, evidence },
      run,
      dismissal || next.status === "resolved" ? "reopened" : "new",
      "grew",
      note,
    );
  }
  if (next.status === "resolved") return after(free, run, "reopened", "reopened", "Found again.");
  return withoutEndedDismissal(next, run);
}

/** The run did not report an entry of its scope. That settles nothing, unless it gave a reason. */
export function notSeen(entry: Entry, run: Occasion, resolution: string | undefined): Entry {
  const next = { ...aged(entry), also_in: undefined };
  if (next.status === "resolved") return next;
  if (resolution !== undefined) return after(next, run, "resolved", "resolved", resolution);
  return withoutEndedDismissal(next, run);
}

function withoutEndedDismissal(entry: Entry, run: Occasion): Entry {
  if (!hasEnded(entry, run)) return entry;
  const note = `Its dismissal ended on ${entry.dismissal?.until}.`;
  return after({ ...entry, dismissal: undefined }, run, "reopened", "reopened", note);
}

function hasEnded({ dismissal }: Entry, run: Occasion): boolean {
  return dismissal?.until !== undefined && dismissal.until <= run.at.slice(0, 10);
}

function aged(entry: Entry): Entry {
  return isNews(entry) ? { ...entry, status: "open" } : entry;
}

function moved(entry: Entry, run: Occasion): Entry {
  const others = [...(entry.also_in ?? []), entry.scope].filter((scope) => scope !== run.scope).sort();
  return after({ ...entry, scope: run.scope, also_in: others }, run, entry.status, "moved", `From ${entry.scope}.`);
}

/** Takes the finding's places. A model's earlier words stay while it cites the same code and finds it no worse. */
function refreshed(entry: Entry, finding: Finding, run: Occasion): Entry {
  const codeOf = ({ evidence }: Finding): string => JSON.stringify(evidence.map(({ repo, quote }) => [repo, quote]));
  const keepsWording =
    finding.origin === "model" && codeOf(finding) === codeOf(entry) && bySeverity(finding, entry) >= 0;
  const { rule, severity, message, names, echoes } = keepsWording ? entry : finding;
  const lost = [...(entry.earlier_names ?? []), ...entry.names].filter((name) => !names.includes(name));
  return {
    ...entry,
    ...finding,
    ...linksOf(finding, run, entry),
    rule,
    severity,
    message,
    names,
    echoes,
    earlier_names: finding.origin === "rule" && lost.length > 0 ? [...new Set(lost)].sort() : undefined,
  };
}

function linksOf(finding: Finding, run: Occasion, before?: Entry): Pick<Entry, "url" | "evidence"> {
  const isAt = (a: Place, b: Place): boolean => a.repo === b.repo && a.path === b.path && a.line === b.line;
  return {
    url: (before && isAt(before, finding) ? before.url : undefined) ?? run.linkTo(finding),
    evidence: finding.evidence.map((citation) => ({
      ...citation,
      url:
        before?.evidence.find((old) => isAt(old, citation) && old.quote === citation.quote)?.url ??
        run.linkTo(citation),
    })),
  };
}

function after(entry: Entry, run: Occasion, status: Status, event: HistoryEvent["event"], note?: string): Entry {
  return { ...entry, status, history: [...entry.history, { at: run.at, event, run: run.runId, note }] };
}
