import { cached, sum } from "../../common/collections.js";
import type { Entry } from "../../findings/entry.js";
import { countBySeverity, SEVERITIES, type Severity } from "../../findings/severity.js";
import { severitySummary } from "../shown.js";
import { html, type Markup } from "./markup.js";

const MAX_BARS = 52;
const MIN_SLOTS = 8;

interface Day {
  date: string;
  open: Record<Severity, number>;
}

/** The findings open at the end of each day on which one changed or an audit ran, from the ledger's history. */
function openByDay(entries: Entry[], auditTimes: string[]): Day[] {
  const steps = new Map(auditTimes.map((at) => [at.slice(0, 10), countBySeverity([])]));
  for (const { severity, history } of entries) {
    let wasOpen = false;
    for (const { at, event } of history.filter(({ event }) => event !== "moved")) {
      const isOpen = event !== "resolved" && event !== "dismissed";
      cached(steps, at.slice(0, 10), () => countBySeverity([]))[severity] += Number(isOpen) - Number(wasOpen);
      wasOpen = isOpen;
    }
  }
  const open = countBySeverity([]);
  return [...steps.keys()].sort().map((date) => {
    for (const severity of SEVERITIES) open[severity] += steps.get(date)?.[severity] ?? 0;
    return { date, open: { ...open } };
  });
}

export function trendPanel(entries: Entry[], auditTimes: string[]): Markup {
  const days = openByDay(entries, auditTimes).slice(-MAX_BARS);
  const totalOf = ({ open }: Day): number => sum(SEVERITIES, (severity) => open[severity]);
  const scale = 100 / Math.max(1, ...days.map(totalOf));
  const slots = Math.max(days.length, MIN_SLOTS);
  const bars = days.map((day, at) => {
    let top = 100;
    const parts = SEVERITIES.filter((severity) => day.open[severity] > 0).map((severity) => {
      const height = day.open[severity] * scale;
      top -= height;
      return html`<rect class="${severity}" x="${at * 10 + 1.5}" y="${top.toFixed(2)}" width="7" height="${height.toFixed(2)}"/>`;
    });
    return html`<g><title>${day.date}: ${severitySummary(day.open) || "none"}</title>${parts}</g>`;
  });
  const legend = SEVERITIES.filter((severity) => days.some(({ open }) => open[severity] > 0));
  const ends = [...new Set([days[0], days.at(-1)])].flatMap((day) =>
    day ? `${day.date}: ${totalOf(day).toLocaleString("en")} open` : [],
  );
  return html`<div class="panel trend">
    <div class="ends">
      <h2>Open findings over time</h2>
      <span class="legend">${legend.map((severity) => html`<span class="severity ${severity}">${severity}</span>`)}</span>
    </div>
    <svg viewBox="0 0 ${slots * 10} 100" preserveAspectRatio="none" role="img" aria-label="${ends.join("; ") || "No audit yet"}">${bars}</svg>
    <div class="ends muted">${ends.map((end) => html`<span>${end}</span>`)}</div>
  </div>`;
}
