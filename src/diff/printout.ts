import { posix } from "node:path";
import { groupBy } from "../common/collections.js";
import { plural } from "../common/text.js";
import type { Finding } from "../findings/finding.js";
import { countBySeverity } from "../findings/severity.js";
import type { Printout, Section } from "../reports/formats.js";
import { describeRule } from "../reports/rules.js";
import { severitySummary } from "../reports/shown.js";
import type { Change } from "./change.js";
import type { Review } from "./result.js";

const FILES_NAMED = 10;

export function headlineOf({ verdict, mode, findings, files }: Review, label: string): string {
  if (files.length === 0) return `Nothing to review: no file differs in ${label}.`;
  const found =
    findings.length > 0
      ? `${plural(findings.length, "finding")} (${severitySummary(countBySeverity(findings))})`
      : "No findings";
  const count = files.filter(({ reviewed }) => reviewed).length;
  const share = `${count < files.length ? `${count} of ` : ""}${plural(files.length, "file")}`;
  return `Verdict: ${verdict}. ${found} in ${label}: ${share} ${mode === "model" ? "reviewed with a model" : "checked for stale docs"}.`;
}

export function sectionsOf({ files, not_verified }: Review): Section[] {
  const left = groupBy(
    files.filter(({ reviewed }) => !reviewed),
    ({ reason }) => reason,
  );
  const lines = [...left].map(([reason, alike]) => {
    const names = alike.slice(0, FILES_NAMED).map(({ path }) => `\`${path}\``);
    return `${names.join(", ")}${alike.length > FILES_NAMED ? ` and ${alike.length - FILES_NAMED} more` : ""}: ${reason}`;
  });
  return [
    { title: "Not verified", lines: not_verified },
    { title: "Not reviewed", lines },
  ];
}

/** Paths in the reviewed repository start from the folder that was named. Those in others start with the way there. */
export function printoutOf(review: Review, change: Change, label: string): Printout {
  const { name, prefix, base = null, head = null } = change;
  const from = (path: string): string => (prefix && path ? posix.relative(`/${prefix}`, `/${path}`) : path);
  const placed = <Item extends { repo: string; path: string }>(item: Item): Item =>
    item.repo === name ? { ...item, path: from(item.path) } : item;
  const findings = review.findings.map((one): Finding => ({ ...placed(one), evidence: one.evidence.map(placed) }));
  const files = review.files.map((file) => ({
    ...file,
    path: from(file.path),
    old_path: file.old_path && from(file.old_path),
  }));
  const { verdict, mode, complete, not_verified, dropped, usage } = review;
  return {
    findings,
    json: { verdict, summary: { mode, complete, base, head, usage }, files, not_verified, dropped },
    title: "Review",
    headline: headlineOf(review, label),
    sections: sectionsOf({ ...review, files }),
    descriptions: new Map(findings.map(({ rule }) => [rule, describeRule(rule)])),
    prefixOf: (repo) => (repo === name && prefix ? `${prefix}/` : ""),
    home: name,
  };
}
