import { sum } from "../../common/collections.js";
import { plural } from "../../common/text.js";
import { tokensOf } from "../../model/usage.js";
import type { Coverage, Usage } from "../../workspace/runs.js";
import {
  countOutcomes,
  describeOutcomes,
  describeUsage,
  dollars,
  NO_CODE,
  OUTCOME_LABELS,
  totalUsage,
} from "../run-facts.js";
import { html, type Markup } from "./markup.js";
import type { AuditRow, Overview, PageRow } from "./overview.js";

/** With more pages than this, areas start folded. */
const MAX_UNFOLDED_PAGES = 200;

interface Column<Row> {
  title: string;
  isNumeric?: boolean;
  cellOf(row: Row): Markup | string | undefined;
}

const USAGE_COLUMNS: Column<{ usage?: Usage }>[] = [
  {
    title: "Tokens",
    isNumeric: true,
    cellOf: ({ usage }) => (usage?.calls ? tokensOf(usage).toLocaleString("en") : undefined),
  },
  {
    title: "Cost",
    isNumeric: true,
    cellOf: ({ usage }) => (usage?.cost === undefined ? undefined : dollars(usage.cost)),
  },
];

export function coverageTables({ areas }: Overview): Markup {
  const pages = areas.flatMap((area) => area.pages);
  const columns = usedColumns<PageRow>(pages, [
    { title: "Page", cellOf: ({ path, title }) => (path ? html`<span class="place">${path}</span>` : title) },
    { title: "Result", cellOf: resultOf },
    { title: "Last visit", cellOf: ({ at }) => at?.slice(0, 10) },
    { title: "Evidence seen", cellOf: ({ coverage }) => coverage && meter(coverage) },
    ...USAGE_COLUMNS,
  ]);
  const caption = pages.some(({ coverage }) => coverage)
    ? "Evidence seen is the share of a page's relevant code that a model has read so far."
    : "No model has read these pages. Rules find missing names, not missing behaviour.";
  return html`<p class="muted caption">${pages.length > 0 ? caption : "No area has been audited yet."}</p>
    ${areas.map(
      (area) => html`<details class="panel area" ${pages.length <= MAX_UNFOLDED_PAGES && "open"}>
        <summary><b>${area.name}</b> <span class="muted">${describeOutcomes(countOutcomes(area.pages))}</span></summary>
        ${table(`Pages of ${area.name}`, columns, area.pages)}
      </details>`,
    )}`;
}

export function auditsTable({ audits }: Overview): Markup {
  if (audits.length === 0) return html`<p class="muted">No runs are stored.</p>`;
  const columns = usedColumns<AuditRow>(audits, [
    { title: "Time (UTC)", cellOf: ({ at }) => at.slice(0, 16).replace("T", " ") },
    { title: "Mode", cellOf: ({ mode }) => mode },
    { title: "Areas", isNumeric: true, cellOf: ({ areas }) => String(areas) },
    {
      title: "Pages",
      cellOf: ({ pages }) => html`<span class="${pages.failed > 0 && "failed"}">${describeOutcomes(pages)}</span>`,
    },
    ...USAGE_COLUMNS,
  ]);
  const reviews = plural(
    sum(audits, ({ pages }) => pages.reviewed),
    "page review",
  );
  return html`<p class="muted caption">
      ${plural(audits.length, "audit")}, ${reviews}, ${describeUsage(totalUsage(audits)) ?? "no model calls"}.
    </p>
    <div class="panel">${table("Audits", columns, audits)}</div>`;
}

function resultOf({ outcome, openFindings, path, hasCode }: PageRow): Markup {
  const label = plural(openFindings, "finding");
  const findings =
    path === "" ? html`${label}` : html`<a href="#${new URLSearchParams({ page: path }).toString()}">${label}</a>`;
  if (outcome === "reviewed" || outcome === "up_to_date") {
    if (openFindings > 0) return findings;
    return hasCode ? html`<span class="clean">no open findings</span>` : html`<span class="medium">${NO_CODE}</span>`;
  }
  return html`<span class="${outcome}">${OUTCOME_LABELS[outcome]}</span>${openFindings > 0 && [", ", findings]}`;
}

function meter({ reviewed, relevant }: Coverage): Markup {
  if (relevant === 0) return html`<span class="muted">none found</span>`;
  const percent = Math.floor((100 * reviewed) / relevant);
  return html`<svg class="meter" aria-hidden="true"><rect width="${percent}%" height="6"/></svg>${percent}%
    <span class="muted">of ${relevant.toLocaleString("en")}</span>`;
}

export function usedColumns<Row>(rows: Row[], columns: Column<Row>[]): Column<Row>[] {
  return columns.filter(({ cellOf }) => rows.some((row) => cellOf(row) !== undefined));
}

export function table<Row>(label: string, columns: Column<Row>[], rows: Row[]): Markup {
  const alignOf = ({ isNumeric }: Column<Row>): Markup | undefined => (isNumeric ? html` class="numeric"` : undefined);
  return html`<div class="scroller" role="region" aria-label="${label}" tabindex="0"><table>
    <thead><tr>${columns.map((column) => html`<th scope="col"${alignOf(column)}>${column.title}</th>`)}</tr></thead>
    <tbody>${rows.map((row) => html`<tr>${columns.map((column) => html`<td${alignOf(column)}>${column.cellOf(row)}</td>`)}</tr>`)}</tbody>
  </table></div>`;
}
