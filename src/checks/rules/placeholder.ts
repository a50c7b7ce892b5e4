import { lineInBlock } from "../../docs/markdown/parse.js";
import { isHistory } from "../../docs/pages.js";
import { quoted, type Rule } from "../rule.js";

const MARKERS = [
  // As a label, not as a noun in a sentence: "a TODO list" is finished text.
  /(?<=^\W*|[.!?:] +|[([])(TODO|FIXME)\b(?! +(list|app|item|comment|marker|note|file)s?\b|\.\w|[/-]\w)|\b(TODO|FIXME)(?=:|\(\w+\))/m,
  /(?<!["“'/\w])TBD\b(?!["”'/])/,
  /(?<!["“'])\blorem ipsum dolor\b|^lorem ipsum\W*$/i,
  /^\W*(coming soon|to be (written|documented|done|added)|under construction|xxx+)\W*$/i,
  /\[(insert|add|your) [^[\]]{1,40} here\]/i,
];

export const placeholder: Rule = {
  id: "placeholder",
  category: "content",
  severity: "medium",
  level: "quick",
  summary: "Unfinished text shows on a page.",
  details:
    "It finds `TODO`, `FIXME`, `TBD`, filler Latin, `[insert … here]`, and a paragraph that only says that text is coming. Code, comments, templates and lists of open tasks pass.",
  fix: "Write the text, or move the note into a comment.",
  example: { files: { "README.md": "# Kettle\n\nTODO: describe the safety switch.\n" } },
  *checkPage({ path, blocks }, { tree }) {
    if (
      isHistory(path) ||
      /template|todo|roadmap/i.test(path) ||
      !/todo|fixme|tbd|lorem|soon|to be |construction|xxx| here\]/i.test(tree.text(path))
    )
      return;
    for (const block of blocks) {
      // A heading "TODO" opens a list that is meant to be there, and a cell "Coming soon" states a fact.
      const isMeant =
        block.kind === "heading"
          ? /^\W*TODO\W*$/.test(block.plain)
          : block.kind === "cell" && /soon/i.test(block.plain);
      const match = isMeant ? undefined : MARKERS.map((marker) => marker.exec(block.plain)).find(Boolean);
      if (!match) continue;
      const text = block.text.slice(match.index).split("\n")[0] ?? "";
      yield {
        line: lineInBlock(block, match.index),
        subject: match[0].trim(),
        message: `Unfinished text: ${quoted(text.slice(0, 80))}.`,
      };
    }
  },
};
