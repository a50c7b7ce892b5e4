import { quoted } from "../../checks/rule.js";
import { groupBy } from "../../common/collections.js";
import { plural } from "../../common/text.js";
import { parseData, stringAt } from "../../docs/data.js";
import { foldersAbove, join, within } from "../../docs/tree.js";
import { isExhibit } from "../file-roles.js";
import type { Project } from "../project.js";
import type { Rule } from "../rule.js";
import type { Built } from "../stacks.js";

const ANYWHERE =
  /^(.*?\/)??(node_modules|__pycache__|\.(pytest|mypy|ruff)_cache|[^/]+\.egg-info|\.?venv(?=\/(pyvenv\.cfg|[Ll]ib\/)))\//;

export const trackedOutput: Rule = {
  id: "tracked-output",
  domain: "structure",
  severity: "medium",
  tier: "list",
  effort: "small",
  summary: "What a build or an install writes is committed.",
  fix: "Remove the folder with `git rm -r --cached`, and add it to `.gitignore`.",
  *checkAll(project) {
    const packages = groupBy(project.packages(), ({ folder }) => folder);
    const outputOf = (file: string): string | undefined => {
      const anywhere = ANYWHERE.exec(file);
      if (anywhere) return isExhibit(anywhere[1] ?? "") && anywhere[2] !== "__pycache__" ? undefined : anywhere[0];
      for (const owner of foldersAbove(file).flatMap((folder) => packages.get(folder) ?? [])) {
        const inner = within(owner.folder, file);
        const folder = owner.stack.output?.exec(inner)?.[0] ?? bundleFolder(inner, owner, project);
        if (folder) return `${join(owner.folder, folder)}/`;
      }
      return undefined;
    };
    for (const [folder, files] of groupBy(project.committed(), outputOf)) {
      // A JavaScript action is run from its repository, as it is.
      if (folder === undefined || isAction(project, foldersAbove(folder.slice(0, -1))[0] ?? "")) continue;
      yield {
        ...{ path: files[0] as string, line: 1, subject: folder, names: [folder] },
        message: `${quoted(folder)} is written by tools, but git tracks ${plural(files.length, "file")} in it.`,
      };
    }
  },
};

function bundleFolder(file: string, { runtime, text }: Built, project: Project): string | undefined {
  if (runtime !== "Node.js" || !/^dist\/.*\.[cm]?js$/.test(file) || project.has("bower.json")) return undefined;
  return stringAt(parseData("json", text).value, "scripts", "build") === undefined ? undefined : "dist";
}

function isAction(project: Project, folder: string): boolean {
  return project.has(join(folder, "action.yml")) || project.has(join(folder, "action.yaml"));
}
