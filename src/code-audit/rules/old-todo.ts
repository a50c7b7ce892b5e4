import { alsoAt } from "../../checks/rule.js";
import { git } from "../../repos/git.js";
import { yearBefore } from "../churn.js";
import type { Rule } from "../rule.js";

const MARK = /^\W*(TODO|FIXME|XXX|HACK)\b/;
/** One that names an issue is tracked there. */
const TRACKED = /#\d|https?:|\b[A-Z]{2,}-\d+/;

export const oldTodo: Rule = {
  id: "old-todo",
  domain: "comments",
  severity: "low",
  tier: "note",
  effort: "medium",
  summary: "A TODO that names no issue has stood unchanged for a year.",
  fix: "Do it, move it to the issue tracker, or delete it.",
  async *checkAll(project) {
    const history = await project.fullHistory();
    const then = history.commits.find(({ time }) => time <= yearBefore(history));
    if (!then) return;
    const search = [
      "grep",
      "-I",
      "-z",
      "--no-color",
      "--no-line-number",
      "--no-column",
      "--no-textconv",
      "-F",
      "-e",
      "TODO",
      "-e",
      "FIXME",
      "-e",
      "XXX",
      "-e",
      "HACK",
    ];
    const found = await git(project.root, [...search, then.sha, "--", "."], {
      signal: project.signal,
      okExitCodes: [1],
    });
    const old = new Set(
      found.split("\n").map((hit) =>
        hit
          .slice(then.sha.length + 1)
          .replace(/\0\s*/, "\0")
          .trimEnd(),
      ),
    );
    for (const { path, comments, lines } of project.modules.values()) {
      const [first, ...others] = comments
        .filter((comment) => !comment.lines.some((text) => TRACKED.test(text)))
        .flatMap((comment) =>
          comment.lines.flatMap((text, row) => (MARK.test(text) ? { line: comment.line + row } : [])),
        )
        .filter(({ line }) => old.has(`${path}\0${lines[line - 1]?.trim()}`));
      if (!first) continue;
      const place = { path, line: first.line };
      yield { ...place, subject: "", message: `This TODO is over a year old.${alsoAt(others)}`, cites: [place] };
    }
  },
};
