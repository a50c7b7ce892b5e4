import { groupBy, sum } from "../common/collections.js";
import type { Finding } from "../findings/finding.js";
import { bySeverity, countBySeverity, type Severity } from "../findings/severity.js";
import type { CheckResult } from "./index.js";
import { CATEGORIES, type Category } from "./rule.js";
import { RULES } from "./rules/index.js";

/** How much of its page's worth a finding takes. */
const WEIGHTS: Record<Severity, number> = { critical: 1, high: 1, medium: 0.5, low: 0.2 };
const MAX_FIXES = 3;

export interface Summary {
  pages: number;
  generators: string[];
  counts: Record<Severity, number>;
  /** Findings that the baseline already has. They count in the scores only. */
  in_baseline: number;
  /** From 0 to 10; null when the category was mostly not checked. */
  scores: Record<Category, number | null>;
  first_fixes: { rule: string; message: string; path: string; line: number; count: number }[];
  skipped: CheckResult["skipped"];
}

/** `shown` is those of the result's findings that are new. */
export function summarize(result: CheckResult, shown: Finding[]): Summary {
  const scores = CATEGORIES.map((category) => {
    const rules = new Set<string>(RULES.filter((rule) => rule.category === category).map(({ id }) => id));
    const findings = result.findings.filter(({ rule }) => rules.has(rule));
    const subjects = category === "links" ? result.links : result.pages;
    return [
      category,
      isMostlyChecked(result, rules, subjects) && result.pages + findings.length > 0
        ? scoreOf(findings, result.pages)
        : null,
    ];
  });
  // One mistake that many pages repeat is one fix.
  const fixes = [...groupBy(shown, ({ rule, message }) => `${rule} ${message}`).values()] as [Finding, ...Finding[]][];
  return {
    pages: result.pages,
    generators: result.generators,
    counts: countBySeverity(shown),
    in_baseline: result.findings.length - shown.length,
    scores: Object.fromEntries(scores) as Summary["scores"],
    first_fixes: fixes
      .sort((a, b) => bySeverity(a[0], b[0]) || b.length - a.length)
      .slice(0, MAX_FIXES)
      .map(({ 0: { rule, message, path, line }, length }) => ({ rule, message, path, line, count: length })),
    skipped: result.skipped,
  };
}

function isMostlyChecked(
  { checkedRules, skipped, notChecked }: CheckResult,
  rules: Set<string>,
  subjects: number,
): boolean {
  const ran = checkedRules.filter((rule) => rules.has(rule));
  const failed = new Set(skipped.map(({ rule }) => rule).filter((rule) => rules.has(rule)));
  // These two are not about the links that `subjects` counts.
  const unsure = notChecked.filter(({ rule }) => rules.has(rule) && rule !== "orphan-page" && rule !== "external-link");
  return ran.length > 0 && ran.length >= failed.size && unsure.length * 2 <= subjects;
}

/** The mean health of a page, so a site twice the size with twice the faults scores the same. Only no fault gives 10. */
function scoreOf(findings: Finding[], pages: number): number {
  const byPage = groupBy(findings, ({ path }) => path);
  const loss = sum(byPage.values(), (own) =>
    Math.min(
      1,
      sum(own, ({ severity }) => WEIGHTS[severity]),
    ),
  );
  const tenths = Math.round(100 * (1 - loss / Math.max(pages, byPage.size)));
  return Math.min(tenths, findings.length > 0 ? 99 : 100) / 10;
}
