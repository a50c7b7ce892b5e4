import type { Command } from "commander";
import type { CodeFlags } from "./code-action.js";
import { repeated } from "./options.js";
import { addPrintOptions } from "./printout.js";

export function register(program: Command): void {
  const command = program
    .command("code")
    .description("audit a repository's code, comments and structure; needs no workspace or key")
    .argument("[dir]", "the folder to audit (default: the current one)")
    .argument("[paths...]", "report only on these files and folders")
    .option("--since <ref>", "report only on files changed since this git ref")
    .option("--domain <domain>", "audit only this side, such as security or comments (repeatable)", repeated)
    .option("--import <file>", "take in another analyser's results, as SARIF (repeatable)", repeated)
    .option("--no-llm", "run only the rules")
    .option("--dry-run", "show what a model would be sent, and send nothing");
  addPrintOptions(command, "medium").action(async () => {
    const { auditCode } = await import("./code-action.js");
    await auditCode(command.args, command.optsWithGlobals<CodeFlags>());
  });
}
