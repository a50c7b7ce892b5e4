import { type Command, Option } from "commander";
import type { CheckFlags } from "../checks/check-folder.js";
import { repeated } from "./options.js";
import { addPrintOptions, type PrintFlags, printFindings } from "./printout.js";

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("check links, facts and content of the docs; needs no workspace, server or key")
    .argument("[dir]", "the folder to check (default: the current one)")
    .argument("[paths...]", "report only on these files and folders")
    .addOption(
      new Option("--level <level>", "deep adds git history, style and lifecycle (default: quick)").choices([
        "quick",
        "deep",
      ]),
    );
  addPrintOptions(command, "medium")
    .option("--exclude <pattern>", "leave out pages, as a line of .gitignore would (repeatable)", repeated)
    .option("--since <ref>", "report only on pages changed since this git ref, and on what the changes broke")
    .option("--source <dir>", "another checkout whose code the docs describe (repeatable)", repeated)
    .option("--external", "also ask other sites whether their links work")
    .option("--allow-private", "let --external ask private and loopback addresses")
    .option("--baseline <file>", "report only findings that this file does not have")
    .option("--update-baseline", "write the present findings to the baseline")
    .action(async () => {
      const flags = command.optsWithGlobals<CheckFlags & PrintFlags>();
      const { checkFolder, printoutOf } = await import("../checks/check-folder.js");
      await printFindings(flags, printoutOf(await checkFolder(command.args, flags)));
    });
}
