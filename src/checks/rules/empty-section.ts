import { groupBy } from "../../common/collections.js";
import { stringAt } from "../../docs/data.js";
import { indexAtLine } from "../../docs/lines.js";
import type { Heading, Page } from "../../docs/markdown/page.js";
import { isPrompt } from "../../docs/pages.js";
import { isOfAnotherTime } from "../audience.js";
import { type Context, quoted, type Rule } from "../rule.js";

const FILLED_BY_A_TOOL = /^\s*(@\w|(cmdrun|toc)\b)|\b(BEGIN|START)\b|[:-](begin|start)\b/;
/** A few words that name a topic. A longer heading, or one with a value, a sign or a full stop, says something by itself. */
const TOPIC = /^(?!.*(: |：|🚧|\(WIP\)|\d{4}|[.!:。]$))(?=[^(].{0,39}$)(\S+ ?){1,4}$/;
const MAX_ON_A_PAGE = 4;
const MAX_OF_A_NAME = 2;

export const emptySection: Rule = {
  id: "empty-section",
  category: "content",
  severity: "low",
  tier: "note",
  level: "quick",
  summary: "A heading has nothing under it.",
  details:
    "A subheading, an include or a component counts as content. Headings that say something by themselves pass, as do signatures stacked over one description, outlines, a form's heading that is often left empty, templates, plans and changelogs.",
  fix: "Write the section, or remove its heading.",
  *checkAll(context) {
    const empty = context.corpus.files.flatMap((path) => {
      const page = context.corpus.page(path);
      return page ? emptyHeadings(page, context).map(({ text, line }) => ({ path, line, text })) : [];
    });
    const [byPage, byName] = [groupBy(empty, ({ path }) => path), groupBy(empty, ({ text }) => text.toLowerCase())];
    const due = new Set(context.pages.map(({ path }) => path));
    for (const { path, line, text } of empty) {
      const isOutline = (byPage.get(path)?.length ?? 0) > MAX_ON_A_PAGE;
      const isOfAForm = (byName.get(text.toLowerCase())?.length ?? 0) > MAX_OF_A_NAME;
      if (due.has(path) && !isOutline && !isOfAForm && TOPIC.test(text))
        yield { path, line, subject: text, message: `The section ${quoted(text)} is empty.` };
    }
  },
};

function emptyHeadings(
  { path, headings, links, elements, spans, comments }: Page,
  { corpus, tree }: Context,
): Heading[] {
  const bare = [...headings.entries()].filter(
    ([at, { hasBody, form, depth }]) => !hasBody && form === "plain" && depth >= (headings[at + 1]?.depth ?? 0),
  );
  if (bare.length === 0 || headings.length < 2) return [];
  if (isOfAnotherTime(path) || isPrompt(path) || /template|bench|demo/i.test(path)) return [];
  // sphinx-apidoc writes headings that only lead to the next.
  if (elements.some(({ name }) => name === "automodule")) return [];
  const linesOf = (items: { line: number }[]): Set<number> => new Set(items.map(({ line }) => line));
  const [rich, coded] = [linesOf([...links, ...elements.filter(({ name }) => name !== "a")]), linesOf(spans)];
  const isSignature = ({ line, text }: Heading): boolean =>
    coded.has(line) || /\w\(|^-|\w[._]\w|^\w+[a-z][A-Z]\w+$/.test(text);
  const fillers = [...corpus.includesOf(path), ...comments.filter(({ text }) => FILLED_BY_A_TOOL.test(text))];
  const filled = new Set(fillers.map(({ line }) => indexAtLine(headings, line)));
  const title = stringAt(tree.frontMatter(path).data, "title");
  return bare.flatMap(([at, heading]) => {
    const { text, depth, line } = heading;
    const next = headings[at + 1];
    const isTitle = at === 0 && (depth === 1 || (title === undefined ? line === 1 : text.includes(title)));
    const isStacked = isSignature(heading) && (text.includes("(") || (next?.depth === depth && isSignature(next)));
    // The page that includes a partial may go on where it ends.
    const goesOn = next ? next.text.startsWith(":::") : corpus.isPartial(path);
    return goesOn || isTitle || isStacked || filled.has(at) || rich.has(line) ? [] : heading;
  });
}
