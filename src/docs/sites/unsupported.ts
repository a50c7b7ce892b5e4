import { groupBy } from "../../common/collections.js";
import { isPagePath } from "../pages.js";
import { folderOf, foldersAbove, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { fileTarget } from "./routes.js";
import {
  isMarkdown,
  type Site,
  scriptNames,
  syntaxByExtension,
  type Target,
  unknown,
  withoutExtension,
} from "./site.js";
import { githubSlug, headingIds } from "./slugs.js";

/** Generators whose routes we do not know, by the files that give them away and a word that those must hold. */
const MARKERS: [generator: string, names: string[], holds?: RegExp][] = [
  ["Sphinx", ["conf.py"], /sphinx|html_theme|master_doc|myst/i],
  ["Docsify", ["_sidebar.md"]],
  ["Jupyter Book", ["_toc.yml"]],
  ["MyST", ["myst.yml"]],
  ["Hexo", ["package.json"], /"hexo" *:/],
  ["Quarto", ["_quarto.yml"]],
  ["DocFX", ["docfx.json"]],
  ["Fern", ["fern.config.json"]],
  ["Zola", ["config.toml", "zola.toml"], /^base_url *=/m],
  ["Docusaurus 1", ["siteConfig.js"]],
  ["Eleventy", [".eleventy.js", ...scriptNames("eleventy.config")]],
  ["Doxygen", ["Doxyfile", "Doxyfile.in"]],
  ["Astro", scriptNames("astro.config")],
  ["Next.js", scriptNames("next.config")],
  ["Nuxt", scriptNames("nuxt.config")],
  ["Gatsby", scriptNames("gatsby-config")],
  ["SvelteKit", scriptNames("svelte.config")],
  ["Rspress", scriptNames("rspress.config")],
];

/** These build more than docs, so the Markdown near them is theirs only where it looks it. */
const FRAMEWORK = /^(Astro|Next\.js|Nuxt|Gatsby|SvelteKit)$/;

export function unsupportedSites(tree: Tree): Site[] {
  const found = MARKERS.flatMap(([generator, names, holds]) =>
    tree
      .configs(...names)
      .filter((config) => names.includes(nameOf(config)))
      .filter((config) => holds?.test(tree.text(config)) ?? true)
      .map((config) => ({ generator, config, folder: folderOf(config) })),
  );
  for (const config of tree.configs(...scriptNames("config")))
    if (nameOf(folderOf(config)) === ".vuepress")
      found.push({ generator: "VuePress", config, folder: folderOf(folderOf(config)) });
  return found.map(({ generator, config, folder }) => {
    // The files beside a config at the root are the repository's own, and read on GitHub.
    const isOwn = (file: string): boolean =>
      file.startsWith(".") || /^[A-Z_-]+\.\w+$/.test(file) || file === join(folder, "README.md");
    const isTheirs = (file: string): boolean => {
      if (generator === "Doxygen") return folder !== "" || /^[@\\](main)?page|\{#mainpage\}/m.test(tree.text(file));
      if (!FRAMEWORK.test(generator)) return !isOwn(file);
      return (
        !isOwn(file) &&
        (/(^|\/)(content|pages|app|src|posts)\/|\.mdx$/.test(within(folder, file)) || tree.text(file).startsWith("---"))
      );
    };
    const pages = tree.under(folder).filter((file) => isPagePath(file) && isTheirs(file));
    return opaqueSite(tree, { generator, config, content: folder, pages }, `we do not know the routes of ${generator}`);
  });
}

/** Folders whose pages are written for a generator that has no config here, as when another repository builds them. */
export function sitesBuiltElsewhere(tree: Tree, files: string[]): Site[] {
  const byFolder = groupBy(files, (file) => (file.includes("/") ? (file.split("/")[0] ?? "") : ""));
  return [...byFolder]
    .filter(([, pages]) => linksByRoute(tree, pages) || hasForeignSyntax(tree, pages))
    .map(([content, pages]) =>
      opaqueSite(
        tree,
        { generator: "an unknown generator", content, pages },
        "the page is for a generator that has no config here",
      ),
    );
}

/** Whether the pages mostly link to routes, not files, which no one does who reads them on GitHub. */
function linksByRoute(tree: Tree, pages: string[]): boolean {
  const urls = pages
    .filter(isMarkdown)
    .flatMap((page) =>
      [...tree.text(page).matchAll(/(?:\]\(|href=")([^\s():#?"]+)[)#?"]/g)].map(([, url = ""]) => ({ page, url })),
    );
  const routes = urls.filter(
    ({ page, url }) =>
      !/\.(?!html$)[a-z]\w*$|^\/\//i.test(url) && !tree.exists(join(url.startsWith("/") ? "" : folderOf(page), url)),
  );
  return (
    new Set(routes.map(({ page }) => page)).size >= 3 &&
    routes.length > urls.filter(({ url }) => /\.mdx?$/.test(url)).length
  );
}

/** MkDocs admonitions and snippets, and Hugo shortcodes. Their generators have slug rules of their own. */
function hasForeignSyntax(tree: Tree, pages: string[]): boolean {
  const marked = pages.filter((page) => /^(!!! \w|--8<-- |\{\{[<%] )/m.test(tree.text(page))).length;
  return marked >= 3 && marked * 4 >= pages.length;
}

/** Whether a link names a page's source that no generator could find: from any folder above, or in any format. */
function isLostSource(
  tree: Tree,
  { generator, content }: Pick<Site, "generator" | "content">,
  from: string,
  url: string,
): boolean {
  if (!(isPagePath(url) || url.endsWith(".qmd")) || generator === "Docusaurus translations") return false;
  const path = url.replace(/^[@~]\//, "/");
  // What lies beside the folder at build time is not known.
  if (
    !path.startsWith("/") &&
    !isInside(content, join(folderOf(from), path)) &&
    !tree.isFolder(folderOf(join(folderOf(from), path)))
  )
    return false;
  const folders = path.startsWith(".") ? [folderOf(from)] : foldersAbove(from);
  return (
    !folders.some((folder) => {
      const file = join(folder, withoutExtension(path));
      return tree
        .namesIn(folderOf(file))
        .some((name) => name.replace(/^\d+[.-]/, "").split(".")[0] === nameOf(file).split(".")[0]);
    }) && !(generator === "Doxygen" && tree.named(nameOf(path)).length > 0)
  );
}

/** A site where a link can be seen to work, but to be broken only when it names a source file that is not there. */
export function opaqueSite(
  tree: Tree,
  site: Pick<Site, "generator" | "config" | "content" | "pages">,
  why: string,
): Site {
  return {
    ...site,
    partials: [],
    syntax: syntaxByExtension,
    resolve(from, url, kind): Target {
      if (kind === "label" || kind === "name") return unknown(why);
      const target = fileTarget(tree, url.startsWith("/") ? site.content : folderOf(from), url);
      return target.kind === "missing" && !(kind === "link" && isLostSource(tree, site, from, url))
        ? unknown(why)
        : target;
    },
    anchors: ({ headings }) => headingIds(headings, githubSlug),
    whyMoreAnchors: () => why,
    navigation: [],
    entryPages: { why },
  };
}
