import { posix } from "node:path";
import { cached, groupBy } from "../../common/collections.js";
import { readPage } from "../../evidence/page-text.js";
import { matchFiles } from "../../repos/files.js";
import type { Manifest } from "../../workspace/manifest.js";
import type { Repo } from "../../workspace/workspace.js";
import { findDocs } from "../find-docs.js";
import { projectPages } from "../project-files.js";
import type { LostPath } from "./changes.js";
import { mender } from "./lost-paths.js";
import type { Survey } from "./survey.js";

/** A manifest with its lost paths mended. */
interface Area {
  manifest: Manifest;
  pages: string[];
  watched: Set<string>;
}

/**
 * The pages of `repo` that no manifest lists or skips, each under the area that it belongs to. `lost` has every
 * manifest of the workspace, since a page that another area lists is not new.
 */
export async function findNewPages(
  survey: Survey,
  repo: Repo,
  lost: Map<Manifest, LostPath[]>,
): Promise<Map<Manifest, string[]>> {
  const site = projectPages(survey.workspace, survey.evidence, repo);
  const known = new Set<string>();
  const areas: Area[] = [];
  for (const [manifest, paths] of lost) {
    if (manifest.docsRepo !== repo) continue;
    await survey.pace();
    const mend = mender(paths);
    const mended = (patterns: string[]): string[] => patterns.flatMap((pattern) => mend(repo, pattern));
    const matches = (patterns: string[]): string[] => mended(patterns).flatMap((pattern) => matchFiles(site, pattern));
    const pages = mended(manifest.pages.map(({ path }) => path));
    for (const page of [...pages, ...matches(manifest.skipPaths)]) known.add(page.normalize());
    areas.push({ manifest, pages, watched: new Set(matches(manifest.watchPages)) });
  }
  const unknown = site.filter((page) => !known.has(page.normalize()));
  await watchCoveredFolders(survey, repo, areas, unknown);

  const newPages = new Map<Manifest, string[]>();
  let labels: ReadonlyMap<string, string[]> | undefined;
  for (const page of unknown) {
    await survey.pace();
    const watchers = areas.filter(({ watched }) => watched.has(page));
    if (watchers.length === 0 || "problem" in readPage(repo, page)) continue;
    if (watchers.length > 1) labels ??= findDocs(survey.workspace, survey.evidence, repo).labels;
    cached(newPages, nearestArea(page, watchers, labels).manifest, () => []).push(page);
  }
  return newPages;
}

/**
 * A manifest without `watch_pages` is taken to cover a folder while it lists most of the folder's pages and all the
 * others came later. One that leaves out a page it could have listed has chosen its pages, and is left in peace.
 */
async function watchCoveredFolders(survey: Survey, repo: Repo, areas: Area[], unknown: string[]): Promise<void> {
  const unknownIn = groupBy(unknown, (page) => posix.dirname(page));
  for (const { manifest, pages, watched } of areas.filter((area) => area.manifest.watchPages.length === 0)) {
    for (const [folder, listed] of groupBy(pages, (page) => posix.dirname(page))) {
      const others = unknownIn.get(folder) ?? [];
      if (others.length === 0 || others.length > listed.length) continue;
      const history = await survey.history(repo);
      const arrivalOf = (page: string): number => history.arrivalOf(page, survey.writtenAt(manifest));
      const written = new Set(manifest.pages.map(({ path }) => path));
      // A page that has just moved is no newer for it.
      const latest = Math.max(0, ...listed.filter((page) => written.has(page)).map(arrivalOf));
      if (others.every((page) => arrivalOf(page) > latest)) for (const page of others) watched.add(page);
    }
  }
}

/** The area that has the page's neighbours in the navigation, else in the folders, else the one that watches most. */
function nearestArea(page: string, areas: Area[], labels: ReadonlyMap<string, string[]> | undefined): Area {
  const shared = (a: string[] = [], b: string[] = []): number => {
    const differs = a.findIndex((part, at) => part !== b[at]);
    return differs < 0 ? a.length + Number(a.length > 0 && a.length === b.length) : differs;
  };
  const foldersOf = (file: string): string[] => posix.dirname(file).split("/");
  const closeness = (other: string): number =>
    100 * shared(labels?.get(page), labels?.get(other)) + shared(foldersOf(page), foldersOf(other));
  const scored = areas.map((area) => ({ area, score: Math.max(0, ...area.pages.map(closeness)) }));
  return scored.sort((a, b) => b.score - a.score || b.area.watched.size - a.area.watched.size)[0]?.area as Area;
}
