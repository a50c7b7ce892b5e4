import { groupBy } from "../common/collections.js";
import { plural } from "../common/text.js";
import type { Entry } from "../findings/entry.js";
import type { Changes } from "../findings/ledger.js";
import { ranked } from "../findings/rank.js";
import { countBySeverity } from "../findings/severity.js";
import { tokensOf } from "../model/usage.js";
import type { RunMetadata } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";
import { capped, findingsByFile, foldedNotes, inBrief } from "./markdown.js";
import { code, document, prose, table } from "./markdown-text.js";
import { Privacy } from "./privacy.js";
import {
  countOutcomes,
  countsOf,
  describeCounts,
  describeMode,
  describeOutcomes,
  describeUsage,
  dollars,
  NO_CODE,
  OUTCOME_LABELS,
  pagesOf,
  type ShownPage,
  sectionsOf,
  totalUsage,
  warningsOf,
} from "./run-facts.js";
import { clip, type Shown, scopeTitle, severitySummary } from "./shown.js";

const MAX_NAMED_PAGES = 10;

/** `report.md`: what is new, what is still open, what was resolved, and then each page's result. */
export function renderRunReport(workspace: Workspace, metadata: RunMetadata, changes: Changes): string {
  const privacy = new Privacy(workspace);
  const sections = sectionsOf(changes);
  const shown = (entries: Entry[]): Shown[] => ranked(entries).map((entry) => privacy.finding(entry));
  const briefly = (entries: Entry[]): string[] => [capped(shown(entries).map(inBrief))];
  const news = [...sections.new, ...sections.reopened];
  const pages = pagesOf(metadata, privacy);
  const titles = new Map(
    pages.filter(({ id, title }) => id !== "" && title !== id).map(({ id, title }) => [id, title]),
  );
  const warnings = [...pageWarnings(pages), ...warningsOf(metadata, privacy).map(prose)];
  const facts = [
    `Mode: ${describeMode(metadata.mode, metadata.model)}`,
    pages.length > 0 && describeOutcomes(countOutcomes(pages)),
    describeUsage(totalUsage(pages)),
  ];
  return document([
    `# Docs audit: ${prose(scopeTitle(metadata.area))}`,
    `**${describeCounts(countsOf(sections), severitySummary(countBySeverity(news)))}.** ${prose(facts.filter(Boolean).join(". "))}.`,
    warnings.length > 0 &&
      `> **This report may be incomplete.**\n>\n${capped(warnings.map((line) => `- ${line}`)).replace(/^/gm, "> ")}`,
    ...section(
      "New",
      findingsByFile(shown(news), 3, ({ page_id }) => titles.get(page_id ?? "")),
    ),
    ...section("Still open", briefly(sections.open)),
    ...section("Resolved", briefly(sections.resolved)),
    ...section("Retired", briefly(sections.retired)),
    foldedNotes(shown(sections.notes)),
    ...section(
      "Pages",
      pageResults(metadata, pages, [...news, ...sections.open], [...sections.dismissed, ...sections.notes]),
    ),
  ]);
}

function section(title: string, blocks: string[]): string[] {
  return blocks.some(Boolean) ? [`## ${title}`, ...blocks] : [];
}

/** Pages that share a fate share a line. */
function pageWarnings(pages: ShownPage[]): string[] {
  const fates = {
    failed: "Failed",
    missing: "Cannot be read",
    deferred: "Deferred to the next audit by the token budget",
  };
  return Object.entries(fates).flatMap(([outcome, fate]) => {
    const affected = pages.filter((page) => page.outcome === outcome);
    return [...groupBy(affected, ({ error }) => error)].map(([error, group]) =>
      `${fate}: ${namesOf(group)}. ${prose(clip(error ?? "", 500))}`.trimEnd(),
    );
  });
}

function namesOf(pages: ShownPage[]): string {
  const named = pages.filter(({ path }) => path !== "").slice(0, MAX_NAMED_PAGES);
  const rest = pages.length - named.length;
  if (named.length === 0) return plural(rest, "page");
  return named.map(({ path }) => code(path)).join(", ") + (rest > 0 ? ` and ${rest.toLocaleString("en")} more` : "");
}

function pageResults(metadata: RunMetadata, pages: ShownPage[], active: Shown[], setAside: Shown[]): string[] {
  const activeOn = groupBy(active, ({ page_id }) => page_id);
  const setAsideOn = groupBy(setAside, ({ page_id }) => page_id);
  const resultOf = ({ id, outcome, coverage }: ShownPage): string => {
    const count = activeOn.get(id)?.length ?? 0;
    if (outcome !== "reviewed" && outcome !== "up_to_date") return OUTCOME_LABELS[outcome];
    if (coverage.relevant === 0 && count === 0) return NO_CODE;
    if (id === "") return OUTCOME_LABELS[outcome];
    const clean = setAsideOn.has(id)
      ? "no open findings"
      : metadata.mode === "rules"
        ? "no gaps by the rules"
        : "no gaps";
    return (count > 0 ? plural(count, "finding") : clean) + (outcome === "up_to_date" ? " (up to date)" : "");
  };
  const skipped = pages.filter(({ outcome }) => outcome === "not_reviewed");
  const visited = pages.filter(({ outcome }) => outcome !== "not_reviewed");
  const total = totalUsage(pages);
  const columns: [string, boolean, (page: ShownPage) => string][] = [
    ["Page", true, ({ path, title }) => (path === "" ? prose(title) : code(path))],
    ["Result", true, resultOf],
    ["Evidence seen", metadata.mode === "model", ({ coverage }) => `${coverage.reviewed} of ${coverage.relevant}`],
    ["Tokens", total.calls > 0, ({ usage }) => (usage ? tokensOf(usage).toLocaleString("en") : "")],
    ["Cost", total.cost !== undefined, ({ usage }) => (usage?.cost === undefined ? "" : prose(dollars(usage.cost)))],
  ];
  const used = columns.filter(([, isUsed]) => isUsed);
  const rows = visited.map((page) => used.map(([, , cellOf]) => cellOf(page)));
  return [
    rows.length > 0
      ? table(
          used.map(([title]) => title),
          rows,
          2,
        )
      : "",
    skipped.length > 0 ? `Not reviewed in this run: ${namesOf(skipped)}.` : "",
  ];
}
