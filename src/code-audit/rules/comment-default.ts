import { quoted } from "../../checks/rule.js";
import { agree, readValue } from "../../names/values.js";
import { describedFunctions } from "../doc-parameters.js";
import type { Report, Rule } from "../rule.js";

const LITERAL = String.raw`(?:"[^"\n]+"|'[^'\n]+'|-?\d[\d_]*(?:\.\d+)?|[Tt]rue|[Ff]alse)`;
/** The value must end its clause: "defaults to 2 per core" and "default 5 if …" state no one value. */
const STATED = new RegExp(
  String.raw`(?:\b[Dd]efaults?(?: value)?(?: is| to|:| ?=)?|@default(?:Value)?|\[\w+ ?=) ?\x60{0,2}(${LITERAL})\x60{0,2}(?=\s*$|[)\]]|\.(?:\s|$))`,
);
const INITIAL = new RegExp(String.raw`^[^=(){}\n]{0,80}= ?(${LITERAL})\s*[;,]?\s*$`);
/** These often stand for "not given", with the real default worked out later. */
const UNSET = /^(0|-1)$/;

export const commentDefault: Rule = {
  id: "comment-default",
  domain: "comments",
  severity: "medium",
  tier: "wrong",
  effort: "small",
  summary: "A doc comment gives another default than the code.",
  fix: "Correct the comment, or the code if the comment is what was meant.",
  *checkModule(module) {
    function* compare(
      name: string,
      value: string,
      said: { line: number; lines: string[] },
      at: number,
    ): Generator<Omit<Report, "path">> {
      const claims = said.lines.flatMap(
        (text, row) =>
          STATED.exec(text)
            ?.slice(1)
            .map((stated) => ({ stated, row })) ?? [],
      );
      const [claim] = claims;
      if (!claim || claims.length > 1 || UNSET.test(value) || !new RegExp(`^${LITERAL}$`).test(value)) return;
      const [stated, actual] = [readValue(claim.stated, false), readValue(value, false)];
      if (!stated || !actual || agree(stated, actual) !== false) return;
      const row = module.lines.slice(said.line - 1).findIndex((text) => text.includes(said.lines[claim.row] as string));
      const line = said.line + Math.max(row, 0);
      yield {
        line,
        subject: name,
        names: [name],
        message: `The comment gives ${quoted(claim.stated)} as the default of ${quoted(name)}, but the code has ${quoted(value)}.`,
        cites: [line, at].map((cited) => ({ path: module.path, line: cited })),
        replacement: { from: claim.stated, to: value },
      };
    }
    for (const { member, parameters, entries } of describedFunctions(module)) {
      for (const entry of entries) {
        const value = parameters.find(({ name }) => name === entry.name)?.value;
        if (value !== undefined) yield* compare(entry.name, value, entry, member.line);
      }
    }
    for (const { role, name, suffix, comment, line } of module.members) {
      const value = role === "field" || role === "constant" ? INITIAL.exec(suffix)?.[1] : undefined;
      if (comment && value !== undefined) yield* compare(name, value, comment, line);
    }
  },
};
