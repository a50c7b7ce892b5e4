import { redact } from "../repos/redact.js";
import type { Finding, Tier } from "./finding.js";
import { findingId } from "./identity.js";
import { countRepeats } from "./repeats.js";
import type { Replacement } from "./replacement.js";
import type { Severity } from "./severity.js";

/** What every rule that a user can grade says of itself. */
export interface Rule {
  id: string;
  severity: Severity;
  /** An audit folds a `note`, and does not announce it. */
  tier: Tier;
  summary: string;
  fix: string;
}

/** By rule, what the config makes of it. */
export type Grades = Readonly<Partial<Record<string, Severity | "off">>>;

export interface Report {
  path: string;
  line: number;
  /** What is at fault, such as a URL. With the rule and the path it is the finding's identity. */
  subject: string;
  message: string;
  names?: string[];
  /** Only where there is one right answer. */
  replacement?: Replacement;
}

export function turnedOn<Own extends Rule>(rules: readonly Own[], grades: Grades): Own[] {
  return rules.filter(({ id }) => grades[id] !== "off");
}

/** Makes findings of a rule's reports, all but their evidence and replacement. Equal faults are numbered as they come. */
export function findingMaker(
  rule: Rule,
  repo: string,
  grades: Grades,
): (report: Report) => Omit<Finding, "evidence"> & { subject: string[] } {
  const subjectOf = countRepeats();
  const grade = grades[rule.id];
  const severity = grade === undefined || grade === "off" ? rule.severity : grade;
  return ({ path, line, message, names = [], subject: fault }) => {
    const subject = subjectOf(path, fault);
    return {
      ...{ id: findingId(rule.id, repo, path, ...subject), rule: rule.id, severity, tier: rule.tier, origin: "rule" },
      ...{ message: redact(message), repo, path, line, names, subject },
    };
  };
}
