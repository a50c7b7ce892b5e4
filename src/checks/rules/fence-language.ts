import { isHistory, isOldVersion, isPaperwork } from "../../docs/pages.js";
import { isTranslation } from "../audience.js";
import { alsoAt, type Rule } from "../rule.js";

export const fenceLanguage: Rule = {
  id: "fence-language",
  category: "content",
  severity: "low",
  tier: "note",
  level: "deep",
  summary: "A code fence names no language.",
  details:
    "Without a language a block is not highlighted, and neither tools nor readers can tell a command from its output. A page is reported once, at its first such fence. Changelogs, blog posts and translations pass.",
  fix: "Name the language, or `text` for output.",
  *checkPage({ path, code }, { tree }) {
    if (isHistory(path) || isOldVersion(path) || isPaperwork(path) || isTranslation(path, tree)) return;
    const [first, ...others] = code.filter(({ info, text }) => info === "" && text.trim() !== "");
    if (first) yield { line: first.line, subject: "", message: `The code fence names no language.${alsoAt(others)}` };
  },
};
