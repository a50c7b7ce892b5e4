import { hash } from "node:crypto";
import fs from "node:fs";
import { plural } from "../../common/text.js";
import { withoutNotes } from "../../findings/rank.js";
import { countBySeverity, SEVERITIES, TIERS } from "../../findings/severity.js";
import { isActive, isNews } from "../../findings/status.js";
import { countOutcomes, describeUsage } from "../run-facts.js";
import { severitySummary, statusOf } from "../shown.js";
import type { Card } from "./browser/card.js";
import { cardsOf } from "./cards.js";
import { codeView } from "./code.js";
import { html, Markup, withCode } from "./markup.js";
import type { Overview } from "./overview.js";
import { auditsTable, coverageTables } from "./tables.js";
import { trendPanel } from "./trend.js";

const ASSETS = new URL("../../../dist/reports/html/browser/", import.meta.url);

/** The whole HTML report. It loads nothing, and its policy lets only its own script and style run. */
export function renderOverview(overview: Overview): string {
  const script = fs.readFileSync(new URL("main.js", ASSETS), "utf8");
  // A browser hashes the text after it has normalized line ends.
  const style = fs.readFileSync(new URL("style.css", ASSETS), "utf8").replaceAll("\r", "");
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${hash("sha256", script, "base64")}'`,
    `style-src 'sha256-${hash("sha256", style, "base64")}'`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  const cards = cardsOf(overview);
  const hasCode = Boolean(overview.code?.length);
  const auditTimes = overview.audits.map(({ at }) => at);
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${new Markup(policy.join("; "))}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="referrer" content="no-referrer">
      <title>Docs audit</title>
      <style>${new Markup(style)}</style>
    </head>
    <body>
      <header class="masthead"><h1>Docs audit</h1><p class="muted">${bylineOf(overview)}</p></header>
      <div class="summary">${figures(overview)}${trendPanel(withoutNotes(overview.findings), auditTimes)}</div>
      ${problems(overview.failures, "failure", true)}
      ${problems(overview.warnings, "warning", false)}
      <nav aria-label="Views">
        <a href="#" data-view="findings">Findings</a>
        ${hasCode && html`<a href="#view=code" data-view="code">Code</a>`}
        <a href="#view=coverage" data-view="coverage">Coverage</a>
        <a href="#view=audits" data-view="audits">Audits and cost</a>
      </nav>
      <main>
        <section id="findings" aria-label="Findings">${findingsView(cards)}</section>
        ${hasCode && html`<section id="code" aria-label="Code">${codeView(overview)}</section>`}
        <section id="coverage" aria-label="Coverage">${coverageTables(overview)}</section>
        <section id="audits" aria-label="Audits and cost">${auditsTable(overview)}</section>
      </main>
      <script type="application/json" id="data">${new Markup(JSON.stringify(cards).replaceAll("<", "\\u003c"))}</script>
      <script type="module">${new Markup(script)}</script>
    </body>
    </html>
  `.text;
}

function bylineOf({ audits: [latest], code, includesPrivate }: Overview): string {
  const facts = latest
    ? [
        `Last audit ${latest.at.slice(0, 16).replace("T", " ")} UTC`,
        `Mode: ${latest.mode}`,
        describeUsage(latest.usage),
      ]
    : [code?.length ? "Only the code has been audited" : "No runs are stored"];
  return [...facts, includesPrivate && "Includes private sources"].filter(Boolean).join(" · ");
}

function figures({ findings: all, areas, code }: Overview): Markup {
  const findings = withoutNotes(all);
  const [news, active] = [findings.filter(isNews), findings.filter(isActive)];
  const having = (status: string): number => findings.filter((finding) => statusOf(finding) === status).length;
  const others = ["dismissed", "retired"]
    .filter(having)
    .map((status) => `${having(status).toLocaleString("en")} ${status}`);
  const pages = areas.flatMap((area) => area.pages);
  const { reviewed, up_to_date } = countOutcomes(pages);
  const score = areas.length === 0 && code?.length === 1 ? code[0]?.scorings.at(-1)?.overall : undefined;
  const figure = (target: string, title: string, count: number, detail: string): Markup =>
    html`<a class="figure" href="#${target}"><h2>${title}</h2><b>${count.toLocaleString("en")}</b><p class="muted">${detail.replace(/(?<=\d) /g, "\u00A0")}</p></a>`;
  return html`<div class="panel figures">
    ${figure("status=new", "New", news.length, severitySummary(countBySeverity(news)))}
    ${figure("", "Open", active.length, severitySummary(countBySeverity(active)))}
    ${figure("status=resolved", "Resolved", having("resolved"), others.length > 0 ? `and ${others.join(", ")}` : "so far")}
    ${typeof score === "number" ? figure("view=code", "Code score", score, "out of 10") : figure("view=coverage", "Pages reviewed", reviewed + up_to_date, `of ${pages.length.toLocaleString("en")} in ${plural(areas.length, "area")}`)}
  </div>`;
}

function problems(lines: string[], noun: string, isSerious: boolean): Markup | false {
  return (
    lines.length > 0 &&
    html`<details class="panel problems ${isSerious && "serious"}" ${isSerious && "open"}>
      <summary>${plural(lines.length, noun)}: this report ${isSerious ? "is" : "may be"} incomplete</summary>
      <ul>${lines.map((line) => html`<li>${withCode(line)}</li>`)}</ul>
    </details>`
  );
}

function findingsView(cards: Card[]): Markup {
  const valuesOf = (key: "area" | "rule"): string[] => [...new Set(cards.map((card) => card[key]))].sort();
  const severities = SEVERITIES.filter((severity) => cards.some((card) => card.severity === severity));
  const tiers = TIERS.filter((tier) => cards.some((card) => card.tier === tier));
  const retired = cards.some(({ status }) => status === "retired") ? ["retired"] : [];
  return html`<noscript><p>The list needs JavaScript. "docs-audit report --format markdown" prints the same findings.</p></noscript>
    <div class="browser">
      <input id="search" class="panel" type="search" aria-label="Search findings" placeholder="Search names, pages and code" autocomplete="off" spellcheck="false">
      <details id="facets">
        <summary class="fold">Filters</summary>
        <button id="skip" class="panel" type="button">Skip to the findings</button>
        <form id="filters" autocomplete="off">
          ${facet("status", "Status", "open", ["new", "resolved", ...retired, "dismissed", "all"])}
          ${facet("tier", "Tier", "all but notes", tiers, 1)}
          ${facet("severity", "Severity", "all", severities)}
          ${facet("area", "Area", "all", valuesOf("area"))}
          ${facet("rule", "Rule", "all", valuesOf("rule"))}
        </form>
      </details>
      <div class="results">
        <p class="status muted">
          <span id="total" role="status"></span><a id="notes" hidden></a><a id="clear" href="#" hidden>Clear filters</a>
          <span class="keys"><kbd>/</kbd> search &nbsp; <kbd>j</kbd> <kbd>k</kbd> next, previous &nbsp; <kbd>Enter</kbd> details</span>
        </p>
        <div id="list"></div>
        <p id="empty" class="panel" hidden></p>
        <button id="more" class="panel" type="button" hidden></button>
      </div>
    </div>`;
}

function facet(name: string, title: string, defaultLabel: string, values: string[], least = 2): Markup | false {
  const choices = ["", ...values].map(
    (value) =>
      html`<label><input type="radio" name="${name}" value="${value}">${value || defaultLabel} <span class="count"></span></label>`,
  );
  return values.length >= least && html`<fieldset><legend>${title}</legend>${choices}</fieldset>`;
}
