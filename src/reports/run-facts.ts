import { plural } from "../common/text.js";
import { isNote, withoutNotes } from "../findings/rank.js";
import type { Status } from "../findings/status.js";
import { sumUsage, tokensOf } from "../model/usage.js";
import type { PageOutcome, RunMetadata, Usage } from "../workspace/runs.js";
import type { Privacy } from "./privacy.js";
import { fileOf, type Shown } from "./shown.js";

export type Mode = NonNullable<RunMetadata["mode"]>;
export type Outcome = PageOutcome["outcome"];

export const OUTCOME_LABELS: Record<Outcome, string> = {
  reviewed: "reviewed",
  up_to_date: "up to date",
  not_reviewed: "not reviewed",
  deferred: "deferred",
  missing: "unreadable",
  failed: "failed",
};

/** The result of a page that was visited, but on which no source bears. */
export const NO_CODE = "no code to compare";

export function describeMode(mode: Mode | undefined, model?: string): string {
  if (mode === "model") return model ? `rules and the model ${model}` : "rules and a model";
  if (mode === "agent") return "rules and an agent's answers";
  return mode === "external" ? "a report written elsewhere" : "rules only, no model";
}

export type ShownPage = PageOutcome & { id: string };

/** A run's pages in manifest order, fit to show. */
export function pagesOf(run: RunMetadata, privacy: Privacy): ShownPage[] {
  const order = new Map(run.manifest.pages.map((id, at) => [id, at]));
  return Object.entries(run.pages)
    .sort(([a], [b]) => (order.get(a) ?? 0) - (order.get(b) ?? 0))
    .map(([id, page]) => {
      const error = page.error === undefined ? undefined : privacy.error(page.error, run.refresh);
      if (!privacy.hides(run.docs_repo)) return { ...page, id, error };
      const title = fileOf({ repo: run.docs_repo, path: "" });
      return { ...page, id: "", path: "", title, error: page.outcome === "missing" ? undefined : error };
    });
}

export function countOutcomes(pages: { outcome: Outcome }[]): Record<Outcome, number> {
  const counts = { reviewed: 0, up_to_date: 0, not_reviewed: 0, deferred: 0, missing: 0, failed: 0 };
  for (const { outcome } of pages) counts[outcome]++;
  return counts;
}

/** Such as "5 pages reviewed, 1 failed". */
export function describeOutcomes(counts: Record<Outcome, number>): string {
  const others = (Object.keys(OUTCOME_LABELS) as Outcome[])
    .filter((outcome) => outcome !== "reviewed" && counts[outcome] > 0)
    .map((outcome) => `${counts[outcome].toLocaleString("en")} ${OUTCOME_LABELS[outcome]}`);
  return [`${plural(counts.reviewed, "page")} reviewed`, ...others].join(", ");
}

/** What lowers confidence in a run, apart from its pages' outcomes. */
export function warningsOf(run: RunMetadata, privacy: Privacy): string[] {
  return privacy.notes(run.notes, run.refresh);
}

export function totalUsage(pages: { usage?: Usage }[]): Usage {
  return sumUsage(pages.flatMap(({ usage }) => usage ?? []));
}

export function dollars(amount: number): string {
  return `$${amount.toFixed(amount > 0 && amount < 0.1 ? 4 : 2)}`;
}

/** Such as "41,200 tokens in 3 calls, $0.12". Undefined when no call was made. */
export function describeUsage(usage: Usage): string | undefined {
  if (usage.calls === 0) return undefined;
  const cost = usage.cost === undefined ? "" : `, ${dollars(usage.cost)}`;
  return `${plural(tokensOf(usage), "token")} in ${plural(usage.calls, "call")}${cost}`;
}

/** Findings as reports count them: notes apart from all the rest, and what was retired apart from what was mended. */
export type Sections<Item> = Record<Status | "retired" | "notes", Item[]>;

export function sectionsOf<Item extends Pick<Shown, "tier" | "retired">>(
  changes: Record<Status, Item[]>,
): Sections<Item> {
  const closed = withoutNotes(changes.resolved);
  return {
    new: changes.new,
    reopened: changes.reopened,
    open: withoutNotes(changes.open),
    resolved: closed.filter(({ retired }) => !retired),
    retired: closed.filter(({ retired }) => retired),
    dismissed: changes.dismissed,
    notes: changes.open.filter(isNote),
  };
}

export function countsOf(sections: Sections<unknown>): Record<keyof Sections<unknown>, number> {
  const counts = Object.entries(sections).map(([name, findings]) => [name, findings.length]);
  return Object.fromEntries(counts) as Record<keyof Sections<unknown>, number>;
}

/** Such as "3 new (1 high, 2 low), 12 still open, 40 notes". */
export function describeCounts(counts: Partial<Record<keyof Sections<unknown>, number>>, severities: string): string {
  const labelled = (count: number | undefined, label: string): string[] =>
    count ? [`${count.toLocaleString("en")} ${label}`] : [];
  const news = [...labelled(counts.new, "new"), ...labelled(counts.reopened, "reopened")].join(" and ");
  return [
    news ? `${news} (${severities})` : "Nothing new",
    ...labelled(counts.open, "still open"),
    ...labelled(counts.resolved, "resolved"),
    ...labelled(counts.retired, "retired"),
    ...labelled(counts.notes, counts.notes === 1 ? "note" : "notes"),
  ].join(", ");
}
