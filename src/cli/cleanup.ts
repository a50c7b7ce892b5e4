import type { Command } from "commander";
import { wholeNumber } from "./options.js";
import { printJson } from "./output.js";
import { workspaceOf } from "./workspace.js";

export function register(program: Command): void {
  program
    .command("cleanup")
    .description("step: delete old runs; findings and their history stay")
    .option("--days <days>", "keep runs younger than this", wholeNumber, 30)
    .option("--dry-run", "only list what would go", false)
    .action(async ({ days, dryRun }: { days: number; dryRun: boolean }, command: Command) => {
      const { cleanup } = await import("../audit/cleanup.js");
      printJson(await cleanup(await workspaceOf(command), days, dryRun));
    });
}
