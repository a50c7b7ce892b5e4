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
