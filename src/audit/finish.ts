import fs from "node:fs";
import { messageOf } from "../common/errors.js";
import { createPace } from "../common/pace.js";
import { readEntries } from "../findings/ledger.js";
import { buildDigest, type Digest, digestSchema } from "../reports/digest.js";
import { renderDigest } from "../reports/digest-text.js";
import { postDigest } from "../reports/webhook.js";
import { findDrift } from "../setup/drift/remembered.js";
import { enabledManifests } from "../workspace/manifest.js";
import { listFolders, runFolders, runIdOf } from "../workspace/runs.js";
import { readStored, writeAtomic, writeStored } from "../workspace/store.js";
import { finishInterrupted } from "./complete.js";
import type { Audit } from "./context.js";
import { writeOverview } from "./overview.js";
import { auditFile, readPlan } from "./plan-file.js";
import { type RunSummary, summarize } from "./publish.js";
import { advanceAreas } from "./select-areas.js";

/** Sums the audit up: the digest, the HTML report and the area cursor. */
export async function finishAudit(
  audit: Audit,
  { failedAreas }: { failedAreas: { area: string; error: string }[] },
): Promise<Digest> {
  const { workspace } = audit;
  const plan = readPlan(audit);
  await finishInterrupted(workspace);
  const folders = [
    ...plan.areas.map((area) => runFolders(workspace, runIdOf(audit.id, area)).published),
    ...listFolders(auditFile(audit)).map((checks) => auditFile(audit, checks)),
  ];
  const runs: RunSummary[] = [];
  const pace = createPace();
  for (const dir of folders.filter((dir) => fs.existsSync(`${dir}/report.md`))) {
    await pace();
    runs.push(summarize(workspace, dir));
  }
  const audited = enabledManifests(workspace, plan.areas).filter(({ area }) => plan.areas.includes(area));
  const drift = await findDrift(workspace, audit.evidence, audited).catch((error: unknown) => [
    // Drift is advice; the digest is worth more.
    { message: `Manifest drift was not checked: ${messageOf(error)}` },
  ]);
  // A removed area has no run to report what went with it.
  const retired = readEntries(workspace).filter(
    (entry) => entry.retired && entry.history.at(-1)?.run === runIdOf(audit.id, entry.scope),
  );
  const digest = buildDigest(workspace, { auditId: audit.id, mode: plan.mode, runs, retired, failedAreas, drift });
  writeStored(auditFile(audit, "digest.json"), digest);
  writeAtomic(auditFile(audit, "digest.md"), renderDigest(digest));
  // An area that failed has had its turn too. Otherwise one that always fails would hold up all the others.
  if (plan.selection) await advanceAreas(audit, plan.selection);
  writeOverview(workspace);
  return digest;
}

/** Posts the digest if `[notify]` asks for it and there is news. Says whether it did; throws to be retried. */
export async function notifyAudit(audit: Audit, signal?: AbortSignal): Promise<boolean> {
  const receipt = auditFile(audit, "notified.json");
  if (fs.existsSync(receipt)) return true;
  const digest = readStored(auditFile(audit, "digest.json"), digestSchema);
  if (!digest || !(await postDigest(audit.workspace, digest, signal))) return false;
  writeStored(receipt, { notified_at: new Date().toISOString() });
  return true;
}
