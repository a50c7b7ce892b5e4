import { nearest } from "../../common/nearest.js";
import type { Page } from "../../docs/markdown/page.js";
import { isPrompt, isReadme } from "../../docs/pages.js";
import { soleMatch } from "../../docs/sole-match.js";
import { folderOf, foldersAbove, join, nameOf } from "../../docs/tree.js";
import { blockBefore, isForContributors, isOfAnotherTime, sentenceAt, speaksOfThePast } from "../audience.js";
import { hasTarget, readMakefile } from "../makefile.js";
import { type Context, quoted, type Rule, suggesting } from "../rule.js";
import { type ScriptCall, scriptCall } from "../script-calls.js";
import { type ShellCommand, shellCommands } from "../shell.js";

/** Programs whose name is not in that of their package. */
const PROGRAMS = /^(tsc|ng|nest|sv|ncu|run-[ps]|pwt|remix|api-extractor|attw)$/;

/** A package.json or Makefile. */
interface Runner {
  file: string;
  names: string[];
  has(name: string): boolean;
}

export const missingScript: Rule = {
  id: "missing-script",
  category: "facts",
  severity: "medium",
  tier: "wrong",
  level: "quick",
  summary: "An npm, pnpm, yarn or make command names a script or target that does not exist.",
  details:
    "It follows `cd`, workspace options and included Makefiles, and knows the package managers' own commands and the programs of dependencies. Commands for the reader's own project pass.",
  fix: "Use the script's present name, or add the script.",
  *checkPage(page, context) {
    const text = context.tree.text(page.path);
    if (isOfAnotherTime(page.path) || isPrompt(page.path)) return;
    const isOnSite = context.corpus.siteOf(page.path)?.generator !== "GitHub";
    const commands = shellCommands(page, /\b(p?npm|npx|yarn|bun|make) /);
    if (commands.length === 0) return;
    const leavesAt =
      commands.find((command) => startsReadersProject(command, context))?.line ?? Number.POSITIVE_INFINITY;
    for (const command of commands) {
      const call = scriptCall(command.words);
      // What a bug report should hold is a project of the reader's.
      if (!call || /\breproduc/i.test(command.span?.block.plain ?? "")) continue;
      const sentence = command.span
        ? sentenceAt(command.span.block, command.span.offset)
        : (blockBefore(page, command.line)?.plain ?? "");
      if (
        speaksOfThePast(sentence) ||
        /\byour (own )?(\w+ )?(project|app|site|package|repo)|\b(e\.g|such as|for example)/i.test(sentence)
      )
        continue;
      // One section of a site's page may be about another project, such as a plugin.
      if (
        !isForContributors(page, isOnSite ? (page.headings[0]?.line ?? 0) : command.line) &&
        (isOnSite || command.line >= leavesAt || (!isReadme(page.path) && /"scripts"/.test(text)))
      )
        continue;
      const runners = foldersOf(call, command, page, context).flatMap(
        (folder) => runnerIn(folder, call, context) ?? [],
      );
      const [first] = runners;
      for (const name of first ? call.names : []) {
        // The page may itself tell the reader to add the script.
        if (runners.some((runner) => runner.has(name)) || text.includes(`"${name}":`) || text.includes(`\n${name}:`))
          continue;
        if (
          !call.workspace &&
          !call.folder &&
          !command.folder &&
          isInNamedFolder(
            name,
            call,
            isOnSite || /(^|\/)docs?\/(?!readme)/i.test(page.path) ? undefined : text,
            context,
          )
        )
          continue;
        const kind = call.tool === "make" ? "target" : "script";
        const known = runners.flatMap((runner) => runner.names);
        const sure = soleMatch(name, known);
        const suggestion = suggesting(sure ?? nearest(name, known));
        const message = `${quoted(command.words.join(" "))} fails: ${quoted(first?.file ?? "")} has no ${kind} ${quoted(name)}.${suggestion}`;
        yield {
          line: command.line,
          subject: `${kind} ${name}`,
          cause: first?.file,
          message,
          replacement: sure ? { from: name, to: sure } : undefined,
        };
      }
    }
  },
};

