import { createRequire } from "node:module";
import { groupBy } from "../common/collections.js";
import { oneLine, plural, printable } from "../common/text.js";
import { encodePath } from "../findings/permalink.js";
import { ranked } from "../findings/rank.js";
import { toJson } from "./json.js";
import { clip, placeOf, type Shown, safeUrl } from "./shown.js";

const LEVELS = { critical: "error", high: "error", medium: "warning", low: "note" } as const;
const BASELINE = {
  new: "new",
  reopened: "new",
  open: "unchanged",
  dismissed: "unchanged",
  resolved: "absent",
} as const;

/** GitHub refuses a run with more results. */
const MAX_RESULTS = 25_000;
const MAX_CITATIONS = 20;

interface SarifOptions {
  /** The repositories that are audited. Each gets its run, with or without findings. */
  repos?: string[];
  /** What each rule means, by id. */
  descriptions?: ReadonlyMap<string, string>;
  /** The folder of a repository inside its checkout, with a trailing slash. GitHub resolves paths from the root. */
  prefixOf?(repo: string): string;
}

/** SARIF 2.1.0, with one run for each repository. */
export function toSarif(findings: Shown[], options: SarifOptions = {}): string {
  const byRepo = groupBy(findings, ({ repo }) => repo);
  const repos = [...new Set([...(options.repos ?? []), ...byRepo.keys()])];
  // An alert is closed only by an upload to its own category that lacks it, so categories must not follow the findings.
  const isNamed = repos.length > (options.repos ? 0 : 1);
  const runs = isNamed ? repos.map((repo) => runOf(byRepo.get(repo) ?? [], options, repo)) : [runOf(findings, options)];
  return toJson({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs });
}

function runOf(findings: Shown[], { descriptions, prefixOf }: SarifOptions, category?: string): object {
  const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
  const located = ranked(findings.filter(({ path }) => path !== ""));
  const kept = located.slice(0, MAX_RESULTS);
  const byRule = groupBy(kept, ({ rule }) => rule);
  const ruleIds = [...byRule.keys()].sort();
  const rules = ruleIds.map((id) => {
    const text = descriptions?.get(id) ?? id;
    const level = levelOf(byRule.get(id)?.[0] ?? { severity: "medium" });
    return {
      id,
      shortDescription: { text },
      fullDescription: { text },
      help: { text },
      defaultConfiguration: { level },
    };
  });
  const omissions = [
    { count: findings.length - located.length, why: "in a private repository" },
    { count: located.length - kept.length, why: "beyond the limit of one run" },
  ].filter(({ count }) => count > 0);
  const toolExecutionNotifications = omissions.map(({ count, why }) => ({
    level: "warning",
    message: { text: `Left out: ${plural(count, "finding")} ${why}.` },
  }));
  return {
    tool: { driver: { name: "docs-audit", semanticVersion: version, rules } },
    // GitHub takes several runs of one tool only under different categories.
    automationDetails: category === undefined ? undefined : { id: `docs-audit/${category}/` },
    invocations: omissions.length > 0 ? [{ executionSuccessful: true, toolExecutionNotifications }] : undefined,
    results: kept.map((finding) => resultOf(finding, ruleIds.indexOf(finding.rule), prefixOf?.(finding.repo) ?? "")),
  };
}

function resultOf(finding: Shown, ruleIndex: number, prefix: string): object {
  const evidence = finding.evidence.slice(0, MAX_CITATIONS);
  const related = evidence.filter(({ repo }) => repo === finding.repo);
  // Code in another repository has no location in this one, so the message points to it.
  const pointers = evidence.slice(0, 3).map((citation) => {
    const target = related.includes(citation) ? related.indexOf(citation) + 1 : safeUrl(citation.url);
    return target === undefined
      ? literal(placeOf(citation, finding))
      : `[${literal(placeOf(citation, finding))}](${target})`;
  });
  const locate = (path: string, line: number, quote?: string): object => ({
    artifactLocation: { uri: encodePath(prefix + path), uriBaseId: "%SRCROOT%" },
    region: { startLine: Math.max(line, 1), snippet: quote ? { text: clip(printable(quote), 1000) } : undefined },
  });
  const suggestion = finding.suggestion ? ` Suggestion: ${literal(finding.suggestion)}` : "";
  const see = pointers.length > 0 ? ` See ${pointers.join(", ")}.` : "";
  return {
    ruleId: finding.rule,
    ruleIndex,
    level: levelOf(finding),
    message: { text: literal(finding.message) + suggestion + see },
    locations: [{ physicalLocation: locate(finding.path, finding.line) }],
    relatedLocations: related.map(({ path, line, quote }, at) => ({
      id: at + 1,
      physicalLocation: locate(path, line, quote),
    })),
    // `primaryLocationLineHash` is the upload action's to compute, and it warns of any other value.
    partialFingerprints: { "docsAudit/v1": finding.id },
    baselineState: finding.status && BASELINE[finding.status],
    properties: {
      severity: finding.severity,
      tier: finding.tier,
      origin: finding.origin,
      area: finding.area,
      names: finding.names,
    },
  };
}

function levelOf({ tier, severity }: Pick<Shown, "tier" | "severity">): string {
  return tier === "note" ? "note" : LEVELS[severity];
}

/** In a SARIF message, brackets make a link and braces a placeholder. */
function literal(text: string): string {
  return oneLine(text)
    .replace(/[\\[\]]/g, "\\$&")
    .replace(/[{}]/g, "$&$&");
}
