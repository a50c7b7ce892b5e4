import { quoted } from "../../checks/rule.js";
import type { Rule } from "../rule.js";

const LOOSE = /^[^./][^/]*\.(md|txt|sh|sql|csv|log|png|jpe?g|gif|pdf|zip|ipynb|patch|diff|xlsx?|docx?)$/i;
/** Hosts, tools and readers look for these at the top. */
const AT_HOME =
  /^(readme|licen[cs]e|copying|notice|change|history|news|release|contribut|code.of.conduct|security|support|govern|maintainers|authors|upgrad|migrat|roadmap|install|architecture|develop|agents|claude|gemini|llms|cmakelists|build|logo|third.party)|requirements|constraints/i;
const MIN_FILES = 12;

export const clutteredRoot: Rule = {
  id: "cluttered-root",
  domain: "structure",
  severity: "low",
  tier: "note",
  effort: "small",
  summary: "Twelve or more loose notes, scripts and data files lie at the top of the repository.",
  fix: "Move them into folders such as `docs` and `scripts`, or delete them.",
  *checkAll({ files }) {
    const loose = files.filter((file) => LOOSE.test(file) && !AT_HOME.test(file));
    if (loose.length < MIN_FILES) return;
    const message = `${loose.length} loose files lie at the top of the repository, such as ${loose.slice(0, 4).map(quoted).join(", ")}.`;
    yield { path: loose[0] as string, line: 1, subject: "", message };
  },
};
