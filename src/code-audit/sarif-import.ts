import path from "node:path";
import { unescape as unescapeUri } from "node:querystring";
import { z } from "zod";
import { cached } from "../common/collections.js";
import { messageOf, UsageError } from "../common/errors.js";
import { digest } from "../common/hash.js";
import { oneLine, plural, squash } from "../common/text.js";
import type { Finding } from "../findings/finding.js";
import { findingId } from "../findings/identity.js";
import { countRepeats } from "../findings/repeats.js";
import type { Severity } from "../findings/severity.js";
import { normalizePath } from "../repos/paths.js";
import { redact } from "../repos/redact.js";
import { readRepoFile, readTextFile } from "../repos/text.js";
import type { Repo } from "../workspace/workspace.js";
import type { Imported } from "./request.js";

const MAX_BYTES = 200_000_000;
const SECURITY_TOOL = /sec|leak|vuln|trivy|grype|snyk|osv|bandit|zizmor|checkov|truffle|brakeman/;
const LEVELS: Record<string, Severity> = { error: "high", warning: "medium", note: "low", none: "low" };

const properties = z
  .object({ tags: z.array(z.unknown()).optional(), "security-severity": z.unknown().optional() })
  .optional();
const ruleSchema = z.object({
  id: z.string(),
  shortDescription: z.object({ text: z.string() }).optional().catch(undefined),
  defaultConfiguration: z.object({ level: z.string().optional() }).optional(),
  properties,
});
const component = z.object({ name: z.string(), rules: z.array(ruleSchema).nullish() });
const artifactLocation = z.object({
  uri: z.string().optional(),
  uriBaseId: z.string().optional(),
  index: z.int().optional(),
});
const resultSchema = z.object({
  ruleId: z.string().optional(),
  ruleIndex: z.int().optional(),
  rule: z.object({ id: z.string().optional() }).optional(),
  kind: z.string().default("fail"),
  level: z.string().optional(),
  baselineState: z.string().optional(),
  suppressions: z.array(z.object({ status: z.string().default("accepted") })).nullish(),
  message: z.object({ text: z.string().optional(), arguments: z.array(z.string()).optional() }),
  locations: z
    .array(
      z.object({
        physicalLocation: z
          .object({ artifactLocation, region: z.object({ startLine: z.int().optional() }).optional() })
          .optional(),
      }),
    )
    .nullish(),
  properties,
});
const runSchema = z.object({
  tool: z.object({ driver: component, extensions: z.array(component).default([]) }),
  originalUriBaseIds: z.record(z.string(), artifactLocation).optional(),
  artifacts: z.array(z.object({ location: artifactLocation.optional() })).optional(),
  /** Absent when the tool failed, which is not the same as finding nothing. */
  results: z.array(z.unknown()),
});

type Run = z.output<typeof runSchema>;

