import type { CodeFile } from "../../code/code-file.js";
import { isShipped } from "../../code/file-kinds.js";
import { variablesIn } from "../../code/sets/environment.js";
import { type Member, setsOf } from "../../code/sets/index.js";
import type { Tree as CodeTree } from "../../code/tree.js";
import { isExhibit } from "../../code-audit/file-roles.js";
import { groupBy } from "../../common/collections.js";
import { createPace } from "../../common/pace.js";
import { folderOf, nameOf, type Tree } from "../../docs/tree.js";
import { commandsIn } from "./commands.js";
import { migrationsIn, tablesIn } from "./database.js";
import { frameworksOf } from "./frameworks.js";
import { entryPointsOf, foldersOf, SOURCE, testFoldersOf } from "./layout.js";
import { deploymentsIn, ownersIn, pipelinesIn, servicesIn } from "./operations.js";
import { packagesIn } from "./packages.js";
import { type Route, routesIn } from "./routes.js";

const OF_THE_SYSTEM = /^(HOME|PATH|PWD|USER|SHELL|TERM|TMPDIR|LANG|USERPROFILE|(LOCAL)?APPDATA|OUT_DIR|CARGO_\w+)$/;
const PARSES_FLAGS = /\b(argparse|click|cobra|pflag|urfave\/cli|clap|commander|yargs|OptionParser)\b|^\s*"flag"$/m;
const TOOL_CONFIG =
  /^(\.editorconfig|\.pre-commit-config\.yaml|biome\.jsonc?|eslint\.config\.\w+|\.eslintrc.*|\.prettierrc.*|\.?ruff\.toml|\.flake8|mypy\.ini|\.golangci\.\w+|\.?rustfmt\.toml|\.?clippy\.toml|\.rubocop\.yml|phpstan\.neon.*|\.php-cs-fixer.*|\.clang-format|\.markdownlint.*|\.vale\.ini)$/;
const TEST_CONFIG =
  /^((vitest|jest|playwright|cypress)\.config\.\w+|\.mocharc.*|pytest\.ini|tox\.ini|phpunit\.xml.*|\.rspec)$/;
const THEME = /^(tailwind\.config\.\w+|(theme|tokens|_?variables|globals?)\.(s?css|less))$/;
const OPEN_TASK = /^\s*(?:\/\/+|#|\/?\*+)\s*(?:TODO|FIXME)\b(?:\([^)]*\))?:? +(\w.{8,})/;

export type Facts = Awaited<ReturnType<typeof gatherFacts>>;
type Setting = Member & { file: string };

/** All that the pages are made from, read once. Nothing in it comes from the docs, so writing them changes none of it. */
export async function gatherFacts(tree: Tree, code: CodeTree) {
  const pace = createPace();
  const sources: CodeFile[] = [];
  const [settings, routes]: [Setting[], Route[]] = [[], []];
  for (const path of tree.files.filter((file) => SOURCE.test(file) && isProduct(file))) {
    await pace();
    const file = code.file(path);
    if ("skipped" in file) continue;
    sources.push(file);
    routes.push(...routesIn(file));
    settings.push(...(await settingsIn(file)));
  }
  const packages = packagesIn(tree);
  const components = sources.filter(({ path }) => /(^|\/)components\/.*\.([jt]sx|vue|svelte)$/.test(path));
  const variables = settings.filter(({ kind, name }) => kind === "env" && !OF_THE_SYSTEM.test(name));
  return {
    packages,
    frameworks: frameworksOf(packages),
    commands: commandsIn(tree, packages),
    folders: foldersOf(sources),
    entryPoints: entryPointsOf(tree, packages, sources),
    testFolders: testFoldersOf(tree),
    testConfigs: tree.namesIn("").filter((file) => TEST_CONFIG.test(file)),
    toolConfigs: tree.namesIn("").filter((file) => TOOL_CONFIG.test(file)),
    variables: [...groupBy(variables, ({ name }) => name).values()].map((reads) => reads[0] as Setting),
    flags: settings.filter(({ kind }) => kind === "flag"),
    routes,
    apiDescriptions: tree.files.filter(
      (file) => /(openapi|swagger)[^/]*\.(json|ya?ml)$|\.proto$|schema\.graphql$/i.test(file) && isProduct(file),
    ),
    migrations: migrationsIn(tree),
    tables: tablesIn(tree),
    components: [
      ...groupBy(
        components.map(({ path }) => path),
        folderOf,
      ),
    ],
    themes: tree.files.filter((file) => THEME.test(nameOf(file)) && isProduct(file)),
    services: servicesIn(tree),
    deployments: deploymentsIn(tree),
    pipelines: pipelinesIn(tree),
    owners: ownersIn(tree),
    tasks: sources.flatMap(tasksIn),
  };
}

function isProduct(file: string): boolean {
  // Below `src/main/java`, a folder such as `samples` is part of a package's name.
  const place = file.replace(/(?<=src\/main\/(java|kotlin|scala)\/).*\//, "");
  return isShipped(place) && !isExhibit(place) && !/(^|\/)(dist|generated)\//.test(place);
}

async function settingsIn(file: CodeFile): Promise<Setting[]> {
  // Build scripts and the settings of tools read variables too, but not for the product's users.
  if (/\.config\.\w+$/.test(file.path) || !file.peek((text) => /env/i.test(text) || PARSES_FLAGS.test(text))) return [];
  const members = PARSES_FLAGS.test(file.text)
    ? (await setsOf(file.path, file.text)).flatMap((set) => (set.isDeclared ? set.members : []))
    : variablesIn(file.path, file.text);
  return members
    .filter(({ hidden, line }) => !hidden && file.kinds[line - 1] === "code")
    .map((member) => ({ ...member, file: file.path }));
}

function tasksIn(file: CodeFile): { text: string; file: string; line: number }[] {
  if (!file.peek((text) => /TODO|FIXME/.test(text))) return [];
  return file.lines.flatMap((line, row) => {
    const text = OPEN_TASK.exec(line)?.[1];
    return text ? { text: text.replace(/\s*\*\/\s*$/, ""), file: file.path, line: row + 1 } : [];
  });
}
