import type { Command } from "commander";
import { repeated } from "./options.js";
import type { ScaffoldFlags } from "./scaffold-action.js";

export function register(program: Command): void {
  const command = program
    .command("scaffold")
    .description("draft the docs that a project lacks; needs no workspace or key")
    .argument("[dir]", "the project's folder", ".")
    .option("--write", "create the files (default: print the plan)")
    .option("--migrate", "first move scattered docs into the docs folder; all goes on a new branch")
    .option("--with <page>", "also requirements, principles, docs-standards, tasks or overview (repeatable)", repeated)
    .option("--templates <dir>", "a folder of templates that replace those of the same name")
    .option("--no-llm", "write only what can be derived");
  command.action(async (dir: string) => {
    const { scaffold } = await import("./scaffold-action.js");
    await scaffold(dir, command.optsWithGlobals<ScaffoldFlags>());
  });
}
