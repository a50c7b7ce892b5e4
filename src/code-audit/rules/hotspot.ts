import { quoted } from "../../checks/rule.js";
import type { Member, Module } from "../../code/facts/module.js";
import { git } from "../../repos/git.js";
import { churnOf, yearBefore } from "../churn.js";
import type { Rule } from "../rule.js";

const MIN_BRANCHES = 30;
const MIN_COMMITS = 6;
const MAX_FINDINGS = 3;
const BRANCH = /\b(?:if|elif|elsif|unless|for|foreach|while|catch|except|rescue|and|or)\b|&&|\|\|/g;
const STRING = /"""[\s\S]*?"""|`[^`]*`|"(?:[^"\\]|\\[\s\S])*"|'[^'\n]*'/g;

export const hotspot: Rule = {
  id: "hotspot",
  domain: "quality",
  severity: "low",
  tier: "list",
  effort: "large",
  summary:
    "A function has 30 branches or more, and six or more commits of the last year shaped it. At most three are named.",
  fix: "Split off the part that keeps changing, and test it alone.",
  async *checkAll(project) {
    const history = await project.fullHistory();
    const suspects = [...project.modules.values()]
      .map((module) => ({ module, churn: churnOf(history, module.path) }))
      .filter(({ churn }) => churn >= MIN_COMMITS)
      .flatMap(({ module, churn }) =>
        module.members.map((member) => ({ path: module.path, member, churn, branches: branchesOf(member, module) })),
      )
      .filter(({ branches }) => branches >= MIN_BRANCHES)
      .sort((a, b) => b.branches * b.churn - a.branches * a.churn);
    for (const { path, member, branches } of suspects.slice(0, MAX_FINDINGS)) {
      const { name, line, endLine } = member;
      const args = [
        "blame",
        "--incremental",
        "--no-textconv",
        "--ignore-revs-file=",
        `--since=@${yearBefore(history)}`,
        "-L",
        `${line},${endLine}`,
        "--",
        path,
      ];
      const blame = await git(project.root, args, { signal: project.signal });
      const commits =
        new Set(blame.match(/^(?!0{40})[\da-f]{40,}/gm)).size - (blame.match(/^boundary$/gm)?.length ?? 0);
      if (commits < MIN_COMMITS) continue;
      const message = `${quoted(name)} has about ${branches} branches in ${endLine - line + 1} lines, and ${commits} commits of the last year changed it.`;
      yield { path, line, subject: name, names: [name], message, cites: [{ path, line }] };
    }
  },
};

function branchesOf({ role, line, endLine }: Member, { code }: Module): number {
  if (role !== "function" || endLine - line < MIN_BRANCHES / 2) return 0;
  return (
    code
      .slice(line - 1, endLine)
      .join("\n")
      .replace(STRING, "")
      .match(BRANCH)?.length ?? 0
  );
}
