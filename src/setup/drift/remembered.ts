import fs from "node:fs";
import type { Evidence } from "../../evidence/index.js";
import { DiskCache } from "../../workspace/cache.js";
import { allAreas, type Manifest, manifestFile } from "../../workspace/manifest.js";
import type { Note } from "../../workspace/runs.js";
import type { Workspace } from "../../workspace/workspace.js";
import { describeDrift } from "./changes.js";

/** What `manifest refresh` would change in these manifests, in short lines for the digest. It edits nothing. */
export async function findDrift(
  workspace: Workspace,
  evidence: Evidence,
  manifests: Manifest[],
  signal?: AbortSignal,
): Promise<Note[]> {
  const stamps = await Promise.all([...workspace.repos.values()].map((repo) => evidence.sources.stamp(repo)));
  const written = allAreas(workspace).map((area) => [
    area,
    fs.statSync(manifestFile(workspace, area), { throwIfNoEntry: false })?.ctimeMs,
  ]);
  const input = ["drift", workspace.config, written, manifests.map(({ area }) => area), stamps];
  return new DiskCache(workspace).remember(input, async () => {
    const [{ driftOf }, { Survey }] = await Promise.all([import("../drift.js"), import("./survey.js")]);
    const drifts = await driftOf(new Survey(workspace, evidence, signal), manifests);
    return drifts.flatMap((drift) => describeDrift(drift, { brief: true }));
  });
}
