import { stringAt } from "../../docs/data.js";
import type { Heading, Page } from "../../docs/markdown/page.js";
import { isHistory } from "../../docs/pages.js";
import { quoted, type Rule } from "../rule.js";

const FILLED_BY_A_TOOL = /^\s*(@\w|(cmdrun|toc)\b)|\b(BEGIN|START)\b|[:-](begin|start)\b/;

export const emptySection: Rule = {
  id: "empty-section",
  category: "content",
  severity: "low",
  level: "quick",
  summary: "A heading has nothing under it.",
  details:
    "A subheading, an include or a component counts as content; a comment does not, unless it marks where a tool puts text. Headings that are a sentence or hold a link or component pass, as do signatures stacked over one description, templates and changelogs.",
  fix: "Write the section, or remove its heading.",
  example: { files: { "README.md": "# Kettle\n\n## Descaling\n\n## Warranty\n\nTwo years.\n" } },
  *checkPage(page, { corpus, tree }) {
    if (isHistory(page.path) || /template/i.test(page.path) || page.headings.length < 2) return;
    for (const [at, heading] of page.headings.entries()) {
      const next = page.headings[at + 1];
      if (
        heading.hasBody ||
        heading.form !== "plain" ||
        (next && next.depth > heading.depth) ||
        standsAlone(page, heading, next)
      )
        continue;
      // The page that includes a partial may go on where it ends.
      if (!next && corpus.isPartial(page.path)) continue;
      const end = next?.line ?? Number.POSITIVE_INFINITY;
      const filled = [
        ...corpus.includesOf(page.path),
        ...page.comments.filter(({ text }) => FILLED_BY_A_TOOL.test(text)),
      ];
      if (filled.some(({ line }) => line > heading.line && line < end)) continue;
      const title = stringAt(tree.frontMatter(page.path).data, "title");
      if (at === 0 && (heading.depth === 1 || (title && heading.text.includes(title)))) continue;
      yield { line: heading.line, subject: heading.text, message: `The section ${quoted(heading.text)} is empty.` };
    }
  },
};

function standsAlone(page: Page, heading: Heading, next: Heading | undefined): boolean {
  const isCode = ({ line, text }: Heading): boolean =>
    /\w\(|^-|\w[._]\w/.test(text) || page.spans.some((span) => span.line === line);

  const isStacked = next?.depth === heading.depth && isCode(heading) && isCode(next);
  return (
    isStacked ||
    /^$|[.!]$/.test(heading.text.trim()) ||
    [...page.links, ...page.elements.filter(({ name }) => name !== "a")].some(({ line }) => line === heading.line)
  );
}
