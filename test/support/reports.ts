import { recordRun } from "../../src/findings/ledger.js";
import { buildDigest } from "../../src/reports/digest.js";
import { renderRunReport } from "../../src/reports/run-report.js";
import { runFolders, writeMetadata } from "../../src/workspace/runs.js";
import { metadataOf } from "./findings.js";

/** Records and stores `run`, and gives its report.md and the digest of an audit that has only this run. */
export function publish(workspace, run, { pages, failedAreas = [], drift = [], ...fields } = {}) {
  const metadata = metadataOf(run, pages, fields);
  const changes = recordRun(workspace, run);
  const { published } = runFolders(workspace, run.runId);
  writeMetadata(published, metadata);
  const runs = [{ metadata, changes, reportPath: `${published}/report.md` }];
  return {
    report: renderRunReport(workspace, metadata, changes),
    digest: buildDigest(workspace, { auditId: metadata.audit_id, mode: metadata.mode, runs, failedAreas, drift }),
  };
}

export const HOSTILE = [
  "::error::first ##[error]second",
  "</script><script>window.ran = 1</script>",
  '<img src=x onerror="window.ran = 1">',
  "[click](https://evil.example) ![](//evil.example/x.png) <https://evil.example|here> www.evil.example",
  "@channel <!channel> @octocat #12",
  "\u001B[2J\u001B]0;title\u0007\u009B31m\u202E",
  "``` ` | **bold** {0}",
  "\n::error::forged\n# Heading",
].join(" ");
