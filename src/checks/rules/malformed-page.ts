import { fencedSpans, lineFinder } from "../../docs/lines.js";
import { isMarkdown } from "../../docs/sites/site.js";
import { readDirectives } from "../directives.js";
import type { Rule } from "../rule.js";

export const malformedPage: Rule = {
  id: "malformed-page",
  category: "content",
  severity: "high",
  tier: "wrong",
  level: "quick",
  summary: "A page cannot be read, is not valid MDX, or has a code fence that never closes.",
  details:
    "Invalid MDX is then read as Markdown, so the other rules still apply to it. A `docs-audit` comment that names no known rule is reported too.",
  fix: "Mend the syntax. In MDX, close every tag and escape a literal `{` or `<` with a backslash.",
  *checkPage(page, { tree, corpus }) {
    // Docusaurus before version 3 and Markdown files on other sites are read more leniently than MDX is today.
    const isStrict = page.path.endsWith(".mdx") && !corpus.siteOf(page.path)?.hasOldMdx;
    if (page.mdxProblem && isStrict)
      yield {
        line: page.mdxProblem.line,
        subject: "mdx",
        message: `The page is not valid MDX: ${page.mdxProblem.message}.`,
      };
    for (const { line, problem } of readDirectives(page))
      if (problem) yield { line, subject: problem, message: problem };
    const last = page.code.at(-1);
    if (!last || !isMarkdown(page.path) || !/^#{1,6} \w.*\n\n/m.test(last.text)) return;
    const text = tree.text(page.path);
    const span = fencedSpans(text).at(-1);
    const isOpen =
      span?.end === text.length && !/(```|~~~)\s*$/.test(text) && lineFinder(text)(span.start) === last.line;
    if (isOpen)
      yield {
        line: last.line,
        subject: "fence",
        message: "The code fence is never closed, so the rest of the page shows as code.",
      };
  },
  *checkAll({ corpus }) {
    for (const path of corpus.files) {
      const page = corpus.read(path);
      if ("why" in page) yield { path, line: 1, subject: "file", message: `The page ${page.why}.` };
      const read = corpus.tree.read(path);
      if (read.ok && read.warning)
        yield { path, line: 1, subject: "encoding", message: `the page ${read.warning}`, notChecked: true };
    }
  },
};
