import { isHistory, isOldVersion, isPaperwork } from "../../docs/pages.js";
import type { Rule } from "../rule.js";

const MAX_LISTED = 8;

export const fenceLanguage: Rule = {
  id: "fence-language",
  category: "content",
  severity: "low",
  level: "deep",
  summary: "A code fence names no language.",
  details:
    "Without a language a block is not highlighted, and neither tools nor readers can tell a command from its output. A page is reported once, at its first such fence. Changelogs and blog posts pass.",
  fix: "Name the language, or `text` for output.",
  example: { files: { "README.md": "# Kettle\n\n```\nkettle boil\n```\n" } },
  *checkPage({ path, code }) {
    if (isHistory(path) || isOldVersion(path) || isPaperwork(path)) return;
    const [first, ...others] = code.filter(({ info, text }) => info === "" && text.trim() !== "");
    const more =
      others.length > 0
        ? `, nor ${others.length > 1 ? "do those on lines" : "does that on line"} ${others
            .slice(0, MAX_LISTED)
            .map(({ line }) => line)
            .join(", ")}`
        : "";
    const rest = others.length > MAX_LISTED ? ` and ${others.length - MAX_LISTED} more` : "";
    if (first) yield { line: first.line, subject: "", message: `The code fence names no language${more}${rest}.` };
  },
};
