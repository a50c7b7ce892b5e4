import { once } from "node:events";
import { emitKeypressEvents, type Key } from "node:readline";
import { createInterface } from "node:readline/promises";
import { UsageError } from "../common/errors.js";
import { plural } from "../common/text.js";
import type { Entry } from "../findings/entry.js";
import { listEntries } from "../findings/filter.js";
import { withoutNotes } from "../findings/rank.js";
import { accept, dismiss } from "../findings/triage.js";
import { formatEntry } from "../reports/ledger-text.js";
import { Privacy } from "../reports/privacy.js";
import { paint, stdoutTerminal } from "../reports/terminal.js";
import type { Workspace } from "../workspace/workspace.js";
import { print } from "./output.js";

const DEFERRED_DAYS = 30;
const CHOICES = `[a]ccept  [d]ismiss  de[f]er ${DEFERRED_DAYS} days  [s]kip  [q]uit `;

type Verdict = "accepted" | "dismissed" | "deferred" | "skipped";

/** Shows each new finding, and stores what the user makes of it at once, so that quitting loses nothing. */
export async function triage(
  workspace: Workspace,
  { open, includePrivate }: { open?: boolean; includePrivate?: boolean },
): Promise<void> {
  if (!process.stdin.isTTY || !process.stdout.isTTY)
    throw new UsageError(
      '"findings triage" needs a terminal. In a script, use "findings list" and "findings dismiss".',
    );
  const entries = withoutNotes(listEntries(workspace, { status: open ? ["open"] : ["new", "reopened"] }));
  if (entries.length === 0)
    return print(open ? "No open findings." : "No new findings. Add --open to step through the older ones.");
  const [privacy, terminal] = [new Privacy(workspace, includePrivate), stdoutTerminal()];
  const counts = { accepted: 0, dismissed: 0, deferred: 0, skipped: 0 };
  emitKeypressEvents(process.stdin);
  for (const [at, entry] of entries.entries()) {
    print(
      `\n${paint(terminal, "bold", `${at + 1} of ${entries.length}`)}  ${formatEntry(privacy.finding(entry)).trimEnd()}`,
    );
    const verdict = await decide(workspace, entry);
    if (verdict === undefined) break;
    counts[verdict]++;
  }
  const left = entries.length - counts.accepted - counts.dismissed - counts.deferred;
  print(
    `\n${counts.accepted} accepted, ${counts.dismissed} dismissed, ${counts.deferred} deferred; ${plural(left, "finding")} left.`,
  );
}

/** Undefined when the user quits. */
async function decide(workspace: Workspace, { id }: Entry): Promise<Verdict | undefined> {
  for (;;) {
    process.stdout.write(`\n${CHOICES}`);
    const key = await nextKey();
    print(key);
    if (key === "q") return undefined;
    if (key === "s") return "skipped";
    if (key === "a") return accept(workspace, [id]).then(() => "accepted");
    if (key === "f") {
      const until = new Date(Date.now() + DEFERRED_DAYS * 86_400_000).toISOString().slice(0, 10);
      return dismiss(workspace, [id], "Deferred.", until).then(() => "deferred");
    }
    const reason = await askReason();
    if (reason) return dismiss(workspace, [id], reason).then(() => "dismissed");
  }
}

async function nextKey(): Promise<string> {
  const { stdin } = process;
  stdin.setRawMode(true).resume();
  try {
    for (;;) {
      const [, { name = "", ctrl }] = (await once(stdin, "keypress")) as [string, Key];
      if (ctrl ? /^[cd]$/.test(name) : /^[adfsq]$/.test(name)) return ctrl ? "q" : name;
    }
  } finally {
    stdin.setRawMode(false).pause();
  }
}

/** Empty when the user thinks better of it. */
async function askReason(): Promise<string> {
  const lines = createInterface({ input: process.stdin, output: process.stdout });
  const closed = once(lines, "close").then(() => "");
  const reason = await Promise.race([lines.question("Why? (empty to go back) ").catch(() => ""), closed]);
  lines.close();
  return reason.trim();
}
