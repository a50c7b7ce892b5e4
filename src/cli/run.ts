import { type Command, Option } from "commander";
import type { Severity } from "../findings/severity.js";
import { repeated, severityOption } from "./options.js";
import { workspaceOf } from "./workspace.js";

export interface RunOptions {
  area?: string[];
  all?: boolean;
  refresh: boolean;
  llm: boolean;
  deep?: boolean;
  dryRun?: boolean;
  detach?: boolean;
  failOn?: Severity;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("run")
    .description("run the weekly audit now, or resume an interrupted one")
    .option("--area <area>", "audit this area (repeatable)", repeated)
    .addOption(new Option("--all", "audit every enabled area").conflicts("area"))
    .option("--no-refresh", "do not pull the repositories")
    .option("--no-llm", "use rules only, even if a model is configured")
    .option("--deep", "show the model all the evidence that it has not seen")
    .addOption(new Option("--dry-run", "list the pages and tokens that a run would send").conflicts("failOn"))
    .addOption(new Option("--detach", "start the audit and return").conflicts(["dryRun", "failOn"]))
    .addOption(severityOption("--fail-on <severity>", "exit with 1 if a new finding is this severe or worse"))
    .option("--json", "print the result as JSON")
    .action(async (options: RunOptions, command: Command) => {
      const workspace = await workspaceOf(command);
      const { run } = await import("./run-audit.js");
      await run(workspace, options);
    });
}
