import { quoted, suggesting } from "../../checks/rule.js";
import { describedFunctions } from "../doc-parameters.js";
import type { Rule } from "../rule.js";

/** A body that reads arguments which the signature does not name. */
const READS_MORE = /\barguments\b|\bfunc_get_args?\b/;
const ARTICLE = /^(An?|[Tt]he)$/;
/** A decorator may give the function another signature. */
const WRAPPED =
  /@(?!(abc\.)?(static|class|abstract)method|(typing\.)?(override|final)|(contextlib\.)?\w*contextmanager)/;

export const commentParameter: Rule = {
  id: "comment-parameter",
  domain: "comments",
  severity: "medium",
  tier: "wrong",
  effort: "small",
  summary: "A doc comment describes a parameter that the function does not have.",
  fix: "Give the entry the parameter's name, or delete it.",
  *checkModule(module) {
    for (const { member, parameters, entries } of describedFunctions(module)) {
      const names = parameters.map(({ name }) => name);
      const body = module.code.slice(member.line - 1, member.endLine).join("\n");
      if (entries.length === 0 || names.includes("") || READS_MORE.test(body)) continue;
      if (module.family === "python" && WRAPPED.test(member.prefix)) continue;
      // Where calls may pass more than is declared, an empty list is often a stub for others to override.
      if (module.family === "javascript" && names.length === 0) continue;
      const isKnown = (name: string, among: string[]): boolean => among.some((other) => bare(other) === bare(name));
      const documented = entries.map(({ name }) => name);
      // The keys of an options object are listed like parameters, and a tag may have no name at all.
      const isKey = (name: string): boolean => module.family === "javascript" && body.includes(`.${bare(name)}`);
      const strays = entries.filter(({ name }) => !isKnown(name, names) && !isKey(name) && !ARTICLE.test(name));
      const left = names.filter((name) => !isKnown(name, [...documented, "self", "cls", "this"]));
      const [stray] = strays;
      if (!stray) continue;
      const wrong = [...new Set(strays.map(({ name }) => name.replace(/[.[].*/, "")))];
      const heir = wrong.length === 1 && left.length === 1 ? left[0] : undefined;
      const shown = member.name === "__init__" ? (member.parent?.name ?? member.name) : member.name;
      yield {
        line: stray.line,
        subject: [member.parent?.name, member.name].join("."),
        names: wrong,
        message: `The comment describes ${wrong.map(quoted).join(", ")}, but ${quoted(shown)} has no such parameter.${suggesting(heir)}`,
        cites: [stray.line, member.line].map((line) => ({ path: module.path, line })),
        replacement: heir && strays.length === 1 ? { from: stray.name, to: heir } : undefined,
      };
    }
  },
};

/** `options.limit` is part of `options`, `_unused` is `unused`, and `@class` is `class`. */
function bare(name: string): string {
  return name.replace(/[.[].*|^[_$@]+|_$|\$/g, "");
}
