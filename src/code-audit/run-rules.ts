import { scopeFilter } from "../checks/in-scope.js";
import { cached } from "../common/collections.js";
import type { Finding } from "../findings/finding.js";
import { placedOn } from "../findings/replacement.js";
import { findingMaker, turnedOn } from "../findings/rule.js";
import { applyRules, type Coverage, coverageOf } from "../findings/rule-engine.js";
import { redact } from "../repos/redact.js";
import type { CodeConfig } from "../workspace/config/code.js";
import { type Parsed, Project } from "./project.js";
import type { Place, Report, Rule } from "./rule.js";
import { RULES } from "./rules/index.js";

export interface RuleOptions {
  repo: string;
  domains: readonly string[];
  grades: CodeConfig["rules"];
  isDue(path: string): boolean;
}

export interface RuleResult extends Coverage {
  findings: Finding[];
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

/** Loads the project, and runs the rules of the domains on it. */
export async function runRules(project: Project, options: RuleOptions): Promise<RuleResult> {
  const rules = turnedOn(RULES, options.grades).filter(({ domain }) => options.domains.includes(domain));
  const outcomes = await applyRules<Rule, Report, Parsed>(rules, {
    files: project.load(),
    checkFile: (rule, { path, module, root }) => (options.isDue(path) ? rule.checkModule?.(module, root) : []),
    checkAll: (rule) => rule.checkAll?.(project),
    pause: () => project.pause(),
  });
  const findings = outcomes.flatMap(({ rule, reports }) => findingsOf(rule, reports, project, options));
  return { findings: findings.filter((finding) => !isSaidOtherwise(finding, findings)), ...coverageOf(outcomes) };
}

function findingsOf(rule: Rule, reports: Report[], project: Project, { repo, grades, isDue }: RuleOptions): Finding[] {
  const texts = new Map<string, string[]>();
  const lineAt = ({ path, line }: Place): string =>
    cached(texts, path, () => redact(project.text(path)).split("\n"))[line - 1] ?? "";
  const findingOf = findingMaker(rule, repo, grades);
  return reports.flatMap((report) => {
    const { cites = [] } = report;
    if (![report, ...cites].some(({ path }) => isDue(path))) return [];
    // With nothing to replace, it is a line to append.
    const replacement = report.replacement?.from ? placedOn(lineAt(report), report.replacement) : report.replacement;
    return {
      ...findingOf(report),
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
