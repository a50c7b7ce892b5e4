import { scopeFilter } from "../checks/in-scope.js";
import { placedOn } from "../checks/replacement.js";
import { cached } from "../common/collections.js";
import { messageOf } from "../common/errors.js";
import type { Finding } from "../findings/finding.js";
import { findingId } from "../findings/identity.js";
import { countRepeats } from "../findings/repeats.js";
import { redact } from "../repos/redact.js";
import type { CodeConfig } from "../workspace/config/code.js";
import { Project } from "./project.js";
import { CannotCheck, type Place, type Report, type Rule } from "./rule.js";
import { RULES } from "./rules/index.js";

export interface RuleOptions {
  repo: string;
  domains: readonly string[];
  grades: CodeConfig["rules"];
  isDue(path: string): boolean;
}

export interface RuleResult {
  findings: Finding[];
  /** The rules that ran in full. What one of them no longer reports is mended. */
  checkedRules: string[];
  skipped: { rule: string; why: string }[];
}

/** What all the rules find in a folder. It needs no workspace. */
export async function codeRuleFindings(options: {
  root: string;
  repoName: string;
  config?: CodeConfig;
  signal?: AbortSignal;
}): Promise<Finding[]> {
  const { root, repoName, config, signal } = options;
  const domains = RULES.map(({ domain }) => domain);
  const isDue = scopeFilter(config?.exclude ?? []);
  return (
    await runRules(await Project.open(root, signal), { repo: repoName, domains, grades: config?.rules ?? {}, isDue })
  ).findings;
}

/** Loads the project, and runs the rules of the domains on it. A rule that fails says so and spoils nothing else. */
export async function runRules(project: Project, options: RuleOptions): Promise<RuleResult> {
  const rules = RULES.filter(({ id, domain }) => options.domains.includes(domain) && options.grades[id] !== "off");
  const reports = new Map(rules.map((rule): [Rule, Report[]] => [rule, []]));
  const skipped = new Map<string, string>();
  const fail = ({ id }: Rule, where: string, error: unknown): void => {
    project.signal?.throwIfAborted();
    const [reason = ""] = messageOf(error).split("\n");
    skipped.set(id, error instanceof CannotCheck ? reason : `it failed${where} (${reason})`);
  };
  await project.load((module, root) => {
    for (const [rule, found] of options.isDue(module.path) ? reports : []) {
      try {
        for (const report of rule.checkModule?.(module, root) ?? []) found.push({ ...report, path: module.path });
      } catch (error) {
        fail(rule, ` on ${module.path}`, error);
      }
    }
  });
  for (const [rule, found] of reports) {
    try {
      for await (const report of rule.checkAll?.(project) ?? []) {
        if ([report, ...(report.cites ?? [])].some(({ path }) => options.isDue(path))) found.push(report);
        await project.pause();
      }
    } catch (error) {
      fail(rule, "", error);
    }
  }
  const findings = [...reports].flatMap(([rule, found]) => findingsOf(rule, found, project, options));
  return {
    findings: findings.filter((finding) => !isSaidOtherwise(finding, findings)),
    checkedRules: rules.map(({ id }) => id).filter((id) => !skipped.has(id)),
    skipped: [...skipped].map(([rule, why]) => ({ rule, why })),
  };
}

function findingsOf(rule: Rule, reports: Report[], project: Project, { repo, grades }: RuleOptions): Finding[] {
  const grade = grades[rule.id];
  const texts = new Map<string, string[]>();
  const lineAt = ({ path, line }: Place): string =>
    cached(texts, path, () => redact(project.text(path)).split("\n"))[line - 1] ?? "";
  const subjectOf = countRepeats();
  return reports.map((report) => {
    const { path, line, message, names = [], cites = [] } = report;
    const subject = subjectOf(path, report.subject);
    // With nothing to replace, it is a line to append.
    const replacement = report.replacement?.from ? placedOn(lineAt(report), report.replacement) : report.replacement;
    return {
      id: findingId(rule.id, repo, path, ...subject),
      rule: rule.id,
      severity: grade === undefined || grade === "off" ? rule.severity : grade,
      ...{ tier: rule.tier, origin: "rule", message: redact(message), repo, path, line, names, subject },
      evidence: cites.map((at) => ({ repo, path: at.path, line: at.line, quote: lineAt(at).trim().slice(0, 300) })),
      ...{ domain: rule.domain, effort: rule.effort, suggestion: rule.fix },
      ...(replacement && { replacement }),
    };
  });
}

/** A `.env` whose one credential is reported as a secret is no second fault. */
function isSaidOtherwise({ rule, path, line, names }: Finding, all: Finding[]): boolean {
  const isSecret = (other: Finding): boolean =>
    other.rule === "committed-secret" && other.path === path && other.line === line;
  return rule === "tracked-env" && names.length === 1 && all.some(isSecret);
}
