import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { type Session, withSession } from "../client/session.js";
import { sum } from "../common/collections.js";
import { AuditError } from "../common/errors.js";
import { plural } from "../common/text.js";
import { homeOf } from "../embedded/home.js";
import { liveCommands } from "../embedded/presence.js";
import { modelSettings } from "../model/settings.js";
import { auditWorkflowId, type WeeklyAuditInput } from "../workflows/contract.js";
import { loadManifest, requireAreas } from "../workspace/manifest.js";
import { readState } from "../workspace/state.js";
import type { Workspace } from "../workspace/workspace.js";
import { interruptible } from "./interrupt.js";
import { EXIT, log, print, printJson } from "./output.js";
import { openProgressView, type ProgressView } from "./progress-view.js";
import type { RunOptions } from "./run.js";

export async function run(workspace: Workspace, options: RunOptions): Promise<void> {
  const { area: areas, all, refresh, llm, deep, detach } = options;
  const input: WeeklyAuditInput = { areas, all, refresh, noLlm: !llm, deep, attended: !detach };
  // Whatever the user must mend is said before a server is fetched or started.
  for (const area of areas ?? requireAreas(workspace)) loadManifest(workspace, area);
  if (llm) modelSettings(workspace);
  readState(workspace);
  if (options.dryRun) return printDryRun(workspace, input, options);

  const view = await openProgressView();
  const wasInterrupted = await interruptible((signal) =>
    withSession(workspace, { role: "follower", log: view.log, signal }, (session) =>
      (detach ? startDetached(session, input, options) : runToEnd(session, input, options, view)).finally(view.clear),
    ),
  );
  if (!wasInterrupted) return;
  const goesOn = liveCommands(homeOf(workspace)).some(({ role }) => role !== "visitor");
  const next = goesOn ? "The audit goes on in another process" : "Nothing is lost: the same command resumes the audit";
  log(`${next}, and "docs-audit cancel" ends it.`);
}

async function runToEnd(
  session: Session,
  input: WeeklyAuditInput,
  options: RunOptions,
  view: ProgressView,
): Promise<void> {
  const { followAudit, resultOf, startAudit } = await import("../client.js");
  const { formatDigest, hasNewFindings } = await import("../reports/digest-text.js");
  const runId = await startAudit(session, input, (other, request) => {
    view.log(`Waiting for the audit that is under way (${request}).`);
    return followAudit(session, other, view.show);
  });
  if (await session.hasWorker()) view.log("A worker that is already running does the work, with its own environment.");
  const status = await followAudit(session, runId, view.show);
  const digest = await resultOf(session, status);
  if (status.warning) view.log(`warning: ${status.warning}`);
  if (options.json) printJson(digest);
  else print(formatDigest(digest));
  if (!digest.complete) process.exitCode = EXIT.incomplete;
  else if (options.failOn && hasNewFindings(digest, options.failOn)) process.exitCode = EXIT.findings;
}

async function startDetached(session: Session, input: WeeklyAuditInput, { json }: RunOptions): Promise<void> {
  const { startAudit } = await import("../client.js");
  const runId = await startAudit(session, input, (_, request) => {
    throw new AuditError(
      `An audit with other options is under way (${request}). Wait for it, or run "docs-audit cancel".`,
    );
  });
  const logFile = (await session.hasService()) ? undefined : await leaveHostBehind(session);
  const workflowId = auditWorkflowId(session.taskQueue);
  if (json) printJson({ version: 1, workflow_id: workflowId, workflow_run_id: runId, log: logFile });
  else print(`Started ${workflowId}. "docs-audit status" shows its progress, and "docs-audit cancel" ends it.`);
}

/** Starts a process that sees the audit through and then ends. Returns the path of its log. */
async function leaveHostBehind(session: Session): Promise<string> {
  const { workspace } = session;
  const logFile = path.join(homeOf(workspace), "detached.log");
  const output = fs.openSync(logFile, "w");
  const main = fileURLToPath(new URL("./main.js", import.meta.url));
  const args = [main, "--config", workspace.configFile, "worker", "--until-idle"];
  const host = spawn(process.execPath, args, { detached: true, stdio: ["ignore", output, output], windowsHide: true });
  fs.closeSync(output);
  host.unref();
  // Once it has announced itself, this command can leave without taking the server down.
  while (host.exitCode === null && host.signalCode === null) {
    if (liveCommands(homeOf(workspace)).some(({ pid }) => pid === host.pid)) return logFile;
    await session.pause(25);
  }
  if (host.exitCode === 0) return logFile;
  throw new AuditError(`The background worker did not start: see ${logFile}. "docs-audit run" resumes the audit.`);
}

async function printDryRun(workspace: Workspace, input: WeeklyAuditInput, { json }: RunOptions): Promise<void> {
  const { dryRun } = await import("../audit/dry-run.js");
  const result = await dryRun(workspace, input);
  if (json) return printJson({ version: 1, ...result });
  const { mode, pages, tokens } = result;
  const nameOf = (page: (typeof pages)[number]): string => `${page.area}/${page.page_id}`;
  const width = pages.reduce((widest, page) => Math.max(widest, nameOf(page).length), 0);
  for (const page of pages) {
    const cost =
      page.calls === 0
        ? "nothing new to send"
        : `${plural(page.calls, "call")}${page.rounds > 0 ? ` and up to ${plural(page.rounds, "round")}` : ""}, ${plural(page.tokens, "token")}`;
    print(`${nameOf(page).padEnd(width)}  ${page.why.padEnd(9)}  ${cost}`);
  }
  const least = sum(pages, (page) => page.opening_tokens);
  const amount =
    least < tokens
      ? `${plural(least, "prompt token")}, and with look-ups up to ${plural(tokens, "token")},`
      : plural(tokens, "prompt token");
  const total = `about ${amount} for ${plural(pages.filter(({ calls }) => calls > 0).length, "page")}`;
  print(
    mode === "model"
      ? `A run would send ${total}.`
      : `A run would use rules and send nothing. A model would get ${total}.`,
  );
}
