import { posix } from "node:path";
import { groupBy } from "../common/collections.js";
import { detectSites } from "../docs/sites/index.js";
import type { Evidence } from "../evidence/index.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { isInside, projectFiles, projectPages } from "./project-files.js";

const DOCS_FOLDER = /^(?:[^/]+\/){0,3}?(?:docs?|documentation|guides?|manual|book|wiki)(?=\/)/i;
const NOT_THE_DOCS = /(^|\/)(examples?|samples?|demos?|templates?|starters?|playgrounds?)\//i;
const LOCALE =
  /(?<=^|[/._-])(?:ar|bg|bn|ca|cn|cs|da|de|el|es|fa|fi|fr|he|hi|hu|id|it|ja|jp|ko|kr|nb|nl|no|pl|pt|ro|ru|sk|sv|th|tr|uk|vi|zh)(?:[-_][a-z]{2,4})?(?=[/.])/gi;

/** The documentation that a repository holds. */
export interface Docs {
  repo: Repo;
  /** Undefined for pages that no generator builds. */
  generator: string | undefined;
  /** The folders and files that the pages are in. */
  roots: string[];
  /** In the order of the navigation, without translations. */
  pages: string[];
  /** The groups of the navigation that hold a page, outermost first. */
  labels: ReadonlyMap<string, string[]>;
  /** Every page under `roots`. */
  everyPage: string[];
}

/** The repository's site, else its docs folder and README, else whatever pages it has. */
export function findDocs(workspace: Workspace, evidence: Evidence, repo: Repo): Docs {
  const all = projectPages(workspace, evidence, repo);
  const known = new Set(all);
  const site = detectSites(repo.root, projectFiles(workspace, evidence, repo)).find(
    ({ config, content, pages, groups }) =>
      config !== undefined &&
      !NOT_THE_DOCS.test(config) &&
      // A config at the root that has no navigation only themes the repository's own Markdown.
      (content !== "" || groups.length > 0) &&
      pages.some((page) => known.has(page)),
  );
  const labels = new Map<string, string[]>();
  for (const group of site?.groups ?? [])
    for (const page of group.pages) if (known.has(page) && !labels.has(page)) labels.set(page, group.labels);

  const built = new Set(site?.pages.filter((page) => known.has(page)));
  const roots = site ? [commonFolder([...built])] : plainRoots(all);
  const everyPage = all.filter((page) => roots.some((root) => root === "." || isInside(page, root)));
  const own = everyPage.filter((page) => (site ? built.has(page) || !/\.mdx?$/.test(page) : !NOT_THE_DOCS.test(page)));
  const originals = new Set(withoutTranslations(own.length > 0 ? own : everyPage));
  const pages = [...new Set([...labels.keys(), ...originals])].filter((page) => originals.has(page));
  return { repo, generator: site?.generator, roots, pages, labels, everyPage };
}

/** The deepest folder that holds all of `files`; "." for the root. */
export function commonFolder(files: string[]): string {
  let folder = posix.dirname(files[0] ?? "");
  for (const file of files) while (folder !== "." && !isInside(file, folder)) folder = posix.dirname(folder);
  return folder;
}

function plainRoots(pages: string[]): string[] {
  const folders = new Set(pages.flatMap((page) => DOCS_FOLDER.exec(page)?.[0] ?? []));
  const own = [...folders].filter((folder) => !NOT_THE_DOCS.test(folder));
  const top = own.filter((folder) => !folder.includes("/"));
  const readme = pages.filter((page) => /^readme\.\w+$/i.test(page));
  return own.length > 0 ? [...readme, ...(top.length > 0 ? top : own)] : ["."];
}

/** A translation has a language in its path, and an original where that is left out or English. */
function withoutTranslations(pages: string[]): string[] {
  const known = new Set(pages);
  const marks = pages.flatMap((page) =>
    Array.from(page.matchAll(LOCALE), ({ 0: locale, index }) => {
      const [before, after] = [page.slice(0, index), page.slice(index + locale.length)];
      const isFolder = after.startsWith("/");
      const bare = isFolder ? before + after.slice(1) : before.slice(0, -1) + after;
      const hasOriginal = [bare, `${before}en${after}`].some((original) => known.has(original));
      return { page, place: isFolder ? before + locale : page, hasOriginal };
    }),
  );
  const translated = new Set<string>();
  for (const inPlace of groupBy(marks, ({ place }) => place).values())
    if (inPlace.filter(({ hasOriginal }) => hasOriginal).length * 2 > inPlace.length)
      for (const { page } of inPlace) translated.add(page);
  return pages.filter((page) => !translated.has(page));
}
