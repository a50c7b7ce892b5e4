import { didYouMean } from "../common/nearest.js";
import type { Page } from "../docs/markdown/page.js";
import { SEVERITIES, type Severity } from "../findings/severity.js";
import { CHECK_RULES } from "../workspace/config/check-defaults.js";

const ACTIONS = ["disable", "enable", "disable-line", "disable-next-line", "disable-file", "severity"];

/** A comment such as `docs-audit-disable broken-link -- the reason`. */
export interface Directive {
  action: string;
  line: number;
  /** Empty means every rule. */
  rules: string[];
  severity?: Severity;
  problem?: string;
}

export function readDirectives({ comments }: Page): Directive[] {
  return comments
    .flatMap(({ text, line }): Directive[] => {
      const [, action, rest = ""] = /^\s*docs-audit-([a-z-]+)(\s[\s\S]*)?$/.exec(text) ?? [];
      if (action === undefined) return [];
      const words = rest.split(" -- ")[0]?.match(/[^\s,]+/g) ?? [];
      const severity = action === "severity" ? SEVERITIES.find((one) => one === words.at(-1)) : undefined;
      const rules = severity ? words.slice(0, -1) : words;
      return [{ action, line, rules, severity, problem: problemOf(action, rules, severity) }];
    })
    .sort((a, b) => a.line - b.line);
}

function problemOf(action: string, rules: string[], severity: Severity | undefined): string | undefined {
  if (!ACTIONS.includes(action)) return `The comment has the unknown action "${action}".${didYouMean(action, ACTIONS)}`;
  if (action === "severity" && !severity) return `The comment must end with one of ${SEVERITIES.join(", ")}.`;
  const unknown = rules.find((rule) => !(CHECK_RULES as readonly string[]).includes(rule));
  return unknown && `The comment names the unknown rule "${unknown}".${didYouMean(unknown, CHECK_RULES)}`;
}

/** What a page's comments make of a rule's finding on a line: off, another severity, or nothing. */
export function gradeInPage(page: Page, text: string, rule: string, line: number): Severity | "off" | undefined {
  let isOff = false;
  let severity: Severity | undefined;
  for (const directive of readDirectives(page)) {
    const { action, rules, problem } = directive;
    if (problem || (rules.length > 0 && !rules.includes(rule))) continue;
    if (action === "disable-file" || (action === "disable-line" && directive.line === line)) return "off";
    if (action === "disable-next-line" && isNext(page, text, directive.line, line)) return "off";
    // A finding about the whole page stands at line 1, above any comment that follows the front matter.
    const isAtTop = line === 1 && !page.blocks.some((block) => block.line < directive.line);
    if ((action === "disable" || action === "enable") && (directive.line <= line || isAtTop))
      isOff = action === "disable";
    severity = directive.severity ?? severity;
  }
  return isOff ? "off" : severity;
}

/** The next line is the next that is not blank; a code block counts as one. */
function isNext(page: Page, text: string, commentLine: number, line: number): boolean {
  const next = text.split("\n").findIndex((written, at) => at >= commentLine && written.trim() !== "") + 1;
  const block = page.code.find((code) => code.line === next);
  return line >= next && line <= next + (block?.text.split("\n").length ?? 0);
}
