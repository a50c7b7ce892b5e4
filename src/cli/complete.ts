import type { Command } from "commander";
import { printJson } from "./output.js";
import { workspaceOf } from "./workspace.js";

export function register(program: Command): void {
  program
    .command("complete")
    .description("step: publish a run that has a report.md")
    .requiredOption("--run-id <id>", "as printed by prepare")
    .action(async ({ runId }: { runId: string }, command: Command) => {
      const { completeRun } = await import("../audit/complete.js");
      const { writeOverview } = await import("../audit/overview.js");
      const workspace = await workspaceOf(command);
      const dir = await completeRun(workspace, runId);
      writeOverview(workspace);
      printJson({ completed: true, run_id: runId, run_dir: dir });
    });
}
