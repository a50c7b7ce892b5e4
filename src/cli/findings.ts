import { type Command, InvalidArgumentError, Option } from "commander";
import type { Entry } from "../findings/entry.js";
import type { Filter } from "../findings/filter.js";
import type { Workspace } from "../workspace/workspace.js";
import { ledgerWorkspaceOf } from "./ledger-workspace.js";
import { repeated, severityOption } from "./options.js";
import { log, print } from "./output.js";

interface Output {
  json?: boolean;
  includePrivate?: boolean;
}

const INCLUDE_PRIVATE = ["--include-private", "show quotes, paths and links from private repositories"] as const;

export function register(program: Command): void {
  const findings = program
    .command("findings")
    .description("list, show, triage, dismiss and reopen the ledger's findings");
  findings
    .command("list")
    .description("list findings, by default the open ones")
    .option("--area <name>", 'only this area, or "checks" or "code" (repeatable)', repeated)
    .option("--page <page>", "only this page: its id, its path or a glob")
    .addOption(
      new Option("--status <status...>", 'only these; "open" takes in new and reopened').choices([
        "new",
        "reopened",
        "open",
        "resolved",
        "dismissed",
        "all",
      ]),
    )
    .addOption(severityOption("--severity <severity>", "only this severity and worse"))
    .addOption(new Option("--tier <tier...>", "only these tiers").choices(["wrong", "list", "feature", "note"]))
    .option("--rule <rule>", "only this rule (repeatable)", repeated)
    .option("--since <date>", "last changed on or after this day (YYYY-MM-DD)", date)
    .option("--until <date>", "last changed on or before this day", date)
    .option("--text <words>", "with these words in the message, names, paths or code")
    .option(...INCLUDE_PRIVATE)
    .option("--json", "print JSON")
    .action(list);
  findings
    .command("show")
    .description("show a finding with its code and history")
    .argument("<id>", "an id, or the start of one")
    .option(...INCLUDE_PRIVATE)
    .option("--json", "print JSON")
    .action(show);
  findings
    .command("triage")
    .description("step through the new findings on a terminal: accept, dismiss or defer each")
    .option("--open", "take all open findings, not only the new ones")
    .option(...INCLUDE_PRIVATE)
    .action(async (options: Output & { open?: boolean }, command: Command) => {
      const { triage } = await import("./findings-triage.js");
      await triage(await ledgerWorkspaceOf(command), options);
    });
  findings
    .command("dismiss")
    .description("stop reporting findings")
    .argument("<id...>", "ids, or the start of each")
    .requiredOption("--reason <text>", "why; it is kept in the ledger")
    .option("--until <date>", "report them again from this day (YYYY-MM-DD)", date)
    .option("--json", "print JSON")
    .action(async (ids: string[], options: Output & { reason: string; until?: string }, command: Command) => {
      const workspace = await ledgerWorkspaceOf(command);
      const { dismiss } = await import("../findings/triage.js");
      await confirm(workspace, await dismiss(workspace, ids, options.reason, options.until), options);
    });
  findings
    .command("reopen")
    .description("report dismissed or resolved findings again")
    .argument("<id...>", "ids, or the start of each")
    .option("--json", "print JSON")
    .action(async (ids: string[], options: Output, command: Command) => {
      const workspace = await ledgerWorkspaceOf(command);
      const { reopen } = await import("../findings/triage.js");
      await confirm(workspace, await reopen(workspace, ids), options);
    });
}

async function list(options: Filter & Output, command: Command): Promise<void> {
  const workspace = await ledgerWorkspaceOf(command);
  const { listEntries } = await import("../findings/filter.js");
  const { Privacy } = await import("../reports/privacy.js");
  const { findingsJson } = await import("../reports/json.js");
  const { formatList } = await import("../reports/ledger-text.js");
  const privacy = new Privacy(workspace, options.includePrivate);
  const shown = listEntries(workspace, options).map((entry) => privacy.finding(entry));
  print(options.json ? findingsJson(shown) : formatList(shown, { unfold: Boolean(options.tier ?? options.rule) }));
}

async function show(id: string, options: Output, command: Command): Promise<void> {
  const workspace = await ledgerWorkspaceOf(command);
  const { findEntry } = await import("../findings/triage.js");
  const { Privacy } = await import("../reports/privacy.js");
  const { toJson } = await import("../reports/json.js");
  const { formatEntry } = await import("../reports/ledger-text.js");
  const shown = new Privacy(workspace, options.includePrivate).finding(findEntry(workspace, id));
  print(options.json ? toJson(shown) : formatEntry(shown));
  if (shown.withheld && !options.json) log("Add --include-private to see all of it.");
}

async function confirm(workspace: Workspace, entries: Entry[], { json }: Output): Promise<void> {
  const { Privacy } = await import("../reports/privacy.js");
  const { findingsJson } = await import("../reports/json.js");
  const { formatStatuses } = await import("../reports/ledger-text.js");
  const privacy = new Privacy(workspace);
  const shown = entries.map((entry) => privacy.finding(entry));
  print(json ? findingsJson(shown) : formatStatuses(shown));
}

function date(value: string): string {
  // A day that does not exist, such as 2027-02-30, would roll over into the next month.
  if (/^\d{4}-\d\d-\d\d$/.test(value) && new Date(value).toJSON()?.startsWith(value)) return value;
  throw new InvalidArgumentError("Give a day as YYYY-MM-DD, such as 2027-03-31.");
}
