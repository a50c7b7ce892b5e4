import type { Command } from "commander";
import { oneLine, plural, printable } from "../common/text.js";
import type { DraftRequest } from "../setup/draft.js";
import type { Repo } from "../workspace/workspace.js";
import { EXIT, log, print } from "./output.js";
import { workspaceOf } from "./workspace.js";

export function register(program: Command): void {
  const manifest = program.command("manifest").description("check, draft and refresh the manifests");
  manifest
    .command("check")
    .description("report mistakes, and paths that match nothing")
    .argument("[area...]", "only these areas")
    .action(check);
  manifest
    .command("draft")
    .description("write a new area's manifest, with the source files of each page")
    .argument("<area>", "the area's name")
    .requiredOption("--pages <glob...>", "files, folders and globs, relative to the docs repository")
    .option("--docs-repo <name>", "the repository of the pages (default: the one where they match)")
    .action(draft);
  manifest
    .command("refresh")
    .description("show how pages and code have moved away from the manifests, as a diff")
    .argument("[area...]", "only these areas")
    .option("--write", "apply the diff")
    .action(refresh);
}

async function check(named: string[], _: unknown, command: Command): Promise<void> {
  const { checkManifests } = await import("../setup/check.js");
  const { shownPath } = await import("../setup/wording.js");
  const { formatProblem } = await import("../workspace/toml.js");
  const { areas, problems, absent } = checkManifests(await workspaceOf(command), named);
  warnOfAbsent(absent);
  for (const problem of problems) print(oneLine(formatProblem({ ...problem, file: shownPath(problem.file) })));
  print(
    `${problems.length > 0 ? plural(problems.length, "problem") : "No problems"} in ${plural(areas.length, "manifest")}.`,
  );
  if (problems.length > 0) process.exitCode = EXIT.usage;
}

async function draft(area: string, request: DraftRequest, command: Command): Promise<void> {
  const { draftManifest } = await import("../setup/draft.js");
  const { countsOf, shownPath } = await import("../setup/wording.js");
  const workspace = await workspaceOf(command);
  const { file, pages, unreadable } = await draftManifest(workspace, area, request);
  for (const path of unreadable) log(`warning: ${path} cannot be read, and was left out.`);
  print(printable(`Wrote ${shownPath(file)}: ${countsOf(pages)}.`));
  if (workspace.config.enabled_areas?.includes(area) === false)
    print(`For the weekly audit to take it, add "${area}" to enabled_areas in the config.`);
  print(`Next: docs-audit run --area ${area}`);
}

async function refresh(named: string[], { write }: { write?: boolean }, command: Command): Promise<void> {
  const { planRefresh, writeRefreshed } = await import("../setup/refresh.js");
  const { updateSchemas } = await import("../setup/editor-schemas.js");
  const workspace = await workspaceOf(command);
  const { manifests, absent } = await planRefresh(workspace, named, log);
  warnOfAbsent(absent);
  for (const { diff } of manifests) print(printable(diff));
  const count = plural(manifests.length, "manifest");
  if (write) for (const manifest of manifests) writeRefreshed(manifest);
  if (write && updateSchemas(workspace.paths.manifests)) log("Updated the JSON Schemas for editors.");
  if (manifests.length === 0) log("The manifests are up to date.");
  else log(write ? `Changed ${count}.` : `Add --write to change ${count}. To decline a path, put it in skip_paths.`);
}

function warnOfAbsent(repos: Repo[]): void {
  for (const { name, root } of repos)
    log(`warning: The repository ${name} is not at ${root}, so its paths were not checked.`);
}
