import { readMakefile } from "../../checks/makefile.js";
import type { Package } from "../../code/packages/index.js";
import { entriesAt, stringAt, stringsAt } from "../../docs/data.js";
import { folderOf, type Tree } from "../../docs/tree.js";

export interface Command {
  run: string;
  purpose: "setup" | "test" | "other";
  file: string;
  /** What the script runs. */
  script?: string;
  /** What its author says of it. */
  note?: string;
}

/** Only such a name can be pasted into a shell as it is. */
const NAME = /^[A-Za-z][\w:.-]*$/;
const FOR_TESTS = /(^|[:_-])(tests?|spec|e2e|cov(er(age)?)?|unit)([:_-]|$)/i;
const HOOK = /^(prepare|prepublishOnly|(pre|post)(install|pack|publish|version|-[\w-]+-(cmd|dump|install)))$/;
const LOCK_FILES = { "pnpm-lock.yaml": "pnpm", "yarn.lock": "yarn", "bun.lock": "bun", "bun.lockb": "bun" };

/** The commands that work from the root, each with the file that says so. */
export function commandsIn(tree: Tree, packages: Package[]): Command[] {
  const first = (...names: string[]): string => names.find((name) => tree.has(name)) ?? "";
  const justfile = first("justfile", "Justfile", ".justfile");
  const taskfile = first("Taskfile.yml", "Taskfile.yaml");
  const recipes = tree.text(justfile).matchAll(/^(?:# *(.*)\n)?(\[.*\]\n)*@?([A-Za-z][\w-]*)(?: [^:\n]*)?:(?!=)/gm);
  const own = [
    ...makeTargets(tree),
    ...[...recipes].flatMap(([whole, note, , name = ""]) =>
      whole.includes("[private]") ? [] : named("just", name, justfile, { note }),
    ),
    ...entriesAt(tree.data(taskfile), "tasks").flatMap(([name, task]) => {
      const note = stringAt(task, "desc");
      return note ? named("task", name, taskfile, { note }) : [];
    }),
  ];
  const outermost = packages.filter(
    (one) => folderOf(one.file) === "" || !packages.some((other) => isAbove(other, one)),
  );
  const all = [...own, ...outermost.flatMap((each) => fromRoot(folderOf(each.file), commandsOf(tree, each)))];
  return [...new Map(all.map((command) => [command.run, command])).values()];
}

/** A workspace's own commands stand for those of its members. */
function isAbove(outer: Package, inner: Package): boolean {
  const folder = folderOf(outer.file);
  const holds = folder === "" || folderOf(inner.file).startsWith(`${folder}/`);
  return holds && outer.runtime === inner.runtime;
}

function fromRoot(folder: string, commands: Command[]): Command[] {
  if (folder === "") return commands;
  return /^\w[\w./-]*$/.test(folder) ? commands.map((each) => ({ ...each, run: `cd ${folder} && ${each.run}` })) : [];
}

function named(runner: string, name: string, file: string, about: Pick<Command, "script" | "note">): Command[] {
  const purpose = FOR_TESTS.test(name) ? "test" : "other";
  return NAME.test(name) ? [{ run: `${runner} ${name}`, purpose, file, ...about }] : [];
}

function makeTargets(tree: Tree): Command[] {
  const { file = "", targets = [] } = readMakefile(tree, "") ?? {};
  const text = tree.text(file);
  return [...new Set(targets)]
    .filter((name) => /^[a-z][\w-]*$/.test(name) && new RegExp(`^${name} *:`, "m").test(text))
    .flatMap((name) => named("make", name, file, { note: new RegExp(`^${name}:.*?## *(.+)`, "m").exec(text)?.[1] }));
}

function commandsOf(tree: Tree, { file, dependencies }: Package): Command[] {
  const has = (name: string): boolean => tree.exists(file.replace(/[^/]+$/, name));
  const uses = (name: string): boolean => dependencies.some((each) => each.name === name);
  const usual = (purpose: Command["purpose"], run: string, applies = true): Command[] =>
    applies ? [{ run, purpose, file }] : [];
  const scripts = (runner: string): Command[] => {
    const all = new Map(entriesAt(tree.data(file), "scripts"));
    return [...all]
      .filter(([name]) => !HOOK.test(name) && !all.has(/^(?:pre|post)(.+)/.exec(name)?.[1] ?? ""))
      .flatMap(([name, body]) => named(runner, name, file, { script: stringsAt(body).join(" && ") }))
      .filter(({ script }) => !script?.includes("no test specified"));
  };
  const built = (tool: string, build: string, test: string): Command[] => [
    ...usual("other", `${tool} ${build}`),
    ...usual("test", `${tool} ${test}`),
  ];
  switch (file.slice(file.lastIndexOf("/") + 1)) {
    case "package.json": {
      const declared = /^(npm|pnpm|yarn|bun)@/.exec(stringAt(tree.data(file), "packageManager") ?? "")?.[1];
      const tool = declared ?? Object.entries(LOCK_FILES).find(([lock]) => has(lock))?.[1] ?? "npm";
      return [...usual("setup", `${tool} install`), ...scripts(`${tool} run`)];
    }
    case "composer.json":
      return [...usual("setup", "composer install"), ...scripts("composer run")];
    case "pyproject.toml": {
      const [runner, install] = has("uv.lock")
        ? ["uv run ", "uv sync"]
        : has("poetry.lock")
          ? ["poetry run ", "poetry install"]
          : ["", "pip install -e ."];
      const isProject = /^\[(project|tool\.poetry)\]/m.test(tree.text(file));
      return [...usual("setup", install, isProject), ...usual("test", `${runner}pytest`, uses("pytest"))];
    }
    case "requirements.txt":
      return [...usual("setup", "pip install -r requirements.txt"), ...usual("test", "pytest", uses("pytest"))];
    case "Gemfile":
      return [...usual("setup", "bundle install"), ...usual("test", "bundle exec rspec", has(".rspec"))];
    case "go.mod":
      return built("go", "build ./...", "test ./...");
    case "Cargo.toml":
      return built("cargo", "build", "test");
    case "pom.xml":
      return built(has("mvnw") ? "./mvnw" : "mvn", "package", "test");
    case "build.gradle":
    case "build.gradle.kts":
      return built(has("gradlew") ? "./gradlew" : "gradle", "build", "test");
    default:
      return [];
  }
}
