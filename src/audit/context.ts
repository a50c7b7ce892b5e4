import { cached } from "../common/collections.js";
import { type Evidence, openEvidence } from "../evidence/index.js";
import { loadManifest, type Manifest } from "../workspace/manifest.js";
import type { Workspace } from "../workspace/workspace.js";

/** What the steps of one audit share within a process. Dropping it loses only caches. */
export interface Audit {
  id: string;
  workspace: Workspace;
  evidence: Evidence;
  manifest(area: string): Manifest;
}

export function openAudit(workspace: Workspace, id: string): Audit {
  const manifests = new Map<string, Manifest>();
  return {
    id,
    workspace,
    evidence: openEvidence(workspace),
    manifest: (area) => cached(manifests, area, () => loadManifest(workspace, area)),
  };
}
