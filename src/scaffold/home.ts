import type { Corpus } from "../docs/corpus.js";
import { isMarkdown, type Site } from "../docs/sites/site.js";
import { isInside, join, nameOf, type Tree } from "../docs/tree.js";
import { isSample } from "../repos/folders.js";

/** The generators that build a Markdown file as it is, and whether they take its title from front matter. */
const TITLE_IN_FRONT: Record<string, boolean> = {
  MkDocs: false,
  Zensical: false,
  mdBook: false,
  GitBook: false,
  Docsify: false,
  VitePress: false,
  Docusaurus: false,
  Nextra: false,
  Sphinx: false,
  Starlight: true,
  Hugo: true,
  Jekyll: true,
  Mintlify: true,
};

/** Where new pages go. */
export interface Home {
  folder: string;
  /** Undefined for plain Markdown. */
  site?: Site;
  /** The page that lists the others, if there is one. */
  index?: string;
}

/** The project's site if it takes Markdown; else a docs folder that is no generator's. A migration gathers all in `docs`. */
export function homeOf({ sites, tree }: Corpus, isMigrating = false): Home {
  const folders = isMigrating ? ["docs"] : ["docs", "doc", "documentation"];
  // Jekyll at the root, with no navigation, only themes the repository's own Markdown.
  const isTheme = ({ generator, content, navigation }: Site): boolean =>
    generator === "Jekyll" && content === "" && navigation.length === 0;
  const built = sites.filter((site) => !site.generator.startsWith("GitHub") && !isTheme(site) && site.pages.length > 0);
  const [site] = built
    .filter(
      ({ generator, config = "", pages }) =>
        generator in TITLE_IN_FRONT &&
        !isSample(config) &&
        !/(^|\/)templates?\//.test(config) &&
        pages.filter(isMarkdown).length * 2 > pages.length,
    )
    .sort((a, b) => b.pages.length - a.pages.length);
  if (site) {
    const inner = join(site.content, "docs");
    const folder =
      site.content === "" || (TITLE_IN_FRONT[site.generator] && tree.isFolder(inner)) ? inner : site.content;
    return { folder, site, index: indexIn(tree, folder) ?? site.config };
  }
  const free = folders.filter(
    (folder) =>
      !tree.has(folder) &&
      !tree.whyUnlisted(`${folder}/a.md`) &&
      !built.some(({ content }) => isInside(folder, content)),
  );
  const folder =
    free.find((each) => tree.under(each).some(isMarkdown)) ?? (free.includes("docs") ? "docs" : "dev-docs");
  return { folder, index: indexIn(tree, folder) };
}

/** A site that is built elsewhere may give its first page any name, and a second one would take its address. */
function indexIn(tree: Tree, folder: string): string | undefined {
  const pages = tree
    .namesIn(folder)
    .map((name) => join(folder, name))
    .filter(isMarkdown);
  return (
    pages.find((file) => /^(readme|_?index)\.mdx?$/i.test(nameOf(file))) ??
    pages.find((file) => tree.frontMatter(file).data.slug === "/")
  );
}

export function pathIn({ folder, site }: Home, id: string): string {
  if (id !== "decisions") return join(folder, `${id}.md`);
  return join(folder, id, site ? (site.generator === "Hugo" ? "_index.md" : "index.md") : "README.md");
}

/** A page that starts with its heading, as the site wants it. */
export function forSite({ site }: Home, text: string): string {
  if (!TITLE_IN_FRONT[site?.generator ?? ""]) return text;
  return text.replace(/^# (.*)\n/, (_, title: string) => `---\ntitle: ${JSON.stringify(title)}\n---\n`);
}
