import { checkDocs } from "../../dist/audit/check-docs.js";
import { openAudit } from "../../dist/audit/context.js";
import { writePlan } from "../../dist/audit/plan-file.js";
import { prepareArea } from "../../dist/audit/prepare.js";
import { publishRun } from "../../dist/audit/publish.js";
import { followSubjects } from "../../dist/findings/follow.js";
import { readEntries } from "../../dist/findings/ledger.js";
import { enabledManifests } from "../../dist/workspace/manifest.js";
import { newAuditId } from "../../dist/workspace/runs.js";
import { loadWorkspace } from "../../dist/workspace/workspace.js";

/** The steps of an audit by rules, in this process and with no pull. Gives the whole ledger after it. */
export async function auditInProcess(configFile, { afterFollowing } = {}) {
  const workspace = loadWorkspace(configFile);
  const audit = openAudit(workspace, newAuditId());
  await followSubjects(workspace, audit.id);
  afterFollowing?.(workspace);
  const areas = enabledManifests(workspace).map(({ area }) => area);
  writePlan(audit, { areas, mode: "rules", deep: false, refresh: [] });
  for (const area of areas) await publishRun(audit, (await prepareArea(audit, area)).runId);
  if (workspace.config.checks.weekly) await checkDocs(audit);
  return readEntries(workspace);
}
