import { quoted } from "../../checks/rule.js";
import { groupBy } from "../../common/collections.js";
import { folderOf, nameOf } from "../../docs/tree.js";
import { isExhibit } from "../file-roles.js";
import type { Rule } from "../rule.js";

const RIVALS = [/^(package-lock\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/, /^(poetry|uv|pdm|Pipfile)\.lock$/];

export const rivalLockFiles: Rule = {
  id: "rival-lock-files",
  domain: "structure",
  severity: "medium",
  tier: "list",
  effort: "small",
  summary: "One folder has the lock files of two package managers.",
  fix: "Keep the one that CI installs from, and delete the other.",
  *checkAll(project) {
    for (const rivals of RIVALS) {
      const locks = project.committed().filter((file) => rivals.test(nameOf(file)) && !isExhibit(file));
      for (const files of groupBy(locks, folderOf).values()) {
        const names = files.map(nameOf);
        if (new Set(names.map((name) => name.split(".")[0])).size < 2) continue;
        const message = `${names.map(quoted).join(" and ")} lock the same dependencies, so what is installed depends on the tool.`;
        yield { path: files[0] as string, line: 1, subject: "", names, message };
      }
    }
  },
};
