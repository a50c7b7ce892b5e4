import { quoted } from "../../checks/rule.js";
import type { Member, Module } from "../../code/facts/module.js";
import { squash } from "../../common/text.js";
import type { Report, Rule } from "../rule.js";

/** A name that no sentence would start with: it has a hump, as in `readAll` or `HTTPServer`. */
const OPENING_NAME = /^(?:An? |The )?([A-Za-z]\w*(?:[a-z][A-Z]|[A-Z]{2}[a-z]{2})\w*|[A-Z]{5,})(?= [a-z])/;

export const commentMisplaced: Rule = {
  id: "comment-misplaced",
  domain: "comments",
  severity: "low",
  tier: "wrong",
  effort: "small",
  summary:
    "A doc comment belongs to another declaration: in Go it opens with another name, elsewhere a second doc comment follows it.",
  fix: "Describe the declaration below it, or move the comment to its own.",
  async *checkAll(project) {
    for (const module of project.modules.values()) {
      if (module.family === "go") yield* misnamed(module, await project.words());
      else if (/^(java|javascript|php)$/.test(module.family)) yield* stranded(module);
    }
  },
};

function* misnamed({ path, members, comments, code }: Module, words: Map<string, number>): Generator<Report> {
  const report = (line: number, at: number, written: string, name: string, isRename: boolean): Report => ({
    ...{ path, line, subject: name, names: [written] },
    message: `The comment on ${quoted(name)} speaks of ${quoted(written)}.`,
    cites: [line, at].map((cited) => ({ path, line: cited })),
    replacement: isRename ? { from: written, to: name } : undefined,
  });
  const row = code.findIndex((line) => line.startsWith("package "));
  const name = code[row]?.slice("package ".length).trim() ?? "main";
  const head = comments.find(({ line, lines }) => line + lines.length === row + 1);
  const written = /^Package ([a-z]\w*) \w+s\b/.exec(head?.lines[0] ?? "")?.[1];
  if (head && written && name !== "main" && squash(written) !== squash(name))
    yield report(head.line, row + 1, written, name, true);

  for (const member of members) {
    const { comment, role, parent, line } = member;
    if (!comment || parent || (role !== "function" && role !== "type")) continue;
    const opening = OPENING_NAME.exec(comment.lines[0] ?? "")?.[1];
    if (opening === undefined || squash(opening) === squash(member.name) || /^(TODO|FIXME|NOTE)/.test(opening))
      continue;
    if (comment.lines.some((text) => text.split(/\W+/).includes(member.name))) continue;
    // Code spells a product, such as GitHub, in lower case.
    if (words.has(opening.toLowerCase()) || isSubjectMatter(opening, member, comment.lines[0] ?? "")) continue;
    yield report(comment.line, line, opening, member.name, !members.some((other) => other.name === opening));
  }
}

/** A sentence may also open with a noun, or with a type that the declaration uses. */
function isSubjectMatter(opening: string, { name, prefix, suffix, role }: Member, sentence: string): boolean {
  if (role === "function" && `${prefix} ${suffix}`.split(/\W+/).includes(opening)) return true;
  const isDefinition = new RegExp(`^${opening} (is|[a-z]+s)\\b`).test(sentence);
  return !isDefinition && (squash(name).includes(squash(opening)) || !/^\w+ (for|to|of|that) /.test(sentence));
}

function* stranded({ path, members, comments }: Module): Generator<Report> {
  const byEnd = new Map(comments.map((comment) => [comment.line + comment.lines.length, comment]));
  for (const { comment, name, line } of members) {
    const above = comment?.isDoc ? byEnd.get(comment.line) : undefined;
    const text = above?.isDoc ? above.lines.join("\n") : "";
    if (!above || !/^\s*@(param|returns?)\b/m.test(text)) continue;
    if (/@(callback|typedef|overload|event|name|method|function|template)\b/.test(text)) continue;
    yield {
      ...{ path, line: above.line, subject: name },
      message: `This doc comment describes a function, but what follows is the doc comment of ${quoted(name)}.`,
      cites: [above.line + 1, line].map((cited) => ({ path, line: cited })),
    };
  }
}
