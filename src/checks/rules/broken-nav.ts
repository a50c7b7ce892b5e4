import { unknown } from "../../docs/sites/site.js";
import { isConvention, WHY_CONVENTION } from "../conventions.js";
import { quoted, type Rule, suggesting } from "../rule.js";

export const brokenNav: Rule = {
  id: "broken-nav",
  category: "links",
  severity: "high",
  tier: "wrong",
  level: "quick",
  summary: "An entry of the navigation has no page.",
  details: "It reads each generator's menus, sidebars and tables of contents.",
  fix: "Correct the entry, or remove it.",
  *checkAll({ corpus, incomplete }) {
    for (const { failure } of corpus.sites) if (failure) incomplete(failure);
    for (const { file: path, line, written: subject, ...entry } of corpus.sites.flatMap((site) => site.navigation)) {
      const isMisread =
        entry.target.kind === "missing" && isConvention(corpus, { file: path, kind: "entry", path: subject });
      const target = isMisread ? unknown(WHY_CONVENTION) : corpus.ifPublished(path, entry.target);
      if (target.kind === "unknown") yield { path, line, subject, message: target.why, notChecked: true };
      if (target.kind !== "missing") continue;
      const message = `The navigation entry ${quoted(subject)} has no page.${target.hint ? ` ${target.hint}` : ""}${suggesting(target.suggestion)}`;
      yield { path, line, subject, cause: subject, message };
    }
  },
};
