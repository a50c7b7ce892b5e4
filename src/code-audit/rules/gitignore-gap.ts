import { quoted } from "../../checks/rule.js";
import { cached } from "../../common/collections.js";
import { foldersAbove, isInside, join, nameOf } from "../../docs/tree.js";
import { filesUnder } from "../../repos/files.js";
import { git } from "../../repos/git.js";
import { expectsEnvFile } from "../env-files.js";
import type { Project } from "../project.js";
import type { Rule } from "../rule.js";
import type { Package } from "../stacks.js";

export const gitignoreGap: Rule = {
  id: "gitignore-gap",
  domain: "structure",
  severity: "low",
  tier: "list",
  effort: "small",
  summary: "`.gitignore` misses what the stack makes, or the `.env` that it keeps secret.",
  fix: "Add these lines.",
  async *checkAll(project) {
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
    if (wanted.length === 0) return;
    // The user's own excludes do not travel with the repository.
    const env = { GIT_LITERAL_PATHSPECS: "0" };
    const args = ["check-ignore", "--no-index", "--verbose", "--", ...wanted.map(({ probe }) => `./${probe}`)];
    const matches = (await git(project.root, args, { env, okExitCodes: [1], signal: project.signal })).split("\n");
    const ignored = new Set(
      matches.flatMap((match) => /^(?![/~]|\w:)[^:]*\.gitignore:\d+:[^!].*\t\.\/(.*)/.exec(match)?.[1] ?? []),
    );
    const missing = new Map<string, Set<string>>();
    for (const { line, probe } of wanted.filter((each) => !ignored.has(each.probe))) {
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

function madeBy({ stack, text, manifest, folder }: Package, project: Project): string[] {
  // A requirements file may only serve a docs build, and .NET may send its output elsewhere.
  if (stack.name === "Python" && !filesUnder([...project.modules.keys()], folder).some((file) => file.endsWith(".py")))
    return [];
  if (stack.name === ".NET" && /ArtifactsOutput|ArtifactsPath|OutputPath/.test(project.text("Directory.Build.props")))
    return [];
  return stack.makes(text, nameOf(manifest));
}
