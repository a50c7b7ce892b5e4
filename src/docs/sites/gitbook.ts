import { squash } from "../../common/text.js";
import { entriesAt, stringAt } from "../data.js";
import type { Link } from "../markdown/page.js";
import { linksInProse } from "../markdown/prepare.js";
import { folderOf, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { frontMatterLinks } from "./front-matter-links.js";
import { menuEntries, menuPage } from "./menus.js";
import { fileTarget } from "./routes.js";
import { type FoundSite, isMarkdown, OTHER, type Site, type Target, unknown } from "./site.js";
import { githubSlug, headingIds } from "./slugs.js";

const TAG = /\{% *(?:content-ref +url|file +src|openapi +src|swagger +src)="([^"\n]+)"/g;

const SPELLED: Record<string, string> = {
  "&": "and",
  "<": "less than",
  ">": "greater than",
  "|": "or",
  $: "dollar",
  "%": "percent",
};

export function gitbookSites(tree: Tree): FoundSite[] {
  const configs = tree.configs(".gitbook.yaml", ".gitbook.yml", "book.json");
  const rootOf = (config: string): string => join(folderOf(config), stringAt(tree.data(config), "root") ?? "");
  // A space that is edited in the app has only a folder of assets to show for it.
  const bare = tree.configs("SUMMARY.md").filter((summary) => tree.isFolder(join(folderOf(summary), ".gitbook")));
  return [...configs, ...bare].map((config) => ({
    config,
    open: () => gitbookSite(tree, config, bare.includes(config) ? folderOf(config) : rootOf(config)),
  }));
}

function gitbookSite(tree: Tree, config: string, content: string): Site {
  const settings = isMarkdown(config) ? undefined : tree.data(config);
  const [summary, readme] = ["SUMMARY", "README"].map((name) =>
    join(content, stringAt(settings, "structure", name.toLowerCase()) ?? `${name}.md`),
  ) as [string, string];
  const redirects = new Set(entriesAt(settings, "redirects").map(([from]) => join(content, from).replace(/\.md$/, "")));
  const resolve = (from: string, url: string): Target => {
    if (/^\/broken\/|(^|\/)broken-reference\/?$/.test(url))
      return { kind: "missing", hint: "GitBook wrote this when its target was deleted." };
    if (/^\/(s|o|spaces|pages|files)\//.test(url)) return unknown("it is an address within the GitBook app");
    const folder = url.startsWith("/") ? content : folderOf(from);
    const stem = url.replace(/\.html$|\/$/, "");
    const asPage = /\.(?!html$)\w+$/.test(url)
      ? []
      : [`${stem}/README.md`, `${stem}.md`].map((one) => fileTarget(tree, folder, one));
    const target = asPage.find(({ kind }) => kind === "page") ?? fileTarget(tree, folder, url);
    if (target.kind !== "missing" || asPage.length === 0) return target;
    // A page's URL follows the titles of its groups, which its path need not.
    return redirects.has(join(folder, stem))
      ? OTHER
      : url.startsWith("/")
        ? unknown("it is a URL of the published site")
        : target;
  };
  const navigation = menuEntries(tree, menuPage(tree, summary, "markdown"), (path) => resolve(summary, path));
  const listed = new Set(navigation.map(({ target }) => ("path" in target ? target.path : undefined)));
  const markdown = tree.under(content).filter((file) => isMarkdown(file) && file !== summary);
  const isRepositorys = (file: string): boolean => /(^|\/)\.|^(?!README)[A-Z_]+\.md$/.test(within(content, file));
  const pages = markdown.filter((file) => listed.has(file) || !isRepositorys(file));
  const inFrontMatter = frontMatterLinks(tree, { cover: "image" });

  return {
    generator: "GitBook",
    config,
    content,
    pages,
    partials: [
      ...markdown.filter((file) => isInside(join(content, ".gitbook"), file)),
      ...(tree.has(summary) ? [summary] : []),
    ],
    syntax: () => "markdown",
    includes: "template",
    whyMoreIncludes: ({ written }) =>
      isMarkdown(written) && !written.includes(":") ? undefined : "it is kept in the GitBook app",
    moreLinks(page): Link[] {
      // A `content-ref` mostly repeats its target as a link, a line below.
      const tags = linksInProse(tree.text(page.path), TAG, "link");
      return [
        ...inFrontMatter(page),
        ...tags.filter(({ url, line }) => !page.links.some((link) => link.url === url && link.line === line + 1)),
      ];
    },
    resolve,
    anchors: ({ parts, headings }) => [
      ...headingIds(headings, (text) => githubSlug(text.trim())),
      ...headingIds(headings, (text) => githubSlug(text.replace(/[&<>|$%]/g, (sign) => ` ${SPELLED[sign]} `))),
      ...parts.flatMap(({ path }) =>
        [...tree.text(path).matchAll(/\{% *tab +title="([^"]+)"|<summary>([^<]+)/g)].map(([, tab, title]) =>
          githubSlug(tab ?? title ?? ""),
        ),
      ),
    ],
    anchorKey: (id) => squash(id.replace(/^(id-|tab-|user-content-)|-\d$/g, "")),
    spellings: (fragment) => (fragment.startsWith("user-content-fn") ? ["top"] : []),
    whyMoreAnchors: ({ path }) =>
      /\{% *(openapi|swagger)/.test(tree.text(path)) ? "the page is generated from an API description" : undefined,
    menus: [summary],
    navigation,
    entryPages: tree.has(summary)
      ? pages.filter((page) => page === readme || /^readme\.md$/i.test(nameOf(page)))
      : pages,
  };
}
