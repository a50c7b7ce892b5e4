import { isTemplate } from "../pages.js";
import { folderOf, join, nameOf, type Tree } from "../tree.js";
import { fileTarget } from "./routes.js";
import { type Site, syntaxByExtension, type Target, unknown } from "./site.js";
import { githubSlug, numbered } from "./slugs.js";

const DOCS_FOLDER = /(^|\/)(docs?|documentation|guides?|manual)\//i;
const FOREIGN_ROUTE = "it looks like a route of a site that is built elsewhere";

/** The pages that no generator claims, as GitHub shows them. */
export function githubSite(tree: Tree, pages: string[]): Site {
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
      if (isTemplate(from) || /^\{%/m.test(tree.text(from))) return unknown("the page is a template");
      const isOffTree = url.startsWith("/") && !tree.exists(url.split("/")[1] ?? "");
      const isRoute = isOffTree || !/\.(?!html$)[a-z]\w*$/i.test(url);
      const isForSite =
        from.endsWith(".mdx") ||
        Object.keys(tree.frontMatter(from).data).some((key) => /^(title|slug|layout|id|permalink)$/.test(key));
      return isRoute && isForSite ? unknown(FOREIGN_ROUTE) : target;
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
    whyMoreAnchors: ({ path }) => (isTemplate(path) ? "the page is a template" : undefined),
    navigation: [],
    // GitHub shows a folder's README by itself, and outside a docs folder Markdown is often not meant to be linked.
    entryPages: pages.filter(
      (page) =>
        !DOCS_FOLDER.test(page) ||
        isTemplate(page) ||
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
