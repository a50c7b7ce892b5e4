import { isPagePath } from "../../docs/pages.js";
import { isExhibit } from "../file-roles.js";
import { isPlaceholder } from "../placeholders.js";
import type { Rule } from "../rule.js";
import { openScanner } from "../secret-scanner.js";

/** A key or a password that is made up for a demonstration looks like a real one. An issuer's token does not. */
const HOME_MADE = /privatekey|basicauth|connection-string/;
const DEMONSTRATION = /(^|\/)(docs?|www|website|e2e|dev|local|ci)\/|test|mock|dummy|snakeoil|localhost/i;
const FOR_TESTS = /\b(test(s|ing)?|dummy|fake)\b/i;
const LOGIN = /:\/\/[^\s:/]*:([^\s@]*)@([^\s/:?"'`]*)/;
const NO_REAL_HOST = /^[^.]*$|^127\.|^0\.|example|\.(test|local|localhost|invalid)$|[{$<%]/i;

export const committedSecret: Rule = {
  id: "committed-secret",
  domain: "security",
  severity: "critical",
  tier: "wrong",
  effort: "medium",
  summary: "A committed file holds a token, a private key or a password that secretlint knows.",
  fix: "Revoke it, since git's history keeps it, and read the new one from the environment. If it is made up, write `secretlint-disable-line` beside it.",
  async *checkAll(project) {
    const scan = await openScanner();
    for (const path of (project.tracked ?? project.files).filter((file) => !isExhibit(file))) {
      await project.pause();
      const text = project.text(path);
      const seen = new Set<string>();
      for (const { kind, start, end } of await scan(path, text)) {
        const lines = text.slice(0, start).split("\n");
        const [before = "", match] = [lines.at(-1), text.slice(start, end)];
        const after = text.slice(start, start + 2000).split("\n", 1)[0] ?? "";
        if (seen.has(kind) || /secretlint-disable/.test(`${lines.at(-2)}${before}${after}`)) continue;
        const isInComment = /^\s*(\/\/|#|\*|>>>)/.test(before);
        if (
          HOME_MADE.test(kind) &&
          (isPagePath(path) || DEMONSTRATION.test(path) || isInComment || FOR_TESTS.test(lines.slice(-20).join("\n")))
        )
          continue;
        const login = LOGIN.exec(after);
        const isMadeUp = login
          ? isPlaceholder(login[1] ?? "") || NO_REAL_HOST.test(login[2] ?? "")
          : kind !== "privatekey" && isPlaceholder(match);
        if (isMadeUp) continue;
        seen.add(kind);
        yield {
          path,
          line: lines.length,
          subject: kind,
          message: `A credential is committed here (secretlint's \`${kind}\` rule).`,
        };
      }
    }
  },
};
