import { groupBy } from "../../common/collections.js";
import { folderOf, join, nameOf, type Tree, within } from "../tree.js";
import { fileTarget } from "./routes.js";
import { isMarkdown, type Site, syntaxByExtension, unknown } from "./site.js";
import { githubSlug, headingIds } from "./slugs.js";

const scripts = (stem: string): string[] =>
  ["js", "mjs", "cjs", "ts", "mts"].map((extension) => `${stem}.${extension}`);

/** Generators whose routes we do not know, by the files that give them away and a word that those must hold. */
const MARKERS: [generator: string, names: string[], holds?: RegExp][] = [
  ["Sphinx", ["conf.py"], /sphinx|html_theme|master_doc|myst/i],
  ["Jekyll", ["_config.yml", "_config.yaml"]],
  ["Docsify", ["index.html"], /\$docsify/],
  ["GitBook", [".gitbook.yaml", ".gitbook.yml", "book.json"]],
  ["Antora", ["antora.yml"]],
  ["Quarto", ["_quarto.yml"]],
  ["DocFX", ["docfx.json"]],
  ["Fern", ["fern.config.json"]],
  ["Zensical", ["zensical.toml"]],
  ["Zola", ["config.toml", "zola.toml"], /^base_url *=/m],
  ["Docusaurus 1", ["siteConfig.js"]],
  ["Eleventy", [".eleventy.js", ...scripts("eleventy.config")]],
  ["Doxygen", ["Doxyfile", "Doxyfile.in"]],
  ["Astro", scripts("astro.config")],
  ["Next.js", scripts("next.config")],
  ["Nuxt", scripts("nuxt.config")],
  ["Gatsby", scripts("gatsby-config")],
  ["SvelteKit", scripts("svelte.config")],
  ["Rspress", scripts("rspress.config")],
];

/** These build more than docs, so the Markdown near them is theirs only where it looks it. */
const FRAMEWORK = /^(Astro|Next\.js|Nuxt|Gatsby|SvelteKit)$/;

export function unsupportedSites(tree: Tree): Site[] {
  const found = MARKERS.flatMap(([generator, names, holds]) =>
    tree
      .configs(...names)
      .filter((config) => holds?.test(tree.text(config)) ?? true)
      .map((config) => ({ generator, config, folder: folderOf(config) })),
  );
  for (const config of tree.configs(...scripts("config")))
    if (nameOf(folderOf(config)) === ".vuepress")
      found.push({ generator: "VuePress", config, folder: folderOf(folderOf(config)) });
  return found.map(({ generator, config, folder }) => {
    // The files beside a config at the root are the repository's own, and read on GitHub.
    const isOwn = (file: string): boolean =>
      file.startsWith(".") || /^[A-Z_-]+\.md$/.test(file) || file === join(folder, "README.md");
    const isTheirs = (file: string): boolean => {
      if (generator === "Doxygen") return folder !== "" || /^[@\\](main)?page|\{#mainpage\}/m.test(tree.text(file));
      if (!FRAMEWORK.test(generator)) return generator === "Docsify" || !isOwn(file);
      return (
        !isOwn(file) &&
        (/(^|\/)(content|pages|app|src|posts)\/|\.mdx$/.test(within(folder, file)) || tree.text(file).startsWith("---"))
      );
    };
    const pages = tree.under(folder).filter((file) => isMarkdown(file) && isTheirs(file));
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
  const urls = pages.flatMap((page) =>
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

/** A site where a link can be seen to work, but never to be broken. */
export function opaqueSite(
  tree: Tree,
  site: Pick<Site, "generator" | "config" | "content" | "pages">,
  why: string,
): Site {
  return {
    ...site,
    partials: [],
    syntax: syntaxByExtension,
    resolve(from, url) {
      const target = fileTarget(tree, url.startsWith("/") ? site.content : folderOf(from), url);
      return target.kind === "missing" ? unknown(why) : target;
    },
    anchors: ({ headings }) => headingIds(headings, githubSlug),
    whyMoreAnchors: () => why,
    navigation: [],
    entryPages: { why },
  };
}
