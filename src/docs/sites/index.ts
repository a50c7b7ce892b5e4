import { groupBy } from "../../common/collections.js";
import { isForeign } from "../pages.js";
import { Tree } from "../tree.js";
import { docusaurusSites } from "./docusaurus.js";
import { githubSite } from "./github.js";
import { hugoSites } from "./hugo.js";
import { mdbookSites } from "./mdbook.js";
import { mintlifySites } from "./mintlify.js";
import { mkdocsSites } from "./mkdocs.js";
import { type Generator, isMarkdown, type Site } from "./site.js";
import { starlightSites } from "./starlight.js";
import { sitesBuiltElsewhere, unsupportedSites } from "./unsupported.js";
import { vitepressSites } from "./vitepress.js";

const GENERATORS: Generator[] = [
  mintlifySites,
  docusaurusSites,
  mkdocsSites,
  vitepressSites,
  starlightSites,
  mdbookSites,
  hugoSites,
];

/** Every site of a repository. Each Markdown file of the project's own belongs to one, in the end to GitHub. */
export function findSites(tree: Tree): Site[] {
  const innermostFirst = (sites: Site[]): Site[] => sites.sort((a, b) => b.content.length - a.content.length);
  const known = innermostFirst(GENERATORS.flatMap((generator) => generator(tree)));
  const configs = new Set(known.map(({ config }) => config));
  const claimed = new Set<string>();
  const claim = (file: string): boolean => !claimed.has(file) && Boolean(claimed.add(file));
  const sites = known.map((site) => ({
    ...site,
    pages: site.pages.filter(claim),
    partials: site.partials.filter(claim),
  }));
  for (const site of innermostFirst(unsupportedSites(tree)))
    if (!configs.has(site.config))
      sites.push({ ...site, pages: site.pages.filter((file) => !isForeign(file) && claim(file)) });
  const rest = tree.files.filter((file) => isMarkdown(file) && !isForeign(file) && !claimed.has(file));
  for (const site of sitesBuiltElsewhere(tree, rest)) sites.push({ ...site, pages: site.pages.filter(claim) });
  return [...sites, githubSite(tree, rest.filter(claim))].filter(({ pages }) => pages.length > 0);
}

interface DetectedSite extends Pick<Site, "generator" | "config" | "content" | "pages"> {
  /** The pages under each group of the navigation, in its order. `labels` leads from the outermost group inwards. */
  groups: { labels: string[]; pages: string[] }[];
}

/** The sites of a repository, the largest generated one first and plain Markdown last. */
export function detectSites(root: string, files: readonly string[]): DetectedSite[] {
  return findSites(new Tree(root, files))
    .map(({ generator, config, content, pages, navigation }) => {
      const listed = navigation.flatMap(({ groups, target }) =>
        target.kind === "page" ? [{ groups, page: target.path }] : [],
      );
      const groups = [...groupBy(listed, (entry) => JSON.stringify(entry.groups)).values()].map((entries) => ({
        labels: entries[0]?.groups ?? [],
        pages: [...new Set(entries.map(({ page }) => page))],
      }));
      return { generator, config, content, pages, groups };
    })
    .sort((a, b) => Number(!a.config) - Number(!b.config) || b.pages.length - a.pages.length);
}
