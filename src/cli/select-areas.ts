import type { Command } from "commander";
import { addRefreshOptions, type RefreshFlags } from "./options.js";
import { printJson } from "./output.js";
import { workspaceOf } from "./workspace.js";

export function register(program: Command): void {
  addRefreshOptions(program.command("select-areas"))
    .description("step: choose this week's areas")
    .option("--advance", "move the area rotation on")
    .action(async (flags: RefreshFlags & { advance?: boolean }, command: Command) => {
      const { selectAreasStep } = await import("../audit/select-areas.js");
      printJson(await selectAreasStep(await workspaceOf(command), flags));
    });
}
