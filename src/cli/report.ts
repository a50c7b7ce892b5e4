import { type Command, Option } from "commander";
import type { Severity } from "../findings/severity.js";
import { ledgerWorkspaceOf } from "./ledger-workspace.js";
import { severityOption } from "./options.js";
import { EXIT, log, print } from "./output.js";

interface Options {
  format: "html" | "json" | "sarif" | "markdown";
  open?: boolean;
  failOn?: Severity;
  includePrivate?: boolean;
}

export function register(program: Command): void {
  program
    .command("report")
    .description("write the HTML report, or print the open findings in another format")
    .option("--open", "open the HTML report in a browser")
    .addOption(
      new Option("--format <format>", "html is written to a file; the others are printed")
        .choices(["html", "json", "sarif", "markdown"])
        .default("html"),
    )
    .addOption(severityOption("--fail-on <severity>", "exit with 1 if a new finding is this severe or worse"))
    .option("--include-private", "show quotes, paths and links from private repositories")
    .action(report);
}

async function report({ format, open, failOn, includePrivate }: Options, command: Command): Promise<void> {
  if (open && format !== "html") command.error(`error: --open shows the HTML report; leave out --format ${format}.`);
  const workspace = await ledgerWorkspaceOf(command);
  if (format === "html") {
    const { writeOverview } = await import("../audit/overview.js");
    const file = writeOverview(workspace, { includePrivate });
    print(file);
    if (open) await openInBrowser(file);
  } else {
    const { exportFindings } = await import("../reports/export.js");
    const descriptions = format === "sarif" ? await describeRules() : undefined;
    print(await exportFindings(workspace, format, { includePrivate, descriptions }));
  }
  if (failOn === undefined) return;
  const { listEntries } = await import("../findings/filter.js");
  if (listEntries(workspace, { status: ["new", "reopened"], severity: failOn }).length > 0)
    process.exitCode = EXIT.findings;
}

async function describeRules(): Promise<Map<string, string>> {
  const [docs, code] = await Promise.all([import("../checks/rules/index.js"), import("../code-audit/rules/index.js")]);
  return new Map([...code.RULES, ...docs.RULES].map(({ id, summary }) => [id, summary]));
}

async function openInBrowser(file: string): Promise<void> {
  const { default: open } = await import("open");
  const giveUp = (): void => log("No browser could be started. Open that file yourself.");
  await open(file).then((browser) => browser.on("error", giveUp), giveUp);
}
