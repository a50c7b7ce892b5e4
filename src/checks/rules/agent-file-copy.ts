import { folderOf, join, nameOf } from "../../docs/tree.js";
import type { Rule } from "../rule.js";
import { sharedCount, shinglesOf, wordsOf } from "../similarity.js";

export const agentFileCopy: Rule = {
  id: "agent-file-copy",
  category: "content",
  severity: "low",
  tier: "note",
  level: "quick",
  summary: "A CLAUDE.md or GEMINI.md repeats AGENTS.md.",
  details:
    "Copies drift apart. It reports a file when half of it is in the AGENTS.md beside it, or half of AGENTS.md is in it. A symlink passes.",
  fix: "Replace the repeated text with the line `@AGENTS.md`.",
  *checkPage({ path }, { tree, repo }) {
    if (!/^(CLAUDE|GEMINI)\.md$/.test(nameOf(path))) return;
    const original = join(folderOf(path).replace(/(^|\/)\.(claude|gemini)$/, ""), "AGENTS.md");
    if (!tree.has(original) || tree.isSymlink(path) || tree.isSymlink(original)) return;
    // An import works in this file alone, so it cannot be shared.
    if (/(^|\s)@[\w./-]+\.md\b/.test(tree.text(path)) && tree.text(path).length < 500) return;
    const [own, theirs] = [shinglesOf(wordsOf(tree.text(path))), shinglesOf(wordsOf(tree.text(original)))];
    const shared = sharedCount(own, theirs);
    if (shared < 8 || shared * 2 < Math.min(own.length, theirs.length)) return;
    const evidence = [{ repo: repo.name, path: original, line: 1, quote: "" }];
    yield {
      line: 1,
      subject: "",
      cause: original,
      evidence,
      message: "The file repeats `AGENTS.md`. Import that with `@AGENTS.md` instead.",
    };
  },
};
