import { type Command, Option } from "commander";
import { isAtLeast, SEVERITIES, type Severity } from "../findings/severity.js";
import type { Format, Printout } from "../reports/formats.js";
import { EXIT, log, print } from "./output.js";

export interface PrintFlags {
  format: Format;
  failOn: Severity | "none";
}

export function addPrintOptions(command: Command, failOn: PrintFlags["failOn"]): Command {
  return command
    .addOption(
      new Option("--format <format>", "what to print")
        .choices(["text", "json", "sarif", "github", "markdown"])
        .default("text"),
    )
    .addOption(
      new Option("--fail-on <severity>", "exit with 1 on a finding at least this bad")
        .choices([...SEVERITIES, "none"])
        .default(failOn),
    );
}

/** Prints in the chosen format, and sets the exit code if one of `counted` is bad enough. */
export async function printFindings(
  { format, failOn }: PrintFlags,
  printout: Printout,
  counted: { severity: Severity }[] = printout.findings,
  write = print,
): Promise<void> {
  const { formatPrintout } = await import("../reports/formats.js");
  const { result, aside } = await formatPrintout(format, printout);
  if (result) write(result);
  if (aside) log(aside);
  if (failOn !== "none" && counted.some(({ severity }) => isAtLeast(severity, failOn)))
    process.exitCode = EXIT.findings;
}
