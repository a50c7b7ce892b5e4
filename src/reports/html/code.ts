import { plural } from "../../common/text.js";
import { withoutNotes } from "../../findings/rank.js";
import { scopeOfCode } from "../../findings/scope.js";
import { isActive } from "../../findings/status.js";
import type { Scoring } from "../../workspace/code-state.js";
import { changeOf, percent, topFindings, trendOf, troubledFiles } from "../code-summary.js";
import { fileOf } from "../shown.js";
import { html, type Markup, withCode } from "./markup.js";
import type { CodeReport, Overview } from "./overview.js";
import { table, usedColumns } from "./tables.js";

const MAX_POINTS = 26;

type Findings = Overview["findings"];

export function codeView({ code = [], findings }: Overview): Markup {
  return html`${code.map((report) =>
    repositoryView(
      report,
      withoutNotes(findings).filter((finding) => finding.scope === scopeOfCode(report.repo) && isActive(finding)),
    ),
  )}`;
}

function repositoryView({ repo, scorings }: CodeReport, findings: Findings): Markup {
  const trend = trendOf(scorings).slice(-MAX_POINTS);
  const [top, files, latest] = [topFindings(findings), troubledFiles(findings), trend.at(-1)];
  const byline =
    latest && `${latest.at.slice(0, 10)}, by ${latest.mode === "model" ? "rules and a model" : "rules alone"}`;
  const panel = (title: string, detail: string | undefined, content: Markup): Markup =>
    html`<details class="panel area code" open><summary><b>${title}</b> <span class="muted">${detail}</span></summary>${content}</details>`;
  return html`${latest && panel(`Scores of ${repo}`, byline, scoreTable(repo, trend, findings))}
    ${top.length > 0 && panel("Fix first", `${top.length} of ${findings.length}, by severity and then by effort`, topTable(repo, top))}
    ${
      files.length > 0 &&
      panel(
        "Files that several domains point at",
        undefined,
        table(
          `Files of ${repo}`,
          [
            {
              title: "File",
              cellOf: ({ path }) => html`<a class="place" href="${linkTo({ page: path })}">${path}</a>`,
            },
            { title: "Domains", cellOf: ({ domains }) => domains.join(", ") },
            { title: "Findings", isNumeric: true, cellOf: (file) => String(file.findings) },
          ],
          files,
        ),
      )
    }`;
}

function scoreTable(repo: string, trend: Scoring[], findings: Findings): Markup {
  const domains = Object.entries(trend.at(-1)?.domains ?? {}).sort((a, b) => a[1].score - b[1].score);
  const rows = [
    { name: "overall", read: undefined, open: findings.length, scores: trend.flatMap(({ overall }) => overall ?? []) },
    ...domains.map(([name, { read }]) => ({
      ...{ name, read, open: findings.filter(({ domain }) => domain === name).length },
      scores: trend.flatMap((scoring) => scoring.domains[name]?.score ?? []),
    })),
  ];
  const columns = usedColumns(rows, [
    { title: "Domain", cellOf: ({ name }) => (name === "overall" ? html`<b>${name}</b>` : name) },
    { title: "Score out of 10", cellOf: ({ scores }) => meter(scores.at(-1)) },
    { title: "Trend", cellOf: ({ scores }) => (scores.length > 1 ? sparkline(scores) : undefined) },
    {
      title: "Read by the model",
      isNumeric: true,
      cellOf: ({ read }) => (read === undefined ? undefined : percent(read)),
    },
    { title: "Open", isNumeric: true, cellOf: ({ open }) => plural(open, "finding") },
  ]);
  return table(`Scores of ${repo}`, columns, rows);
}

function topTable(repo: string, top: Findings): Markup {
  return table(
    `What to fix first in ${repo}`,
    [
      {
        title: "Finding",
        cellOf: (finding) => html`${withCode(finding.message)}<br>
          <a class="place" href="${linkTo({ q: finding.id })}">${fileOf(finding)}${finding.line > 0 && `:${finding.line}`}</a>`,
      },
      { title: "Severity", cellOf: ({ severity }) => html`<span class="severity ${severity}">${severity}</span>` },
      { title: "Effort", cellOf: ({ effort }) => effort },
      { title: "Domain", cellOf: ({ domain }) => domain },
    ],
    top,
  );
}

function meter(score: number | undefined): Markup | undefined {
  if (score === undefined) return undefined;
  return html`<svg class="meter" aria-hidden="true"><rect width="${Math.round(score * 10)}%" height="6"/></svg>${score.toFixed(1)}`;
}

function sparkline(scores: number[]): Markup {
  const points = scores.map(
    (score, at) => `${((at * 100) / (scores.length - 1)).toFixed(1)},${(10 - score).toFixed(1)}`,
  );
  return html`<svg class="spark" viewBox="0 -1 100 12" preserveAspectRatio="none" role="img" aria-label="${scores.join(", ")}"><polyline points="${points.join(" ")}"/></svg>${changeOf(scores.at(-1), scores.at(-2))}`;
}

function linkTo(filters: Record<string, string>): string {
  return `#${new URLSearchParams(filters)}`;
}
