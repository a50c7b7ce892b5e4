import { indexAtLine } from "../../docs/lines.js";
import { isHistory, isOldVersion } from "../../docs/pages.js";
import { isTranslation } from "../audience.js";
import { alsoAt, quoted, type Rule } from "../rule.js";

export const headingLevel: Rule = {
  id: "heading-level",
  category: "content",
  severity: "low",
  tier: "note",
  level: "deep",
  summary: "A heading skips a level.",
  details:
    "Screen readers and tables of contents nest sections by level. A page may start at any level, and a heading inside a quote, list or component, or after an include, passes. A page is reported once. Changelogs, blog posts and translations pass.",
  fix: "Make the heading one level deeper than the one above.",
  *checkPage({ path, headings }, { corpus, tree }) {
    if (isHistory(path) || isOldVersion(path) || isTranslation(path, tree)) return;
    const includes = corpus
      .includesOf(path)
      .filter(({ isInCode, codeLanguage }) => !isInCode && codeLanguage === undefined);
    const withIncludes = new Set(includes.map(({ line }) => indexAtLine(headings, line)));
    const [first, ...others] = headings.filter(
      ({ depth, form }, at) =>
        form === "plain" && depth > (headings[at - 1]?.depth ?? depth) + 1 && !withIncludes.has(at - 1),
    );
    if (!first) return;
    const message = `The heading ${quoted(first.text)} skips from level ${first.parent?.depth} to ${first.depth}.${alsoAt(others)}`;
    yield { line: first.line, subject: "", message };
  },
};
