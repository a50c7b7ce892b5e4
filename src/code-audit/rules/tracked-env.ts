import { quoted } from "../../checks/rule.js";
import { isExhibit } from "../file-roles.js";
import { isPlaceholder } from "../placeholders.js";
import type { Rule } from "../rule.js";

const ENV_FILE = /(^|\/)\.env(\.(local|prod|production|staging|dev|development)(\.local)?)?$/;
const SECRET =
  /^\s*(?:export )?(\w*(?:SECRET|TOKEN|PASSWORD|PASSWD|PASS|_KEY|APIKEY)(?:_KEY|_BASE)?)\s*=\s*["']?([^\s"'#]{6,})/i;
const URL_WITH_PASSWORD = /^\s*(?:export )?(\w+)\s*=\s*["']?\w[\w+]*:\/\/[^\s:/]*:([^\s@]{6,})@(?!localhost|127\.)/;
/** Bundlers give these to every visitor. */
const PUBLIC = /PUBLIC|PUBLISHABLE|^(VITE|REACT_APP)_/;

export const trackedEnv: Rule = {
  id: "tracked-env",
  domain: "structure",
  severity: "high",
  tier: "wrong",
  effort: "small",
  summary: "A committed `.env` holds credentials, not just defaults.",
  fix: "Replace the credentials, remove the file with `git rm --cached`, and commit a `.env.example` without values.",
  *checkAll(project) {
    for (const path of project.committed().filter((file) => ENV_FILE.test(file) && !isExhibit(file))) {
      const secrets = project
        .text(path)
        .split("\n")
        .flatMap((text, row) => {
          const [, name, value = ""] = SECRET.exec(text) ?? URL_WITH_PASSWORD.exec(text) ?? [];
          return name === undefined || PUBLIC.test(name) || isPlaceholder(value) ? [] : { name, line: row + 1 };
        });
      const names = secrets.map(({ name }) => name);
      if (secrets[0])
        yield {
          path,
          line: secrets[0].line,
          subject: "",
          names,
          message: `This committed file sets ${names.map(quoted).join(", ")}.`,
        };
    }
  },
};
