import { posix } from "node:path";
import { detectSites } from "../docs/sites/index.js";
import { isInside } from "../docs/tree.js";
import type { Evidence } from "../evidence/index.js";
import { isShaped } from "../names/lists/entry.js";
import { type List, listsOn } from "../names/lists/index.js";
import { isManPage } from "../names/lists/other-formats.js";
import { isSample } from "../repos/folders.js";
import { readRepoFile } from "../repos/text.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { withoutCopies } from "./copies.js";
import { projectFiles, projectPages } from "./project-files.js";

const README = /^readme\.\w+$/i;
const ENTRIES_OF_A_REFERENCE = 10;
const DOCS_FOLDER = /^(?:[^/]+\/){0,3}?(?:docs?|documentation|guides?|manual|book|wiki)(?=\/)/i;
const isNotTheDocs = (path: string): boolean => isSample(path) || /(^|\/)(templates?|starters?)\//i.test(path);

/** The documentation that a repository holds. */
export interface Docs {
  repo: Repo;
  /** Undefined for pages that no generator builds. */
  generator: string | undefined;
  /** The folders and files that the pages are in. */
  roots: string[];
  /** In the order of the navigation, without translations and other versions. */
  pages: string[];
  /** The groups of the navigation that hold a page, outermost first. */
  labels: ReadonlyMap<string, string[]>;
  /** Every page under `roots`. */
  everyPage: string[];
}

/** The repository's site, else its docs folder and README, else whatever pages it has. Man pages come on top. */
export function findDocs(workspace: Workspace, evidence: Evidence, repo: Repo): Docs {
  const all = projectPages(workspace, evidence, repo);
  const known = new Set(all);
  const site = detectSites(repo.root, projectFiles(workspace, evidence, repo)).find(
    ({ generator, config, content, pages, groups }) =>
      config !== undefined &&
      // Its pages lie beside its folder, where the search for a docs folder finds them.
      generator !== "Docusaurus 1" &&
      !isNotTheDocs(config) &&
      // A config at the root that has no navigation only themes the repository's own Markdown.
      (content !== "" || groups.length > 0) &&
      pages.some((page) => known.has(page)),
  );
  const labels = new Map<string, string[]>();
  for (const group of site?.groups ?? [])
    for (const page of group.pages) if (known.has(page) && !labels.has(page)) labels.set(page, group.labels);

  const built = new Set(site?.pages.filter((page) => known.has(page)));
  const main = site ? [commonFolder([...built])] : plainRoots(all.filter((page) => !isManPage(page)));
  const isUnder = (roots: string[], page: string): boolean =>
    roots.some((root) => root === "." || root === page || isInside(root, page));
  const manPages = all.filter((page) => isManPage(page) && !isUnder(main, page) && !isNotTheDocs(page));
  const readmes = all.filter(
    (page) =>
      README.test(posix.basename(page)) && !isUnder(main, page) && !isNotTheDocs(page) && holdsReference(repo, page),
  );
  const roots = [
    ...main,
    ...readmes,
    ...new Set(manPages.map((page) => /^(.*\/)?man(pages)?(?=\/)/.exec(page)?.[0] ?? page)),
  ];
  const everyPage = all.filter((page) => isUnder(roots, page));
  const own = everyPage.filter((page) =>
    site ? built.has(page) || readmes.includes(page) || !/\.mdx?$/.test(page) : !isNotTheDocs(page),
  );
  const originals = new Set(withoutCopies(own.length > 0 ? own : everyPage));
  const pages = [...new Set([...labels.keys(), ...originals])].filter((page) => originals.has(page));
  return { repo, generator: site?.generator, roots, pages, labels, everyPage };
}

/** A README outside the docs is mostly a cover. Some projects keep their settings there all the same. */
function holdsReference({ root }: Repo, page: string): boolean {
  const read = readRepoFile(root, page);
  const isReference = ({ form, entries }: List): boolean =>
    form === "entries" && entries.filter(({ name }) => isShaped(name)).length >= ENTRIES_OF_A_REFERENCE;
  return read.ok && listsOn(page, read.text).lists.some(isReference);
}

/** The deepest folder that holds all of `files`; "." for the root. */
export function commonFolder(files: string[]): string {
  let folder = posix.dirname(files[0] ?? "");
  for (const file of files) while (folder !== "." && !isInside(folder, file)) folder = posix.dirname(folder);
  return folder;
}

function plainRoots(pages: string[]): string[] {
  const folders = new Set(pages.flatMap((page) => DOCS_FOLDER.exec(page)?.[0] ?? []));
  const own = [...folders].filter((folder) => !isNotTheDocs(folder));
  const top = own.filter((folder) => !folder.includes("/"));
  const readme = pages.filter((page) => README.test(page));
  return own.length > 0 ? [...readme, ...(top.length > 0 ? top : own)] : ["."];
}
