import { setsOf } from "../code/sets/index.js";
import { readSource } from "../code/tree.js";
import { cached, groupBy } from "../common/collections.js";
import { digest } from "../common/hash.js";
import { historyOf } from "../names/history.js";
import { compareDocs, type DocsPage, isOtherDocs, type NameGroup, type Snapshot } from "../names/index.js";
import { matchFiles } from "../repos/files.js";
import type { Manifest, Page } from "../workspace/manifest.js";
import type { Repo } from "../workspace/workspace.js";
import type { Context } from "./context.js";
import { reposOf } from "./sources.js";

/** The rule findings of each page, by area and then in manifest order. */
export type AssignedNames = Map<string, NameGroup[][]>;

/** Runs the rules once over all areas of a docs repository, because a name is reported on one page only. */
export async function assignNames(context: Context, manifests: Manifest[]): Promise<AssignedNames> {
  const assigned: AssignedNames = new Map();
  for (const areas of groupBy(manifests, ({ docsRepo }) => docsRepo.name).values()) {
    const groups = await storedOrCompared(context, areas);
    for (const { area, pages } of areas) assigned.set(area, groups.splice(0, pages.length));
  }
  return assigned;
}

async function storedOrCompared(context: Context, manifests: Manifest[]): Promise<NameGroup[][]> {
  const { docsRepo } = manifests[0] as Manifest;
  const repos = new Map(manifests.flatMap(reposOf).map((repo) => [repo.name, repo]));
  const listings = new Map<Repo, string[]>();
  for (const repo of new Set([docsRepo, ...repos.values()]))
    listings.set(repo, await listingOf(context, repo, manifests));
  const input = [
    "names",
    context.workspace.config.ignore.names,
    manifests.map((manifest) => [
      [manifest.excludeTopics, manifest.discover, reposOf(manifest).map(({ name }) => name)],
      manifest.pages.map(({ path, sources }) => [path, sources.map(({ repo, paths }) => [repo.name, paths])]),
    ]),
    // A page may be, or include, a file that git ignores and so no stamp covers.
    manifests.flatMap(({ pages }) => pages.map(({ path }) => digestOf(context.page(docsRepo, path)))),
    await Promise.all(
      [...listings].map(async ([repo, paths]) => [repo.name, paths, await context.sources.stamp(repo)]),
    ),
  ];
  return context.cache.remember(input, () => compare(context, manifests, listings));
}

function digestOf(page: ReturnType<Context["page"]>): string {
  return "problem" in page ? page.problem : page.digest;
}

/** The findings of each page of the manifests. */
async function compare(context: Context, manifests: Manifest[], listings: Map<Repo, string[]>): Promise<NameGroup[][]> {
  const { docsRepo } = manifests[0] as Manifest;
  const treeOf = (repo: Repo): Snapshot => ({
    name: repo.name,
    paths: listings.get(repo) ?? [],
    read: (path) => textOf(context, repo, path),
    ...historyOf(repo.root),
  });
  const site = treeOf(docsRepo);
  const otherPages = new Map<string, DocsPage>();
  for (const [path, read] of await context.site(docsRepo)) otherPages.set(path, { path, text: read.text });
  for (const path of site.paths.filter(isOtherDocs))
    cached(otherPages, path, () => ({ path, text: site.read(path) ?? "" }));

  const pages = manifests.flatMap((manifest) =>
    manifest.pages.map((page): DocsPage => {
      const read = context.page(docsRepo, page.path);
      // Of two areas that have a page, the first gets its findings.
      if (!otherPages.delete(page.path) || "problem" in read) return { path: page.path, text: "" };
      const { text, pageLines } = read;
      return {
        path: page.path,
        text,
        pageLines,
        excludeTopics: manifest.excludeTopics,
        covers: coverOf(context, manifest, page),
      };
    }),
  );
  const { groups } = await compareDocs({
    pages,
    otherPages: [...otherPages.values()],
    trees: [...new Set(manifests.flatMap(reposOf))].map(treeOf),
    ignoredNames: context.workspace.config.ignore.names,
    editedAt: historyOf(docsRepo.root).editedAt,
    setsOf: (path, text) => context.cache.remember(["sets", path, digest(text, 32)], () => setsOf(path, text)),
    pace: context.pace,
  });
  return groups;
}

/** What git does not track is read only when a manifest names it. */
async function listingOf({ sources }: Context, repo: Repo, manifests: Manifest[]): Promise<string[]> {
  const all = sources.list(repo);
  const patterns = manifests.flatMap((manifest) =>
    manifest.sources.flatMap((source) => (source.repo === repo ? source.paths : [])),
  );
  const named = [...new Set(patterns)].flatMap((pattern) => matchFiles(all, pattern));
  return [...new Set([...(await sources.tracked(repo)), ...named])].sort();
}

/** A page is compared with all of its area's repositories, unless the area keeps to what it maps. */
function coverOf({ sources }: Context, manifest: Manifest, page: Page): (tree: string, path: string) => boolean {
  const names = new Set(reposOf(manifest).map(({ name }) => name));
  if (manifest.discover) return (tree) => names.has(tree);
  const mapped = new Set(
    page.sources.flatMap(({ repo, paths }) =>
      paths.flatMap((pattern) => matchFiles(sources.list(repo), pattern).map((path) => `${repo.name}/${path}`)),
    ),
  );
  return (tree, path) => mapped.has(`${tree}/${path}`);
}

/** Generated files too, which a tree refuses. */
function textOf({ sources }: Context, repo: Repo, path: string): string | undefined {
  const file = sources.tree(repo).file(path);
  if (!("skipped" in file)) return file.peek((text) => text);
  const read = readSource(repo, path);
  return "text" in read ? read.text : undefined;
}
