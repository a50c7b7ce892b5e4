import type { Command } from "commander";
import { repeated } from "./options.js";
import { log, print } from "./output.js";

export function register(program: Command): void {
  program
    .command("init")
    .description("find the docs and the code, and write a config and manifests")
    .argument("[dir]", "the project, or a new folder for the workspace", ".")
    .option("--repo <name=path>", "also watch this repository of docs or code (repeatable)", repeated)
    .action(async (dir: string, options: { repo?: string[] }, command: Command) => {
      if (command.optsWithGlobals<{ config?: string }>().config !== undefined)
        command.error("error: init writes the config itself. Name its folder instead of --config.");
      const { printable } = await import("../common/text.js");
      const { init } = await import("../setup/init.js");
      const { summarizeInit } = await import("../setup/init-summary.js");
      print(printable(await summarizeInit(await init(dir, options.repo ?? [], log), dir)));
    });
}
