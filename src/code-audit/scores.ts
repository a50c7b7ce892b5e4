import { sum } from "../common/collections.js";
import type { Finding } from "../findings/finding.js";
import { withoutNotes } from "../findings/rank.js";
import type { Severity } from "../findings/severity.js";
import type { Scoring } from "../workspace/code-state.js";
import { RULES } from "./rules/index.js";
import type { Survey } from "./survey.js";

const POINTS: Record<Severity, number> = { critical: 8, high: 4, medium: 2, low: 1 };
/** No size of project makes up for these. */
const CEILINGS: Record<Severity, number> = { critical: 4, high: 7, medium: 9.5, low: 9.9 };

/** Scores the domains that something has checked. The overall score is their mean, under the same ceilings. */
export function scoresOf(all: Finding[], survey: Survey, read: Set<string>): Pick<Scoring, "overall" | "domains"> {
  const findings = withoutNotes(all);
  // Findings worth this many points halve a score.
  const allowance = 10 + survey.lines / 2000;
  const domains: Scoring["domains"] = {};
  for (const name of survey.domains) {
    const own = findings.filter(({ domain }) => domain === name);
    const shelf = survey.shelves[name] ?? [];
    const share = sum(shelf, ({ bytes, digest }) => (read.has(digest) ? bytes : 0)) / sum(shelf, ({ bytes }) => bytes);
    const hasRules = RULES.some(({ id, domain }) => domain === name && survey.checkedRules.includes(id));
    const isChecked =
      own.length > 0 ||
      share > 0 ||
      name === "docs" ||
      (hasRules && (survey.files > 0 || /^(structure|security)$/.test(name)));
    if (!isChecked || survey.isEmpty) continue;
    const score = capped((10 * allowance) / (allowance + sum(own, ({ severity }) => POINTS[severity])), own);
    domains[name] = { score, ...(shelf.length > 0 && { read: Math.floor(share * 1000) / 1000 }) };
  }
  const scores = Object.values(domains).map(({ score }) => score);
  return { overall: scores.length > 0 ? capped(sum(scores, Number) / scores.length, findings) : null, domains };
}

function capped(score: number, findings: Finding[]): number {
  return findings.reduce((least, { severity }) => Math.min(least, CEILINGS[severity]), Math.round(score * 10) / 10);
}
