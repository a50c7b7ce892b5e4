/** Worst first. */
export const SEVERITIES = ["critical", "high", "medium", "low"] as const;

/**
 * What kind of edit a finding asks for, most valuable first: the text is `wrong`, a `list` lacks a member, a `feature`
 * is missing, or it is a `note`. Notes are kept, but never announced or counted as new.
 */
export const TIERS = ["wrong", "list", "feature", "note"] as const;

export type Severity = (typeof SEVERITIES)[number];

export function isAtLeast(severity: Severity, threshold: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(threshold);
}

/** Sorts the worst first. */
export function bySeverity(a: { severity: Severity }, b: { severity: Severity }): number {
  return SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
}

export function countBySeverity(findings: Iterable<{ severity: Severity }>): Record<Severity, number> {
  const counts = { critical: 0, high: 0, medium: 0, low: 0 };
  for (const { severity } of findings) counts[severity]++;
  return counts;
}