/** The results in a SARIF file, and a sentence for those that were left out. Relative paths start at `prefix`, or the root. */
export function importSarif(file: string, repo: Repo, prefix: string): { imported: Imported[]; warnings: string[] } {
  const texts = new Map<string, string[] | undefined>();
  const linesOf = (inner: string): string[] | undefined =>
    cached(texts, inner, () => {
      const read = readRepoFile(repo.root, inner);
      return read.ok ? read.text.split("\n") : /^(binary|too-large)$/.test(read.problem) ? [] : undefined;
    });
  const left = { malformed: 0, placeless: 0 };
  const imported = runsIn(file).map((run): Imported => {
    const tool = run.tool.driver.name.toLowerCase().replace(/[^\w.]+/g, "-");
    const rules = new Map(
      [run.tool.driver, ...run.tool.extensions].flatMap((each) => each.rules ?? []).map((rule) => [rule.id, rule]),
    );
    const subjectOf = countRepeats();
    const findings = run.results.flatMap((raw): Finding[] => {
      const { data: result } = resultSchema.safeParse(raw);
      if (!result) left.malformed++;
      if (
        result?.kind !== "fail" ||
        result.baselineState === "absent" ||
        result.suppressions?.some(({ status }) => status === "accepted")
      )
        return [];
      const where = result.locations?.[0]?.physicalLocation;
      const inner = where && candidatesFor(where.artifactLocation, run, prefix).find(linesOf);
      if (inner === undefined) left.placeless++;
      if (inner === undefined) return [];
      const id = result.ruleId ?? result.rule?.id ?? run.tool.driver.rules?.[result.ruleIndex ?? -1]?.id ?? "result";
      const about = rules.get(id);
      const [rule, line] = [`${tool}/${oneLine(id)}`, Math.max(1, where?.region?.startLine ?? 1)];
      // The line may hold the very secret that a scanner found, so it is neither quoted nor stored.
      const subject = subjectOf(inner, digest(rule + squash(linesOf(inner)?.[line - 1] ?? "")));
      const { tags = [], "security-severity": cvss } = { ...about?.properties, ...result.properties };
      const text = result.message.text?.replace(/\{(\d+)\}/g, (whole, at) => result.message.arguments?.[at] ?? whole);
      return [
        {
          ...{ id: findingId(rule, repo.name, inner, ...subject), rule, origin: "rule", tier: "list" },
          severity:
            severityOf(Number(cvss)) ?? LEVELS[result.level ?? about?.defaultConfiguration?.level ?? ""] ?? "medium",
          message: redact(oneLine(text ?? about?.shortDescription?.text ?? id)).slice(0, 500),
          ...{ repo: repo.name, path: inner, line, names: [], evidence: [], subject },
          domain: cvss !== undefined || tags.includes("security") || SECURITY_TOOL.test(tool) ? "security" : "quality",
        },
      ];
    });
    return { tool, findings };
  });
  const warnings = [
    left.malformed > 0 && `${file}: left out ${plural(left.malformed, "malformed result")}.`,
    left.placeless > 0 && `${file}: left out ${plural(left.placeless, "result")} in no file of this repository.`,
  ];
  return { imported, warnings: warnings.filter((warning) => warning !== false) };
}

function runsIn(file: string): Run[] {
  const read = readTextFile(file, MAX_BYTES);
  if (!read.ok) throw new UsageError(`${file} ${read.why}. Check --import.`);
  const remedy = "Give --import the SARIF 2.1.0 output of an analyser that ran to its end.";
  let value: unknown;
  try {
    value = JSON.parse(read.text);
  } catch (error) {
    throw new UsageError(
      `${file} is not JSON (${/position \d+/.exec(messageOf(error))?.[0] ?? "from its start, or cut short"}). ${remedy}`,
    );
  }
  const { data, error } = z.object({ runs: z.array(runSchema) }).safeParse(value);
  if (data) return data.runs;
  throw new UsageError(
    `${file} is not SARIF at ${z.core.toDotPath(error.issues[0]?.path ?? []) || "its top level"}. ${remedy}`,
  );
}

/** An absolute path may be from another machine or a container, so each of its endings is tried, the longest first. */
function candidatesFor(
  { uri, uriBaseId = "", index = -1 }: z.output<typeof artifactLocation>,
  run: Run,
  prefix: string,
): string[] {
  const own = uri ?? run.artifacts?.[index]?.location?.uri;
  if (!own) return [];
  const isAbsolute = (text: string): boolean => /^(\/|file:|[a-z]:[\\/])/i.test(text);
  const whole = isAbsolute(own) ? own : (run.originalUriBaseIds?.[uriBaseId]?.uri ?? "") + own;
  const written = normalizePath(unescapeUri(whole.replace(/^file:/, "")));
  if (!isAbsolute(whole)) return [path.posix.join(prefix, written), written];
  return written
    .split("/")
    .map((_, at, parts) => parts.slice(at + 1).join("/"))
    .filter(Boolean);
}

function severityOf(cvss: number): Severity | undefined {
  if (!(cvss > 0)) return undefined;
  return cvss >= 9 ? "critical" : cvss >= 7 ? "high" : cvss >= 4 ? "medium" : "low";
}
