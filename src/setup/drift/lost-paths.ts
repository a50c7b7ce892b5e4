import picomatch from "picomatch";
import { cached, groupBy } from "../../common/collections.js";
import { matchFiles } from "../../repos/files.js";
import type { Manifest } from "../../workspace/manifest.js";
import type { KeyPath } from "../../workspace/toml-lines.js";
import type { Repo } from "../../workspace/workspace.js";
import type { LostPath } from "./changes.js";
import type { Survey } from "./survey.js";

/** For each manifest, the paths that match nothing though we could look, and where git says that they went. */
export async function findLostPaths(survey: Survey, manifests: Manifest[]): Promise<Map<Manifest, LostPath[]>> {
  const lost = new Map<Manifest, LostPath[]>();
  for (const manifest of manifests) {
    await survey.pace();
    lost.set(
      manifest,
      pathsOf(manifest).filter(({ repo, from }) => survey.has(repo) && survey.matching(repo, from).length === 0),
    );
  }
  const kept = new Set<LostPath>();
  const keep = (path: LostPath, why: string): void => {
    kept.add(path);
    if (path.key[0] !== "skip_paths")
      survey.doubts.add(`${path.from} in ${path.repo.name} matches nothing, and was kept. ${why}`);
  };
  for (const [repo, all] of groupBy([...lost.values()].flat(), (path) => path.repo)) {
    const whereabouts = survey.whereabouts(repo);
    const doubts = new Map<string, Promise<string | undefined>>();
    for (const path of all) {
      const why = await cached(doubts, path.from, () => whereabouts.whyUnseen(baseOf(path.from)));
      if (why !== undefined) keep(path, why);
    }
    const paths = all.filter((path) => !kept.has(path));
    const places = new Set(paths.flatMap(({ from }) => [from, baseOf(from)]));
    places.delete("");
    const { moved: moves, deleted } = await whereabouts.departures([...places]);
    const deletions = [...deleted].sort();
    const moved = [...moves.keys()].sort();
    const targets = new Map<string, string | undefined>();
    for (const path of paths) {
      await survey.pace();
      const { from } = path;
      path.to = cached(targets, from, () =>
        candidatesFor(from, moved, moves).find((pattern) => survey.matching(repo, pattern).length > 0),
      );
      if (path.to !== undefined) continue;
      if (matchFiles(moved, from).length > 0) keep(path, "Its files have moved to several places; map them by hand.");
      else if (matchFiles(deletions, from).length === 0 && (await whereabouts.isShallow()))
        keep(path, "A shallow clone does not show whether it moved; run git fetch --unshallow.");
    }
  }
  for (const [manifest, paths] of lost)
    lost.set(
      manifest,
      settle(
        manifest,
        paths.filter((path) => !kept.has(path)),
      ),
    );
  return lost;
}

function pathsOf({ docsRepo, pages, sources, watchPages, skipPaths }: Manifest): LostPath[] {
  const listed = (key: KeyPath, repo: Repo, paths: string[]): LostPath[] =>
    paths.map((from, at) => ({ key: [...key, at], repo, from, to: undefined }));
  return [
    ...pages.map(({ path }, at) => ({ key: ["pages", at, "path"], repo: docsRepo, from: path, to: undefined })),
    ...sources.flatMap(({ repo, paths }, at) => listed(["sources", at, "paths"], repo, paths)),
    ...listed(["watch_pages"], docsRepo, watchPages),
    ...listed(["skip_paths"], docsRepo, skipPaths),
  ];
}

/** A file's new path; for a folder or glob, the same pattern in the folders that its files moved to, likeliest first. */
function candidatesFor(pattern: string, moved: string[], moves: Map<string, string>): string[] {
  const file = moves.get(pattern);
  if (file !== undefined) return [file];
  const base = baseOf(pattern);
  const folders = matchFiles(moved, pattern).flatMap((from) => {
    const [to = "", inside] = [moves.get(from), from.slice(base.length)];
    return base !== "" && to.endsWith(inside) ? [to.slice(0, -inside.length)] : [];
  });
  return [...groupBy(folders, (folder) => folder)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([folder]) => folder + pattern.slice(base.length));
}

function baseOf(pattern: string): string {
  return picomatch.scan(pattern).base;
}

/** A page that moved to where the manifest has one already is gone. A skipped path may be another repository's. */
function settle({ pages }: Manifest, lost: LostPath[]): LostPath[] {
  const listed = new Set(pages.map(({ path }) => path));
  return lost
    .filter(({ key, to }) => key[0] !== "skip_paths" || to !== undefined)
    .map((path) => (path.key[0] === "pages" && listed.has(path.to ?? "") ? { ...path, to: undefined } : path));
}

/** Gives a path of the manifest as it will be once the lost ones are mended: itself, its new place, or nothing. */
export function mender(lost: LostPath[]): (repo: Repo, path: string) => string[] {
  const targets = new Map(lost.map(({ repo, from, to }) => [`${repo.name}/${from}`, to === undefined ? [] : [to]]));
  return (repo, path) => targets.get(`${repo.name}/${path}`) ?? [path];
}
