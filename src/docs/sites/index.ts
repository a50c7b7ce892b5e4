import { groupBy } from "../../common/collections.js";
import { messageOf } from "../../common/errors.js";
import { isForeign, isPagePath } from "../pages.js";
import { folderOf, Tree } from "../tree.js";
import { antoraSites } from "./antora.js";
import { docsifySites } from "./docsify.js";
import { docusaurusSites } from "./docusaurus.js";
import { gitbookSites } from "./gitbook.js";
import { githubSite } from "./github.js";
import { hugoSites } from "./hugo.js";
import { jekyllSites } from "./jekyll.js";
import { mdbookSites } from "./mdbook.js";
import { mintlifySites } from "./mintlify.js";
import { mkdocsSites } from "./mkdocs.js";
import { nextraSites } from "./nextra.js";
import { type FoundSite, type Generator, isMarkdown, type Site, unknown } from "./site.js";
import { sphinxSites } from "./sphinx.js";
import { starlightSites } from "./starlight.js";
import { opaqueSite, sitesBuiltElsewhere, unsupportedSites } from "./unsupported.js";
import { vitepressSites } from "./vitepress.js";
import { wikiSites } from "./wiki.js";

const GENERATORS: Generator[] = [
  mintlifySites,
  docusaurusSites,
  mkdocsSites,
  vitepressSites,
  starlightSites,
  mdbookSites,
  hugoSites,
  sphinxSites,
  antoraSites,
  nextraSites,
  docsifySites,
  gitbookSites,
  wikiSites,
  jekyllSites,
];

/** Every site of a repository. Each page of the project's own belongs to one, in the end to GitHub. */
export function findSites(tree: Tree): Site[] {
  const innermostFirst = (sites: Site[]): Site[] => sites.sort((a, b) => b.content.length - a.content.length);
  const known = innermostFirst(GENERATORS.flatMap((generator) => generator(tree)).map((found) => opened(tree, found)));
  const configs = new Set(known.map(({ config }) => config));
  const claimed = new Set<string>();
  const claim = (file: string): boolean => !claimed.has(file) && Boolean(claimed.add(file));
  const sites: Site[] = known.map((site) => ({
    ...site,
    pages: site.pages.filter(claim),
    partials: site.partials.filter(claim),
  }));
  for (const site of innermostFirst(unsupportedSites(tree)))
    if (!configs.has(site.config))
      sites.push({ ...site, pages: site.pages.filter((file) => !isForeign(file) && claim(file)) });
  const unclaimed = (files: readonly string[]): string[] =>
    files.filter((file) => isPagePath(file) && !isForeign(file) && !claimed.has(file));
  for (const { generator, config, content } of known.filter((site) => site.content !== "")) {
    const pages = unclaimed(tree.under(content)).filter(
      (file) => !isMarkdown(file) && !/readme\./i.test(file) && claim(file),
    );
    sites.push(
      opaqueSite(tree, { generator, config, content, pages }, `we do not know what ${generator} makes of the page`),
    );
  }
  const rest = unclaimed(tree.files);
  for (const site of sitesBuiltElsewhere(tree, rest)) sites.push({ ...site, pages: site.pages.filter(claim) });
  return [...sites, githubSite(tree, rest.filter(claim))].filter(({ pages }) => pages.length > 0);
}

/** A site that cannot be read spoils no other. */
function opened(tree: Tree, { config, open }: FoundSite): Site {
  try {
    return open();
  } catch (error) {
    const failure = `it failed on ${config} (${messageOf(error).split("\n")[0]})`;
    const content = folderOf(config).replace(/(^|\/)(\.vitepress(\/config)?|config\/_default)$/, "");
    const pages = tree.under(content).filter((file) => isPagePath(file) && !isForeign(file));
    const site = opaqueSite(tree, { generator: "an unreadable site", config, content, pages }, failure);
    return { ...site, failure, resolve: () => unknown(failure) };
  }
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
