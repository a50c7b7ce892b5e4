import { allAreas, type Manifest, readableManifests } from "../workspace/manifest.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Drift } from "./drift/changes.js";
import { findLostPaths } from "./drift/lost-paths.js";
import { findNewPages } from "./drift/new-pages.js";
import { findNewSources } from "./drift/new-sources.js";
import type { Survey } from "./drift/survey.js";

export async function driftOf(survey: Survey, manifests: Manifest[]): Promise<Drift[]> {
  const { others, areAllRead } = otherManifests(survey.workspace, manifests);
  const lost = await findLostPaths(survey, [...manifests, ...others].sort(byArea));
  const newPages = new Map<Manifest, string[]>();
  // The pages of a manifest that cannot be read would all look new.
  for (const repo of areAllRead ? new Set(manifests.map(({ docsRepo }) => docsRepo)) : [])
    for (const [manifest, pages] of await findNewPages(survey, repo, lost)) newPages.set(manifest, pages);
  const newSources = await findNewSources(survey, new Map(manifests.map((one) => [one, lost.get(one) ?? []])));
  return manifests.map((manifest) => ({
    manifest,
    lost: lost.get(manifest) ?? [],
    newPages: newPages.get(manifest) ?? [],
    newSources: newSources.get(manifest) ?? [],
  }));
}

function otherManifests(workspace: Workspace, given: Manifest[]): { others: Manifest[]; areAllRead: boolean } {
  const areas = allAreas(workspace).filter((area) => !given.some((manifest) => manifest.area === area));
  const others = readableManifests(workspace, areas);
  return { others, areAllRead: others.length === areas.length };
}

/** A page that suits two areas equally goes to the same one, whichever areas are asked about. */
function byArea(a: Manifest, b: Manifest): number {
  return a.area < b.area ? -1 : 1;
}
