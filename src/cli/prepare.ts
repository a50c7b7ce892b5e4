import type { Command } from "commander";
import { addRefreshOptions, type RefreshFlags } from "./options.js";
import { log, printJson } from "./output.js";
import { workspaceOf } from "./workspace.js";

export function register(program: Command): void {
  addRefreshOptions(program.command("prepare"))
    .description("step: build an area's bundles and select its pages")
    .requiredOption("--area <area>", "the name of a manifest")
    .action(async (flags: RefreshFlags & { area: string }, command: Command) => {
      const { prepareStep } = await import("../audit/prepare.js");
      const { runFolders } = await import("../workspace/runs.js");
      const workspace = await workspaceOf(command);
      const { run_id, selected_pages, changed_pages, notes, pages } = await prepareStep(workspace, flags.area, flags);
      for (const { message } of notes) log(`warning: ${message}`);
      for (const { error } of Object.values(pages)) if (error) log(`warning: ${error}`);
      const { pending, published } = runFolders(workspace, run_id);
      printJson({ run_id, run_dir: pending, final_run_dir: published, pending: true, selected_pages, changed_pages });
    });
}
