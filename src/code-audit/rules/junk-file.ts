import { quoted } from "../../checks/rule.js";
import { groupBy } from "../../common/collections.js";
import { isExhibit } from "../file-roles.js";
import type { Rule } from "../rule.js";

/** No test has a use for these. */
const BY_THE_SYSTEM = /(^|\/)(\.DS_Store|Thumbs\.db|ehthumbs\.db|[Dd]esktop\.ini|\._[^/]+|[^/]+:Zone\.Identifier)$/;
const KINDS: [string, RegExp][] = [
  [
    "an editor or a merge",
    /(^|\/)(\.[^/]+\.sw[op]|#[^/]+#|[^/]+~|[^/]+\.\w+\.(orig|rej|bak)|[^/]+\.(suo|csproj\.user))$|\.idea\/workspace\.xml$/,
  ],
  [
    "a program that ran here",
    /(^|\/)((npm-debug|yarn-error|yarn-debug|pnpm-debug|lerna-debug|debug|hs_err_pid\d+)\.log|nohup\.out|\.coverage|\.eslintcache|[^/]+\.(tsbuildinfo|stackdump))$|^(?!.*__pycache__).*\.pyc$/,
  ],
];

export const junkFile: Rule = {
  id: "junk-file",
  domain: "structure",
  severity: "low",
  tier: "list",
  effort: "small",
  summary: "A leftover of an operating system, an editor, a merge or a run is committed.",
  fix: "Remove it with `git rm`, and add its name to `.gitignore`.",
  *checkAll(project) {
    const makerOf = (file: string): string | undefined =>
      BY_THE_SYSTEM.test(file)
        ? "an operating system"
        : KINDS.find(([, name]) => name.test(file) && !isExhibit(file))?.[0];
    for (const [maker, [path = "", ...others]] of groupBy(project.committed(), makerOf)) {
      if (maker === undefined) continue;
      const rest =
        others.slice(0, 5).map(quoted).join(", ") + (others.length > 5 ? ` and ${others.length - 5} more` : "");
      const message = `This file was left by ${maker}.${rest && ` The same goes for ${rest}.`}`;
      yield { path, line: 1, subject: maker, message };
    }
  },
};
