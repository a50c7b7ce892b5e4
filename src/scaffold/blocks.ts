import { groupBy } from "../common/collections.js";
import { plural } from "../common/text.js";
import { folderOf, nameOf } from "../docs/tree.js";
import { code, codeBlock, prose, table } from "../reports/markdown-text.js";
import { redact } from "../repos/redact.js";
import type { Command } from "./facts/commands.js";
import type { Framework } from "./facts/frameworks.js";
import type { Facts } from "./facts/index.js";

/** Site generators run these, even in inline code. */
export const TEMPLATE_SYNTAX = /\{[{%]/;
const MAX_ROWS = 60;
const MAX_CELL = 160;
const MAX_AGENT_COMMANDS = 12;
const EVERYDAY = / (build|dev|start|test|lint|format|fmt|check|typecheck|package|pytest|rspec)( \.\/\.\.\.)?$|^pytest$/;

/** What fills a slot of a template, and the files that it is true of. */
export interface Block {
  markdown: string;
  sources: string[];
}

/** By the name that a template uses. A block with nothing to say is empty. */
export function blocksOf(facts: Facts): Record<string, Block> {
  const { packages, commands } = facts;
  const described = packages.find(({ file, description }) => description && folderOf(file) === "");
  const dependencies = packages.flatMap(({ file, dependencies }) => dependencies.map((each) => ({ ...each, file })));
  const names = new Set(packages.map(({ name }) => name));
  const needed = dependencies.filter(({ isExtra, name }) => !isExtra && !names.has(name));
  const setup = commands.filter(({ purpose }) => purpose === "setup");
  const frameworks = (...roles: Framework["role"][]): Block =>
    rows(
      facts.frameworks.filter(({ role }) => roles.length === 0 || roles.includes(role)),
      { For: ({ role }) => role, Package: ({ name }) => literal(name), "Declared in": place },
    );
  const named = packages.filter(({ name }) => name);
  return {
    description: { markdown: text(described?.description), sources: described ? [described.file] : [] },
    runtimes: rows(
      [
        ...new Map(
          packages
            .toReversed()
            .filter(({ needs }) => needs)
            .map((each) => [each.runtime, each]),
        ).values(),
      ],
      { Runtime: ({ runtime }) => runtime, Version: ({ needs }) => literal(needs), "Declared in": place },
    ),
    packages: rows(named.length > 1 ? named : [], {
      Package: ({ name }) => literal(name),
      Manifest: place,
      About: ({ description }) => text(description),
      "Depends on": (one) =>
        list(one.dependencies.flatMap(({ name, isExtra }) => (names.has(name) && !isExtra ? name : []))),
    }),
    frameworks: frameworks(),
    test_frameworks: frameworks("Tests"),
    database_frameworks: frameworks("Database access"),
    ui_frameworks: frameworks("User interface", "Styling"),
    dependencies: rows(
      [...groupBy(needed, ({ name }) => name).values()].flatMap((uses) => uses.slice(0, 1)),
      { Package: ({ name }) => literal(name), Version: ({ version }) => literal(version), "Declared in": place },
    ),
    setup: {
      markdown:
        setup.length > 0
          ? codeBlock(
              setup.map(({ run }) => (run.startsWith("cd ") ? `(${run})` : run)),
              "sh",
            ).join("\n")
          : "",
      sources: setup.map(({ file }) => file),
    },
    commands: commandRows(commands.filter(({ purpose }) => purpose === "other")),
    test_commands: commandRows(commands.filter(({ purpose }) => purpose === "test")),
    everyday_commands: commandRows(
      commands.filter(({ purpose, run }) => purpose === "setup" || EVERYDAY.test(run)).slice(0, MAX_AGENT_COMMANDS),
    ),
    folders: rows(
      facts.folders.map((each) => ({ ...each, file: each.folder || (each.largest[0] as string) })),
      { Folder: ({ folder }) => folderName(folder), "Some of its files": ({ largest }) => list(largest) },
    ),
    entry_points: rows(facts.entryPoints, {
      "Starts in": ({ start }) => literal(start),
      Command: ({ command }) => literal(command),
    }),
    test_folders: rows(facts.testFolders, { Folder: ({ folder }) => folderName(folder), Example: place }),
    test_configs: files(facts.testConfigs),
    tool_configs: files(facts.toolConfigs),
    variables: rows(
      facts.variables.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
      {
        Variable: ({ name }) => literal(name),
        Fallback: ({ name, value = "" }) =>
          /^(["'].+["']|[\d.]+)$/.test(value) && !/SECRET|PASS|TOKEN|KEY/.test(name) ? literal(value) : "",
        "Read in": place,
      },
    ),
    flags: rows(facts.flags, { Flag: ({ name }) => literal(name), "Declared in": place }),
    routes: rows(facts.routes, {
      Method: ({ method }) => method,
      Path: ({ path }) => literal(path),
      "Declared in": place,
    }),
    api_descriptions: files(facts.apiDescriptions),
    tables: rows(facts.tables, {
      Name: ({ name }) => literal(name),
      Fields: ({ columns }) => list(columns),
      "Declared in": place,
    }),
    migrations: rows(
      facts.migrations.map(({ folder, files }) => ({ file: folder, example: files.at(-1) })),
      { Folder: ({ file }) => folderName(file), Example: ({ example }) => literal(example) },
    ),
    components: rows(
      facts.components.map(([file, all]) => ({ file, all })),
      { Folder: ({ file }) => folderName(file), Files: ({ all }) => list(all.map(nameOf)) },
    ),
    themes: files(facts.themes),
    services: rows(facts.services, {
      Service: ({ name }) => literal(name),
      Image: ({ image }) => literal(image),
      Ports: ({ ports }) => list(ports),
      "Depends on": ({ needs }) => list(needs),
      "Declared in": place,
    }),
    deployments: rows(facts.deployments, { File: place, Says: ({ lines }) => list(lines) }),
    pipelines: rows(facts.pipelines, {
      File: place,
      "Runs on": ({ triggers }) => list(triggers),
      Jobs: ({ jobs }) => list(jobs),
    }),
    owners: rows(facts.owners, { Paths: ({ pattern }) => literal(pattern), Owners: ({ owners }) => list(owners) }),
    tasks: rows(facts.tasks, {
      "The comment starts": (task) => literal(task.text),
      Where: ({ file, line }) => literal(`${file}:${line}`),
    }),
  };
}

function commandRows(commands: Command[]): Block {
  return rows(commands, {
    Command: ({ run }) => literal(run),
    Does: ({ script, note }) => text(note) || literal(script),
    From: place,
  });
}

/** A table without the columns that nothing fills. */
function rows<Item extends { file: string }>(all: Item[], columns: Record<string, (item: Item) => string>): Block {
  if (all.length === 0) return { markdown: "", sources: [] };
  const items = all.slice(0, MAX_ROWS);
  const filled = Object.entries(columns).filter(([, cell]) => items.some(cell));
  const cells = items.map((item) => filled.map(([, cell]) => cell(item)));
  const head = filled.map(([title]) => title);
  const rest =
    all.length > MAX_ROWS ? `\n\nThe table leaves out ${plural(all.length - MAX_ROWS, "more", "more")}.` : "";
  return { markdown: table(head, cells, head.length) + rest, sources: items.map(({ file }) => file) };
}

function files(paths: string[]): Block {
  const shown = paths.filter(literal).slice(0, MAX_ROWS);
  return { markdown: shown.map((path) => `- ${literal(path)}`).join("\n"), sources: shown };
}

function literal(value = ""): string {
  return value === "" || value.length > MAX_CELL || TEMPLATE_SYNTAX.test(value) ? "" : code(redact(value));
}

function text(value = ""): string {
  return TEMPLATE_SYNTAX.test(value) ? "" : prose(redact(value)).trim();
}

function list(values: string[]): string {
  return [...new Set(values)]
    .map((value) => literal(value))
    .filter(Boolean)
    .join(", ");
}

function place({ file }: { file: string }): string {
  return literal(file);
}

function folderName(folder: string): string {
  return folder === "" ? "The root" : literal(`${folder}/`);
}
