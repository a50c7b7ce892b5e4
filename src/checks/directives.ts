import { groupBy } from "../common/collections.js";
import { didYouMean } from "../common/nearest.js";
import { countLineEnds, indexAtLine } from "../docs/lines.js";
import type { Page } from "../docs/markdown/page.js";
import { SEVERITIES, type Severity } from "../findings/severity.js";
import { CHECK_RULES } from "../workspace/config/check-defaults.js";

const ACTIONS = ["disable", "enable", "disable-line", "disable-next-line", "disable-file", "severity"];

/** A comment such as `docs-audit-disable broken-link -- the reason`. */
interface Directive {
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
export type Grader = (rule: string, line: number) => Severity | "off" | undefined;

export function graderOf(page: Page, text: string): Grader {
  const valid = readDirectives(page).filter(({ problem }) => !problem);
  const lines = valid.length > 0 ? text.split("\n") : [];
  const isForLines = ({ action }: Directive): boolean => action.endsWith("-line");
  const byLine = groupBy(
    valid
      .filter(isForLines)
      .flatMap((directive) => linesOf(directive, page, lines).map((line) => ({ ...directive, line }))),
    ({ line }) => line,
  );
  const lasting = valid.filter((directive) => !isForLines(directive));
  return (rule, line) => {
    const applies = ({ rules }: Directive): boolean => rules.length === 0 || rules.includes(rule);
    if (byLine.get(line)?.some(applies)) return "off";
    const own = lasting.filter(applies);
    // A finding about the whole page stands at line 1, above any comment that follows the front matter.
    const reach = line === 1 ? (page.blocks[0]?.line ?? lines.length) : line;
    const last = own.findLast(
      ({ action, line: from }) => from <= reach && (action === "disable" || action === "enable"),
    );
    if (last?.action === "disable" || own.some(({ action }) => action === "disable-file")) return "off";
    return own.findLast(({ severity }) => severity)?.severity;
  };
}

/** The next line is the next that is not blank; a code block counts as one. */
function linesOf({ action, line }: Directive, { code }: Page, lines: string[]): number[] {
  if (action === "disable-line") return [line];
  let next = line + 1;
  while (lines[next - 1]?.trim() === "") next++;
  const block = code[indexAtLine(code, next)];
  return Array.from({ length: block?.line === next ? countLineEnds(block.text) + 2 : 1 }, (_, at) => next + at);
}
