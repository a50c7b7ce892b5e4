import { stringAt } from "../../docs/data.js";
import { indexAtLine } from "../../docs/lines.js";
import type { Heading } from "../../docs/markdown/page.js";
import { isHistory, isOldVersion } from "../../docs/pages.js";
import { quoted, type Rule } from "../rule.js";

const FILLED_BY_A_TOOL = /^\s*(@\w|(cmdrun|toc)\b)|\b(BEGIN|START)\b|[:-](begin|start)\b/;

export const emptySection: Rule = {
  id: "empty-section",
  category: "content",
  severity: "low",
  tier: "note",
  level: "quick",
  summary: "A heading has nothing under it.",
  details:
    "A subheading, an include or a component counts as content; a comment does not, unless it marks where a tool puts text. Headings that are a sentence or hold a link or component pass, as do signatures stacked over one description, templates and changelogs.",
  fix: "Write the section, or remove its heading.",
  *checkPage({ path, headings, links, elements, spans, comments }, { corpus, tree }) {
    if (isHistory(path) || isOldVersion(path) || /template/i.test(path) || headings.length < 2) return;
    const bare = [...headings.entries()].filter(
      ([at, { hasBody, form, depth }]) => !hasBody && form === "plain" && depth >= (headings[at + 1]?.depth ?? 0),
    );
    // sphinx-apidoc writes headings that only lead to the next.
    if (bare.length === 0 || elements.some(({ name }) => name === "automodule")) return;
    const linesOf = (items: { line: number }[]): Set<number> => new Set(items.map(({ line }) => line));
    const [rich, coded] = [linesOf([...links, ...elements.filter(({ name }) => name !== "a")]), linesOf(spans)];
    const isSignature = ({ line, text }: Heading): boolean => coded.has(line) || /\w\(|^-|\w[._]\w/.test(text);
    const fillers = [...corpus.includesOf(path), ...comments.filter(({ text }) => FILLED_BY_A_TOOL.test(text))];
    const filled = new Set(fillers.map(({ line }) => indexAtLine(headings, line)));
    const title = stringAt(tree.frontMatter(path).data, "title");
    for (const [at, heading] of bare) {
      const { text, depth, line } = heading;
      const next = headings[at + 1];
      const isTitle = at === 0 && (depth === 1 || (title === undefined ? line === 1 : text.includes(title)));
      const isStacked = next?.depth === depth && isSignature(heading) && isSignature(next);
      if (
        next?.text.startsWith(":::") ||
        isTitle ||
        isStacked ||
        filled.has(at) ||
        rich.has(line) ||
        /^$|[.!]$/.test(text.trim())
      )
        continue;
      // The page that includes a partial may go on where it ends.
      if (next || !corpus.isPartial(path))
        yield { line, subject: text, message: `The section ${quoted(text)} is empty.` };
    }
  },
};
