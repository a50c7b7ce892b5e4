import type { Node } from "web-tree-sitter";
import { alsoAt } from "../../checks/rule.js";
import type { Rule } from "../rule.js";

/** A handler for every error that holds nothing, not even a comment. */
const CATCH_ALL =
  /\bcatch\s*(?:\(\s*(?:final )?(?:(?:\\|System\.)?(?:Exception|Throwable|RuntimeException)\b ?)?(?:\$?(?:e|ex|err|error|exc|t)(?:: \w+)?)?\s*\)\s*)?\{\s*\}/g;
const HANDLERS: Record<string, RegExp> = {
  python: /\bexcept(?: (?:Base)?Exception(?: as \w+)?)?:\s+pass[ \t]*$/gm,
  go: /\bif err != nil \{\s*\}(?! else)/g,
  javascript: CATCH_ALL,
  java: CATCH_ALL,
  "c-sharp": CATCH_ALL,
  php: CATCH_ALL,
};
/** Tidying up may fail without harm. */
const TIDYING =
  /close|clean|dispose|destroy|shutdown|terminate|kill|abort|cancel|unlink|remove|delete|rm(dir|tree|Sync)|release|disconnect|rollback|stop|flush|__del__|\blog|print/i;
/** It tries for a value, and what follows does without it. */
const ATTEMPT = /\b(return|import|require|break|continue|yield|getattr)\b|^\s*[\w.$[\]"']+ [+|]?= /m;

export const swallowedError: Rule = {
  id: "swallowed-error",
  domain: "quality",
  severity: "medium",
  tier: "list",
  effort: "small",
  summary: "Every error of some work is caught and dropped, with no comment. Clean-up and fallbacks pass.",
  fix: "Handle or log the error, catch only the one that you expect, or say in a comment why it does not matter.",
  *checkModule({ path, family, lines, comments }, root) {
    const hits = HANDLERS[family] ? [...lines.join("\n").matchAll(HANDLERS[family])] : [];
    const [first, ...others] = hits.flatMap(({ index }) => {
      const keyword = root.descendantForIndex(index, index + 2);
      if (!keyword || !/^(catch|except|if)$/.test(keyword.type)) return [];
      const statement = family === "go" ? keyword.parent : keyword.parent?.parent;
      if (!statement || (family !== "go" && isHarmless(statement))) return [];
      const [from, to] = [statement.startPosition.row, statement.endPosition.row + 1];
      const isExplained = comments.some(
        (comment) => !comment.isDoc && comment.line <= to && comment.line + comment.lines.length > from,
      );
      return isExplained ? [] : { line: keyword.startPosition.row + 1 };
    });
    if (!first) return;
    const message = `Any error is dropped here without a trace.${alsoAt(others)}`;
    yield { line: first.line, subject: "", message, cites: [{ path, line: first.line }] };
  },
};

function isHarmless(statement: Node): boolean {
  const body = statement.childForFieldName("body")?.text.replace(/^\{/, "") ?? "";
  if (TIDYING.test(body) || ATTEMPT.test(body) || statement.namedChildren.some(({ type }) => type === "else_clause"))
    return true;
  for (let outer = statement.parent; outer; outer = outer.parent) {
    // While one error is handled, a second must not hide it.
    if (/^(catch|except|finally)_clause$/.test(outer.type)) return true;
    if (TIDYING.test(outer.childForFieldName("name")?.text ?? "")) return true;
  }
  return false;
}
