import { lastDigestFile, mayHaveOpenAudit } from "../client/last-audit.js";
import type { AuditStatus } from "../client/progress.js";
import { type Session, withSession } from "../client/session.js";
import { messageOf } from "../common/errors.js";
import { printable } from "../common/text.js";
import { type Digest, digestSchema } from "../reports/digest.js";
import { factsOf, headlineOf } from "../reports/digest-text.js";
import { timeOfId } from "../workspace/runs.js";
import { readStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { log, print, printJson } from "./output.js";
import { progressLines, retryReasons } from "./progress-text.js";

interface Status {
  /** `interrupted`: an audit is open, but no process works on it. */
  state: "idle" | "running" | "interrupted";
  /** The open audit, or the last one if it left no digest. */
  audit?: AuditStatus;
}

export async function printStatus(workspace: Workspace, json: boolean): Promise<void> {
  const status: Status = mayHaveOpenAudit(workspace)
    ? await withSession(workspace, { role: "visitor", log }, askServer)
    : { state: "idle" };
  const file = lastDigestFile(workspace);
  const digest = file === undefined ? undefined : readStored(file, digestSchema, "Delete it.");
  if (json) printJson({ version: 1, state: status.state, audit: status.audit ?? null, last_digest: digest ?? null });
  else print(printable(describe(status, digest).join("\n")));
}

async function askServer(session: Session): Promise<Status> {
  const [{ readStatus }, { resultOf }] = await Promise.all([import("../client/progress.js"), import("../client.js")]);
  const audit = await readStatus(session);
  if (audit?.state === "running") {
    return { state: (await session.isTended()) ? "running" : "interrupted", audit };
  }
  if (audit?.state !== "failed") return { state: "idle" };
  return { state: "idle", audit: { ...audit, error: await resultOf(session, audit).then(() => undefined, messageOf) } };
}

function describe({ state, audit }: Status, digest: Digest | undefined): string[] {
  if (audit && state !== "idle") {
    const headline =
      state === "running"
        ? `An audit has been running since ${audit.started_at}.`
        : `The audit that began at ${audit.started_at} has no worker. "docs-audit run" or "docs-audit worker" resumes it, and "docs-audit cancel" ends it.`;
    return [headline, ...progressLines(audit), ...retryReasons(audit).map((reason) => `Will try again: ${reason}`)];
  }
  if (audit) return ["No audit is running.", `The last one began at ${audit.started_at}. ${audit.error}`];
  if (!digest) return ['No audit has run yet. Start one with "docs-audit run".'];
  return [
    `No audit is running. The last one began at ${timeOfId(digest.audit_id)?.toISOString()}.`,
    headlineOf(digest),
    factsOf(digest),
    `Report: ${digest.report}`,
  ];
}
