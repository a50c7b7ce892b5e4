import type { AreaStatus, AuditStatus, PageStatus } from "../client/progress.js";
import { oneLine, plural } from "../common/text.js";
import { CHECKS } from "../workflows/contract.js";

const BAR_WIDTH = 12;

/** What the model is asked about: an audit has pages, and a job has subjects. */
export type Noun = "page" | "subject";

export const areaName = ({ area }: AreaStatus): string => (area === CHECKS ? "docs checks" : area.replace(/^_/, ""));

export function describePlan({ areas, mode }: AuditStatus): string {
  const count = areas.filter(({ area }) => !area.startsWith("_")).length;
  return `Auditing ${plural(count, "area")} ${mode === "model" ? "with the model" : "by rules, with no model"}.`;
}

export function describeArea({ state, pages, new_findings: news }: AreaStatus, noun: Noun): string {
  const ending = noun === "subject" && state === "published" ? "done" : state;
  const facts = [
    state === "reviewing" ? `reviewing, ${pages.done} of ${plural(pages.total, noun)} done` : ending,
    news !== undefined && plural(news, "new finding"),
    pages.failed > 0 && `${plural(pages.failed, noun)} failed`,
  ];
  return facts.filter(Boolean).join(", ");
}

/** Why something is being tried again: each reason once, however many pages met it. */
export function retryReasons({ error, areas }: AuditStatus): string[] {
  const errors = [error, ...areas.flatMap((area) => [area.error, ...area.active.map((page) => page.error)])];
  return [...new Set(errors.flatMap((text) => (text === undefined ? [] : oneLine(text))))];
}

/** The audit at a glance. When it needs more than `maxLines`, only the areas under way are shown. */
export function progressLines(status: AuditStatus, maxLines = Number.POSITIVE_INFINITY, noun: Noun = "page"): string[] {
  const planning = noun === "page" ? "Refreshing and selecting areas." : "Planning.";
  if (status.mode === undefined) return status.state === "running" ? [planning] : [];
  const width = Math.min(30, Math.max(...status.areas.map((area) => areaName(area).length)));
  const rowOf = (area: AreaStatus): string =>
    `${areaName(area).padEnd(width)}  ${bar(area)}  ${describeArea(area, noun)}`;
  const withPages = (area: AreaStatus): string[] => [
    rowOf(area),
    ...area.active.filter(({ state }) => state !== "queued").map((page) => `  ${describePage(page)}`),
  ];
  const everything = status.areas.flatMap(withPages);
  if (everything.length <= maxLines) return everything;
  const underWay = status.areas.filter(({ state }) => !/queued|published|failed|cancelled/.test(state));
  const ended = status.areas.filter(({ state }) => state !== "queued").length - underWay.length;
  return [`${ended} of ${status.areas.length} done`, ...underWay.flatMap(withPages)].slice(0, maxLines);
}

function describePage({ page, state, attempt }: PageStatus): string {
  if (state === "retrying") return `${page}: waiting for attempt ${attempt}`;
  return attempt > 1 ? `${page}: attempt ${attempt}` : page;
}

function bar({ state, pages }: AreaStatus): string {
  const share = state === "published" ? 1 : pages.done / Math.max(1, pages.total);
  return "█".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
}
