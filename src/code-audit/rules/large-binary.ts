import fs from "node:fs";
import path from "node:path";
import { git } from "../../repos/git.js";
import { readTextFile } from "../../repos/text.js";
import { isExhibit } from "../file-roles.js";
import type { Rule } from "../rule.js";

const MAX_BYTES = 5_000_000;
/** Beyond this, hosts refuse or warn of a file whatever it holds. */
const MAX_TEXT_BYTES = 50_000_000;

export const largeBinary: Rule = {
  id: "large-binary",
  domain: "structure",
  severity: "low",
  tier: "list",
  effort: "medium",
  summary: "A binary file of over 5 MB is committed without Git LFS.",
  fix: "Move it to Git LFS or to a release, or make it smaller.",
  async *checkAll(project) {
    for (const file of project.committed()) {
      const size = fs.statSync(path.join(project.root, file), { throwIfNoEntry: false })?.size ?? 0;
      if (size <= MAX_BYTES || isExhibit(file) || readTextFile(path.join(project.root, file), MAX_TEXT_BYTES).ok)
        continue;
      if ((await git(project.root, ["check-attr", "filter", "--", file])).trimEnd().endsWith(": lfs")) continue;
      const message = `Every clone downloads this file of ${Math.round(size / 1e6)} MB, and each version of it.`;
      yield { path: file, line: 1, subject: "", message };
    }
  },
};
