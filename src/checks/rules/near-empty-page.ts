import { plural } from "../../common/text.js";
import { isAgentNote, isHistory, isOldVersion, isPaperwork } from "../../docs/pages.js";
import { nameOf } from "../../docs/tree.js";
import type { Rule } from "../rule.js";
import { wordsOf } from "../similarity.js";

const MIN_WORDS = 10;
const ONLY_DESCRIBES =
  /^(title|description|sidebar\w*|linkTitle|weight|icon|tags|keywords|date|id|slug|draft|authors?)$/;

export const nearEmptyPage: Rule = {
  id: "near-empty-page",
  category: "lifecycle",
  severity: "low",
  tier: "note",
  level: "deep",
  summary: "A page has next to nothing on it.",
  details: `It has fewer than ${MIN_WORDS} words beside its headings, and no code, link, image, component or include. Index pages, partials and pages that their front matter fills pass.`,
  fix: "Write the page, merge it into another, or delete it.",
  *checkPage({ path, blocks, code, links, elements }, { corpus, tree }) {
    if (code.length + links.length + elements.length > 0) return;
    const text = blocks.map((block) => (block.kind === "heading" ? "" : block.text)).join("\n");
    const words = wordsOf(text).length;
    if (words >= MIN_WORDS || /\{|^:::/m.test(text) || /^(_?index|readme|404|tags|summary)\./i.test(nameOf(path)))
      return;
    if (
      [isAgentNote, isHistory, isOldVersion, isPaperwork].some((is) => is(path)) ||
      /(^|\/)\.|^examples\/|template|snippet/i.test(path)
    )
      return;
    if (corpus.isPartial(path) || corpus.includesOf(path).length > 0 || /^(import|export) /m.test(tree.text(path)))
      return;
    if (!Object.keys(tree.frontMatter(path).data).every((key) => ONLY_DESCRIBES.test(key))) return;
    yield {
      line: 1,
      subject: "",
      message: `The page has ${plural(words, "word")} of text. Write it, merge it or delete it.`,
    };
  },
};
