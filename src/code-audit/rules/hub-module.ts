import { codeLines } from "../code-lines.js";
import type { Rule } from "../rule.js";

const MIN_LINES = 1000;
const MIN_USERS = 10;

export const hubModule: Rule = {
  id: "hub-module",
  domain: "architecture",
  severity: "low",
  tier: "list",
  effort: "large",
  summary: "A module has over 1,000 lines of code, and ten or more, a quarter of its language's, depend on it.",
  fix: "Split it by job, so that each user depends only on what it needs.",
  async *checkAll(project) {
    const modules = [...project.modules.values()];
    const large = modules.filter((module) => module.code.length > MIN_LINES && codeLines(module).length > MIN_LINES);
    const users = large.length > 0 ? await project.fanIn() : undefined;
    for (const module of large) {
      const [count, peers] = [
        users?.get(module.path) ?? 0,
        modules.filter(({ family }) => family === module.family).length - 1,
      ];
      if (count < Math.max(MIN_USERS, peers / 4)) continue;
      const message = `This module has ${codeLines(module).length} lines of code, and ${count} of the ${peers} others depend on it.`;
      yield { path: module.path, line: 1, subject: "", message };
    }
  },
};
