import { type Command, Option } from "commander";
import type { CheckFlags } from "../checks/check-folder.js";
import type { Format } from "../checks/format.js";
import type { Severity } from "../findings/severity.js";
import { repeated } from "./options.js";
import { EXIT, log, print } from "./output.js";

export function register(program: Command): void {
  program
    .command("check")
    .description("check links, facts and content of the docs; needs no workspace, server or key")
    .argument("[dir]", "the folder to check (default: the current one)")
    .argument("[paths...]", "report only on these files and folders")
    .addOption(
      new Option("--level <level>", "deep adds git history, style and lifecycle (default: quick)").choices([
        "quick",
        "deep",
      ]),
    )
    .addOption(
      new Option("--format <format>", "what to print")
        .choices(["text", "json", "sarif", "github", "markdown"])
        .default("text"),
    )
    .addOption(
      new Option("--fail-on <severity>", "exit with 1 on a finding at least this bad")
        .choices(["critical", "high", "medium", "low", "none"])
        .default("medium"),
    )
    .option("--exclude <pattern>", "leave out pages, as a line of .gitignore would (repeatable)", repeated)
    .option("--since <ref>", "report only on pages changed since this git ref, and on what the changes broke")
    .option("--source <dir>", "another checkout whose code the docs describe (repeatable)", repeated)
    .option("--external", "also ask other sites whether their links work")
    .option("--allow-private", "let --external ask private and loopback addresses")
    .option("--baseline <file>", "report only findings that this file does not have")
    .option("--update-baseline", "write the present findings to the baseline")
    .action(async (_dir: unknown, _paths: unknown, _options: unknown, command: Command) => {
      const flags = command.optsWithGlobals<CheckFlags & { format: Format; failOn: Severity | "none" }>();
      // Most checks are over before the optimizer's work pays off. Later versions of V8 lack the flag.
      if (process.versions.v8.startsWith("11.3."))
        (await import("node:v8")).setFlagsFromString("--interrupt-budget=2000000");
      const [{ checkFolder }, { formatOutcome }, { isAtLeast }] = await Promise.all([
        import("../checks/check-folder.js"),
        import("../checks/format.js"),
        import("../findings/severity.js"),
      ]);
      const outcome = await checkFolder(command.args, flags);
      const { result, aside } = await formatOutcome(flags.format, outcome);
      if (result) print(result);
      if (aside) log(aside);
      const { failOn } = flags;
      if (failOn !== "none" && outcome.findings.some(({ severity }) => isAtLeast(severity, failOn)))
        process.exitCode = EXIT.findings;
    });
}