/** Whether a command makes a new project, or installs this one into another. */
function startsReadersProject({ words }: ShellCommand, { packages }: Context): boolean {
  if (
    /^((npm|pnpm|yarn|bun) (create|init)|(npx|pnpm dlx|yarn dlx) (\S*create-|degit|\S+ (init|new)))/.test(
      words.join(" "),
    )
  )
    return true;
  const installs = /^(npm|pnpm|yarn|bun)$/.test(words[0] ?? "") && /^(i|install|add)$/.test(words[1] ?? "");
  return (
    installs && words.slice(2).some((word) => packages.all.some(({ name }) => name === word.replace(/(.)@.*/, "$1")))
  );
}

/** The folders that the command may run in, likeliest first. None when it runs somewhere that we do not have. */
function foldersOf(call: ScriptCall, command: ShellCommand, page: Page, { tree, packages }: Context): string[] {
  if (call.workspace) {
    const wanted = call.workspace.replace(/^\.\//, "");
    const named = packages.all.filter(
      ({ name, folder }) => wanted === "*" || [name, name?.split("/")[1], folder, nameOf(folder)].includes(wanted),
    );
    return named.map(({ folder }) => folder);
  }
  const starts = foldersAbove(page.path);
  const moved = join(command.folder, call.folder ?? "");
  if (moved === "") return starts;
  const reached = starts.map((start) => join(start, moved)).filter((folder) => tree.isFolder(folder));
  if (reached.length > 0)
    return call.tool === "make"
      ? reached
      : reached.flatMap((folder) => packages.above(join(folder, "x"), "Node.js")[0]?.folder ?? []);
  // After `git clone`, the first step leads into this repository.
  const [clone = "", ...inner] = moved.split("/");
  const isOurs = packages.all.some(({ name, folder }) => folder === "" && name?.split("/").at(-1) === clone);
  return isOurs && tree.isFolder(inner.join("/")) ? [inner.join("/")] : [];
}

function runnerIn(folder: string, { tool }: ScriptCall, { tree, packages }: Context): Runner | undefined {
  if (tool === "make") {
    const makefile = readMakefile(tree, folder);
    const has = (name: string): boolean => !makefile?.isComplete || hasTarget(makefile, name) || /[./]/.test(name);
    return makefile && { file: makefile.file, names: makefile.targets, has };
  }
  const names = packages.npmKeys(folder, "scripts");
  if (!names) return undefined;
  // pnpm and yarn also run a dependency's program, and yarn a script with a colon from any workspace.
  const isProgram = (name: string): boolean =>
    PROGRAMS.test(name) ||
    [folder, ""].some((at) =>
      packages
        .npmKeys(at, "dependencies", "devDependencies", "bin")
        ?.some((one) =>
          one
            .split(/[@/]/)
            .some(
              (part) => part === name || part.startsWith(`${name}-`) || part === `${name}s` || part === `${name}js`,
            ),
        ),
    ) ||
    tree.read(join(folder, "node_modules/.bin", name)).ok ||
    (tool === "yarn" &&
      name.includes(":") &&
      packages.all.some((one) => packages.npmKeys(one.folder, "scripts")?.includes(name)));
  const has = (name: string): boolean =>
    names.includes(name) ||
    (name === "start" && tree.has(join(folder, "server.js"))) ||
    (tool !== "npm" && isProgram(name));
  return { file: join(folder, "package.json"), names, has };
}

/** Whether the script is that of another folder, to which the page's text or an earlier block sends the reader. A page of the docs has no folder of its own, so without `text` any will do. */
function isInNamedFolder(name: string, call: ScriptCall, text: string | undefined, context: Context): boolean {
  const folders = context.tree.configs(call.tool === "make" ? "Makefile" : "package.json").map(folderOf);
  const prose = text?.replace(/\bcd \S+ *&&/g, "");
  const isNamed = (folder: string): boolean =>
    [
      `${folder}\``,
      `${folder}/`,
      `${folder}\n`,
      `${folder})`,
      `${nameOf(folder)} folder`,
      `${nameOf(folder)} directory`,
    ].some((form) => prose?.includes(form) ?? true);
  return folders.some((folder) => folder !== "" && isNamed(folder) && runnerIn(folder, call, context)?.has(name));
}
