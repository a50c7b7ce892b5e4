import { cached } from "../../common/collections.js";
import { folderOf, join, nameOf, type Tree } from "../tree.js";
import { fileTarget } from "./routes.js";
import { type Site, syntaxByExtension, type Target, unknown } from "./site.js";
import { githubSlug, numbered } from "./slugs.js";

const DOCS_FOLDER = /(^|\/)(docs?|documentation|guides?|manual)\//i;
const FOREIGN_ROUTE = "it looks like a route of a site that is built elsewhere";

/** The pages that no generator claims, as GitHub shows them. */
export function githubSite(tree: Tree, pages: string[]): Site {
  const habits = new Map<string, boolean>();
  const isBuiltElsewhere = (page: string): boolean => {
    const top = page.includes("/") ? (page.split("/")[0] ?? "") : "";
    return cached(habits, top, () =>
      linksByRoute(
        tree,
        pages.filter((other) => (top ? other.startsWith(`${top}/`) : !other.includes("/"))),
      ),
    );
  };
  return {
    generator: "GitHub",
    content: "",
    pages,
    partials: [],
    syntax: syntaxByExtension,
    resolve(from, url): Target {
      const target = fileTarget(tree, url.startsWith("/") ? "" : folderOf(from), url);
      if (target.kind === "other" && target.path !== undefined) return readmeOf(tree, target.path) ?? target;
      if (target.kind !== "missing") return target;
      // These are shown inside an issue or a pull request, where links start from there.
      if (/(issue|pull_request)_template/i.test(from)) return unknown("the page is a template");
      const isOffTree = url.startsWith("/") && !tree.exists(url.split("/")[1] ?? "");
      const isRoute = isOffTree || !/\.(?!html$)[a-z]\w*$/i.test(url);
      const isForSite =
        from.endsWith(".mdx") ||
        Object.keys(tree.frontMatter(from).data).some((key) => /^(title|slug|layout|id|permalink)$/.test(key));
      return isRoute && (isForSite || isBuiltElsewhere(from)) ? unknown(FOREIGN_ROUTE) : target;
    },
    anchors: ({ parts, headings }) => [
      ...numbered(headings.map(({ literal }) => githubSlug(literal))),
      // Whoever writes `{#id}` has a renderer in mind that knows it.
      ...headings.flatMap(({ id }) => id ?? []),
      ...parts.flatMap(({ elements }) =>
        elements.flatMap(({ attributes }) => (attributes.id ?? attributes.name)?.toLowerCase() ?? []),
      ),
      "readme",
    ],
    spellings: (fragment) =>
      /^(L\d+(C\d+)?(-L\d+(C\d+)?)?|(user-content-)?fn(ref)?-.+|[\w-]+-ov-file)$/.test(fragment)
        ? ["readme"]
        : [fragment.toLowerCase().replace(/^user-content-/, "")],
    navigation: [],
    // GitHub shows a folder's README by itself, and outside a docs folder Markdown is often not meant to be linked.
    entryPages: pages.filter(
      (page) =>
        !DOCS_FOLDER.test(page) ||
        /^(readme|_?index|summary|contributing|security|support|code_of_conduct)\./i.test(nameOf(page)),
    ),
  };
}

function readmeOf(tree: Tree, folder: string): Target | undefined {
  const readme = ["README.md", "readme.md", "Readme.md"]
    .map((name) => join(folder, name))
    .find((file) => tree.has(file));
  return readme === undefined ? undefined : { kind: "page", path: readme };
}

/** Whether the pages mostly link to routes, not files, which no one does who reads them on GitHub. */
function linksByRoute(tree: Tree, pages: string[]): boolean {
  const urls = pages.flatMap((page) =>
    [...tree.text(page).matchAll(/\]\(([^\s():#?]+)[)#?]/g)].map(([, url = ""]) => ({ page, url })),
  );
  const routes = urls.filter(
    ({ page, url }) =>
      !/\.(?!html$)[a-z]\w*$/i.test(url) && !tree.exists(join(url.startsWith("/") ? "" : folderOf(page), url)),
  );
  return routes.length >= 5 && routes.length > urls.filter(({ url }) => /\.mdx?$/.test(url)).length;
}
