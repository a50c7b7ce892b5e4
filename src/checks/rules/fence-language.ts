import { isHistory, isOldVersion, isPaperwork } from "../../docs/pages.js";
import type { Rule } from "../rule.js";

export const fenceLanguage: Rule = {
  id: "fence-language",
  category: "content",
  severity: "low",
  level: "deep",
  summary: "A code fence names no language.",
  details:
    "Without a language a block is not highlighted, and neither tools nor readers can tell a command from its output. Changelogs and blog posts pass.",
  fix: "Name the language, or `text` for output.",
  example: { files: { "README.md": "# Kettle\n\n```\nkettle boil\n```\n" } },
  *checkPage({ path, code }) {
    if (isHistory(path) || isOldVersion(path) || isPaperwork(path)) return;
    for (const { info, text, line } of code)
      if (info === "" && text.trim() !== "")
        yield { line, subject: text.trim().split("\n")[0] ?? "", message: "The code fence names no language." };
  },
};
