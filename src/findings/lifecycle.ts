import { squash } from "../common/text.js";
import type { Entry, HistoryEvent } from "./entry.js";
import type { Citation, Finding, Tier } from "./finding.js";
import type { Place } from "./permalink.js";
import { isNote } from "./rank.js";
import type { Resolution } from "./resolution.js";
import { bySeverity, TIERS } from "./severity.js";
import { isNews, RETIRED, type Status } from "./status.js";

export interface Moment {
  /** Absent when a person acts. */
  runId?: string;
  at: string;
}

/** The run that is being recorded. */
interface Occasion extends Moment {
  scope: string;
  linkTo(place: Place): string | undefined;
}

export function firstSeen(finding: Finding, run: Occasion): Entry {
  const entry: Entry = { ...finding, ...linksOf(finding, run), scope: run.scope, status: "new", history: [] };
  return after(entry, run, "new", "new");
}

/** The run reported a finding that the ledger has, in this scope or another. */
export function seenAgain(entry: Entry, finding: Finding, run: Occasion): Entry {
  const gained =
    finding.origin === "rule" ? without(finding.names, [...entry.names, ...(entry.earlier_names ?? [])]) : [];
  const isHere = entry.scope === run.scope;
  // Two scopes that both report it would otherwise pass it to and fro for ever.
  const isShared = !isHere && entry.also_in?.includes(run.scope) && entry.status !== "resolved";
  if (isShared && gained.length === 0 && !(isNote(entry) && !isNote(finding))) return entry;

  const seen = refreshed(isHere ? entry : moved(entry, run), finding, run);
  const next = isHere || isNote(seen) ? aged(seen) : seen;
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
  if (!dismissal && !isNote(next) && !wasAnnounced(next))
    return after(next, run, "new", "new", "It was only a note before.");
  return withoutEndedDismissal(next, run);
}

/** `retry-limit` and `retryLimit` are one name. */
function without(names: string[], others: string[]): string[] {
  const known = new Set(others.map(squash));
  return names.filter((name) => !known.has(squash(name)));
}

function wasAnnounced({ history }: Entry): boolean {
  return !history.findLast(({ event }) => event === "new" || event === "grew" || event === "reopened")?.quiet;
}

/** The run did not report an entry of its scope. That settles nothing, unless it gave a reason. */
export function notSeen(entry: Entry, run: Occasion, resolution: Resolution | undefined): Entry {
  const next = { ...aged(entry), also_in: undefined };
  if (next.status === "resolved") return next;
  if (resolution === undefined || resolution.outcome === "open") {
    return withoutEndedDismissal({ ...next, stays_open: resolution?.reason }, run);
  }
  return closed(next, run, resolution);
}

export function closed(entry: Entry, when: Moment, { reason, outcome }: Omit<Resolution, "id">): Entry {
  const retired = outcome === "retired" || undefined;
  const next = { ...entry, retired, stays_open: undefined, fix_branch: undefined };
  return after(next, when, "resolved", "resolved", retired ? RETIRED + reason : reason);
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
  const tier = tierAfter(entry, finding);
  const isNoWorse = bySeverity(finding, entry) >= 0 && tier === (entry.tier ?? tier);
  const keepsWording = finding.origin === "model" && codeOf(finding) === codeOf(entry) && isNoWorse;
  const { rule, severity, message, suggestion, names, echoes } = keepsWording ? entry : finding;
  const lost = without([...(entry.earlier_names ?? []), ...entry.names], names);
  return {
    ...entry,
    ...finding,
    ...linksOf(finding, run, entry),
    rule,
    severity,
    tier,
    message,
    suggestion,
    replacement: finding.replacement,
    names,
    echoes,
    retired: undefined,
    stays_open: undefined,
    earlier_names: finding.origin === "rule" && lost.length > 0 ? [...new Set(lost)].sort() : undefined,
  };
}

/** A model wavers, so its finding keeps the highest tier that it has had while open. */
function tierAfter(entry: Entry, { origin, tier }: Finding): Tier | undefined {
  if (origin === "rule" || entry.status === "resolved") return tier;
  return TIERS.find((each) => each === entry.tier || each === tier);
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

/** Adds an event. What would be news of any other finding leaves a note merely open. */
export function after(entry: Entry, when: Moment, status: Status, event: HistoryEvent["event"], note?: string): Entry {
  const quiet = (isNote(entry) && isNews({ status }) && event !== "moved") || undefined;
  const history = [...entry.history, { at: when.at, event, run: when.runId, note, quiet }];
  return { ...entry, status: quiet ? "open" : status, history };
}
