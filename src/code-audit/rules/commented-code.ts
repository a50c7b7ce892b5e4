import { alsoAt } from "../../checks/rule.js";
import type { Comment } from "../../code/facts/comments.js";
import type { Rule } from "../rule.js";

const MIN_LINES = 3;
const STATEMENT =
  /[;{]$|^[})\]]+[;,)]*$|^[\w.$[\]"'>, -]+ (?:[-+|:]?=) \S|^(?:await |defer )?[\w.$:>-]+!?\(.*[(),]$|^(?:if|elif|else|for|while|def|class|try|except|with)\b.*:$|^(?:return|raise|import|from \S+ import|end$|pass$|break$|continue$)/;
/** Part of a longer statement. */
const FRAGMENT = /[,([]$|^[.)\]}]|^(\/\/|#)/;
const PROSE = /(?:\b[A-Za-z']+,? ){5}/;
/** The comment before it presents the code as an illustration, or says why it is kept. */
const INTRODUCTION = /:$|\b(e\.g|example|usage|like|equivalent|uncomment|TODO|FIXME|debug\w*)\b/i;

export const commentedCode: Rule = {
  id: "commented-code",
  domain: "comments",
  severity: "low",
  tier: "list",
  effort: "small",
  summary: "Three or more lines of code are commented out, with no word of why.",
  fix: "Delete it; git remembers it.",
  *checkModule({ path, comments }) {
    const [first, ...others] = comments.filter((comment, at) => {
      const before = comments[at - 1];
      const isIntroduced =
        before &&
        comment.line - before.line - before.lines.length < 2 &&
        before.lines.some((text) => INTRODUCTION.test(text));
      return isCode(comment) && !isIntroduced;
    });
    if (!first) return;
    const line = first.line + first.lines.findIndex((text) => text.trim() !== "");
    yield { line, subject: "", message: `This code is commented out.${alsoAt(others)}`, cites: [{ path, line }] };
  },
};

function isCode({ lines, isDoc, isTrailing }: Comment): boolean {
  if (isDoc || isTrailing || lines.length < MIN_LINES) return false;
  const written = lines.map((line) => line.replace(/"[^"]*"|'[^']*'/g, '""').trim()).filter(Boolean);
  const statements = written.filter((line) => STATEMENT.test(line));
  return (
    written.length >= MIN_LINES &&
    statements[0] === written[0] &&
    statements.length * 2 > written.length &&
    statements.some((line) => /\w\(|return\b/.test(line)) &&
    written.every((line) => !PROSE.test(line) && !line.includes("...") && (STATEMENT.test(line) || FRAGMENT.test(line)))
  );
}
