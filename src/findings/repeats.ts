import type { Finding } from "./finding.js";

/** Numbers equal faults of one file in the order in which they are met. The result is a finding's `subject`. */
export function countRepeats(): (path: string, fault: string) => string[] {
  const counts = new Map<string, number>();
  return (path, fault) => {
    const key = JSON.stringify([path, fault]);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return [fault, String(counts.get(key))];
  };
}

/** Findings as the ledger keeps them, each with the `subject` that is stored under its id. */
export function withSubjects(result: { findings: Finding[]; subjects: Map<string, string[]> }): Finding[] {
  return result.findings.map((finding) => ({ ...finding, subject: result.subjects.get(finding.id) }));
}
