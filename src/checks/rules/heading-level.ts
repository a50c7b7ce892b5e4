import { isHistory, isOldVersion } from "../../docs/pages.js";
import { quoted, type Rule } from "../rule.js";

export const headingLevel: Rule = {
  id: "heading-level",
  category: "content",
  severity: "low",
  level: "deep",
  summary: "A heading skips a level.",
  details:
    "Screen readers and tables of contents nest sections by level. A page may start at any level, and a heading inside a quote, list or component, or after an include, passes.",
  fix: "Make the heading one level deeper than the one above.",
  example: { files: { "README.md": "# Kettle\n\n### Descaling\n\nUse vinegar.\n" } },
  *checkPage({ path, headings }, { corpus }) {
    if (isHistory(path) || isOldVersion(path)) return;
    for (const [at, { depth, text, line, form }] of headings.entries()) {
      const above = headings[at - 1];
      if (!above || form !== "plain" || depth <= above.depth + 1) continue;
      if (
        corpus
          .includesOf(path)
          .some(
            (include) =>
              include.line > above.line &&
              include.line < line &&
              !include.isInCode &&
              include.codeLanguage === undefined,
          )
      )
        continue;
      yield {
        line,
        subject: text,
        message: `The heading ${quoted(text)} is at level ${depth}, under one at level ${above.depth}.`,
      };
    }
  },
};
