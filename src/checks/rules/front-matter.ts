import { isPrompt, isTemplate } from "../../docs/pages.js";
import type { Rule } from "../rule.js";

export const frontMatter: Rule = {
  id: "front-matter",
  category: "content",
  severity: "high",
  tier: "wrong",
  level: "quick",
  summary: "A page's front matter does not parse.",
  details:
    "YAML and TOML front matter must be closed, parse, and, where the generator minds, name each key once. Most generators stop on it, or lose the page's title and route.",
  fix: "Mend the syntax. Put a value that has a colon in quotes.",
  *checkPage({ path }, { corpus, tree }) {
    const { problem } = tree.frontMatter(path);
    // Agents read theirs loosely. GitHub does read the front matter of an issue template.
    const isFilledIn =
      (isTemplate(path) || isPrompt(path)) && !/issue_template/i.test(path) && !corpus.siteOf(path)?.config;
    const mayRepeatKeys = /^(Jekyll|MkDocs|Zensical|Sphinx)$/.test(corpus.siteOf(path)?.generator ?? "");
    if (problem && !isFilledIn && !(mayRepeatKeys && problem.message === "duplicated mapping key"))
      yield { line: problem.line, subject: "", message: `The front matter is broken: ${problem.message}.` };
  },
};
