import { indexAtLine } from "../../docs/lines.js";
import type { Block } from "../../docs/markdown/page.js";
import { lineInBlock } from "../../docs/markdown/parse.js";
import { isAgentNote, isHistory, isOldVersion, isPrompt } from "../../docs/pages.js";
import { isOfAnotherTime } from "../audience.js";
import { quoted, type Rule } from "../rule.js";

// ¤ stands for inline code.
const MARKERS = [
  // As a label, not as a noun in a sentence: "a TODO list" is finished text.
  /(?<=^[^\w¤]{0,9}|[.!?:] {1,3}|[([])(TODO|FIXME)\b(?! +(list|app|item|comment|marker|note|file)s?\b|,|\.\w|[/-]\w)|\b(TODO|FIXME)(?=:|\(\w+\))/m,
  // In the midst of a sentence, or as an aside, it only says that something is undecided.
  /^[^\w¤]*TBD(?=:)|(?<!['/\w(])TBD(?=[.!\]]?$)/m,
  /(?<!')\blorem ipsum dolor\b|^lorem ipsum[^\w¤]*$/i,
  /^[^\w¤]*(coming soon|to be (written|documented|done|added)|under construction)[^\w¤]*$/i,
  /^xxx+$/i,
  /\[(insert|add|your) (?!.*favou?rite)[^[\]]{1,40} here\]/i,
];

/** A quick test that spares most pages and blocks the patterns above. */
const HINT = /TODO|FIXME|TBD|orem [iI]|oming [sS]|[Tt]o be |onstruction|XXX|xxx| [hH]ere\]/;

export const placeholder: Rule = {
  id: "placeholder",
  category: "content",
  severity: "medium",
  tier: "feature",
  level: "quick",
  summary: "Unfinished text shows on a page.",
  details:
    "It finds `TODO`, `FIXME`, `TBD`, filler Latin, `[insert … here]`, and a paragraph that only says that text is coming. Code, quotations, comments, templates, demonstrations, lists of open tasks and open dates in a schedule pass.",
  fix: "Write the text, or move the note into a comment.",
  *checkPage({ path, blocks }, { tree }) {
    if (
      !HINT.test(tree.text(path)) ||
      isHistory(path) ||
      isOldVersion(path) ||
      isPrompt(path) ||
      isAgentNote(path) ||
      /template|todo|roadmap/i.test(path)
    )
      return;
    const hinted = blocks.filter(({ plain }) => HINT.test(plain));
    if (hinted.length === 0) return;
    const datedRows = new Set(
      blocks.filter(({ kind, plain }) => kind === "cell" && /\b20\d\d\b/.test(plain)).map(({ line }) => line),
    );
    const hasMuchFiller = hinted.filter(({ plain }) => /lorem ipsum/i.test(plain)).length > 2;
    let lastOpenRow = -2;
    for (const block of hinted) {
      const { kind, plain, text } = block;
      const match = MARKERS.map((marker) => marker.exec(plain)).find(Boolean);
      if (!match || isQuoted(plain, match.index)) continue;
      // Such a heading is the title of a list of things to come.
      if (kind === "heading" && /^\W*(TODO|coming soon)(?!: *\w)/i.test(plain)) continue;
      // With more text after it, it is a notice and not a gap.
      if (/soon/i.test(match[0]) && blocks[indexAtLine(blocks, block.line) + 1]?.kind === "paragraph") continue;
      const around = `${blocks[indexAtLine(blocks, block.line - 1)]?.plain} ${plain.replace(match[0], "")}`;
      if (/^(TODO|FIXME)/.test(match[0]) && /\b(comments|markers|prefixes|annotations)\b/i.test(around)) continue;
      if (/lorem/i.test(match[0]) && (hasMuchFiller || isDemonstration(path, tree.text(path), block))) continue;
      // What is yet to be decided is a fact in a plan or a schedule.
      if (
        match[0].endsWith("TBD") &&
        (isOfAnotherTime(path) || datedRows.has(block.line) || datedRows.has(block.line - 1))
      )
        continue;
      if (kind === "cell") {
        const followsAnother = block.line <= lastOpenRow + 1;
        lastOpenRow = block.line;
        if (followsAnother || /soon/i.test(plain)) continue;
      }
      const excerpt = text.slice(match.index, match.index + 80).split(/\n|(?<=^[A-Z]+)[)\]]/)[0] ?? "";
      yield {
        line: lineInBlock(block, match.index),
        subject: match[0].trim(),
        message: `Unfinished text: ${quoted(excerpt)}.`,
      };
    }
  },
};

/** Filler is meant where a page shows how text looks: in a component, a list or a quote. */
function isDemonstration(path: string, source: string, { line, heading }: Block): boolean {
  const before = source.split("\n", line).join("\n");
  return (
    /demo|test|example|sample|preview/i.test(`${path} ${heading?.text}`) ||
    !/(^|\n)lorem.*$/i.test(before) ||
    /(^|\n)(<\w|:::).*\n+.*$/.test(before)
  );
}

function isQuoted(text: string, offset: number): boolean {
  return (text.slice(0, offset).match(/["“”]/g)?.length ?? 0) % 2 === 1;
}
