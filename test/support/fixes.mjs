import { choose } from "../../dist/fix/choose.js";
import { Copies } from "../../dist/fix/copies.js";
import { fixKind } from "../../dist/fix/kind.js";
import { reportOf } from "../../dist/fix/report.js";
import { runJobHere } from "../../dist/jobs/run-here.js";
import { loadWorkspace } from "../../dist/workspace/workspace.js";

/** The steps of `fix` in this process, with a model if `modelUrl` is given. Gives its report, and the job's id. */
export async function fixInProcess(configFile, { ids = [], modelUrl, dryRun = false, ...wishes } = {}) {
  const workspace = { ...loadWorkspace(configFile), env: modelUrl ? { OPENAI_BASE_URL: modelUrl } : {} };
  const { request, passed } = await choose(workspace, ids, { ...wishes, dryRun });
  const hasModel = modelUrl !== undefined;
  const work = () => runJobHere(workspace, fixKind, request, { hasModel });
  const jobIds = request.findings.length > 0 ? [await new Copies(workspace, request).during(work)] : [];
  return { ...(await reportOf(workspace, jobIds, passed, { hasModel, dryRun })), jobId: jobIds[0] };
}
