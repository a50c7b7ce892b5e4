import ignore from "ignore";
import { quoted } from "../../checks/rule.js";
import { cached } from "../../common/collections.js";
import { foldersAbove, isInside, join, within } from "../../docs/tree.js";
import { filesUnder } from "../../repos/files.js";
import { expectsEnvFile } from "../env-files.js";
import type { Project } from "../project.js";
import type { Rule } from "../rule.js";
import type { Built } from "../stacks.js";

export const gitignoreGap: Rule = {
  id: "gitignore-gap",
  domain: "structure",
  severity: "low",
  tier: "list",
  effort: "small",
  summary: "`.gitignore` misses what the stack makes, or the `.env` that it keeps secret.",
  fix: "Add a line for each.",
  *checkAll(project) {
    project.committed();
    const all = project.packages();
    // The members of a workspace are built at its top.
    const tops = all.filter(
      (inner) =>
        all.find(({ stack, folder }) => stack === inner.stack && isInside(folder, inner.folder))?.folder ===
        inner.folder,
    );
    const wanted = tops.flatMap((top) => [
      ...madeBy(top, project).map((name) => ({
        line: `${name}/`,
        probe: join(top.folder, name, name === "__pycache__" ? "a.pyc" : "Debug/a"),
      })),
      ...(expectsEnvFile(project, top.folder) ? [{ line: ".env", probe: join(top.folder, ".env") }] : []),
    ]);
    const missing = new Map<string, Set<string>>();
    for (const { line, probe } of wanted.filter((each) => !isIgnored(each.probe, project))) {
      const file = foldersAbove(probe)
        .map((folder) => join(folder, ".gitignore"))
        .find((each) => project.has(each));
      cached(missing, file ?? ".gitignore", () => new Set()).add(line);
    }
    for (const [path, lines] of missing) {
      const names = [...lines];
      yield {
        path,
        line: 1,
        subject: "",
        names,
        replacement: { from: "", to: names.join("\n") },
        message: `Nothing keeps ${names.map(quoted).join(", ")} out of git.`,
      };
    }
  },
};

function madeBy(own: Built, project: Project): string[] {
  const { runtime, folder } = own;
  // A requirements file may only serve a docs build, and .NET may send its output elsewhere.
  if (runtime === "Python" && !filesUnder([...project.modules.keys()], folder).some((file) => file.endsWith(".py")))
    return [];
  if (runtime === ".NET" && /ArtifactsOutput|ArtifactsPath|OutputPath/.test(project.text("Directory.Build.props")))
    return [];
  return own.stack.makes(own);
}

/** By the repository's own files: a user's excludes do not travel with it. */
function isIgnored(file: string, project: Project): boolean {
  return foldersAbove(file).some((folder) =>
    ignore({ allowRelativePaths: true })
      .add(project.text(join(folder, ".gitignore")))
      .ignores(within(folder, file)),
  );
}
