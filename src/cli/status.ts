import type { Command } from "commander";
import { workspaceOf } from "./workspace.js";

export function register(program: Command): void {
  program
    .command("status")
    .description("show the running audit's progress, or the last audit's result")
    .option("--json", "print the status as JSON")
    .action(async ({ json = false }: { json?: boolean }, command: Command) => {
      const workspace = await workspaceOf(command);
      const { printStatus } = await import("./status-report.js");
      await printStatus(workspace, json);
    });
}
