import { type Command, Option } from "commander";
import { addPrintOptions, type PrintFlags } from "./printout.js";

export interface FixFlags extends PrintFlags {
  config?: string;
  branch?: string;
  verify?: string;
  llm: boolean;
  dryRun?: boolean;
  approve?: boolean;
  reject?: boolean;
}

export function register(program: Command): void {
  const others = ["branch", "verify", "dryRun"];
  const command = program
    .command("fix")
    .description("mend open findings on a new branch")
    .argument("[id...]", "ids, or the start of each (default: the open findings about docs)")
    .option("--branch <name>", "the new branch (default: docs-audit/fix-DATE)")
    .option("--verify <command>", "your tests, which an edit that can change behaviour must pass")
    .option("--no-llm", "mend only what has one right answer")
    .option("--dry-run", "print the patch, and leave no branch")
    .addOption(new Option("--approve", "commit the waiting edits of these ids").conflicts([...others, "reject"]))
    .addOption(new Option("--reject", "drop the waiting edits of these ids").conflicts(others));
  addPrintOptions(command, "none").action(async (ids: string[]) => {
    await (await import("./fix-run.js")).runFix(ids, command.optsWithGlobals<FixFlags>());
  });
}
