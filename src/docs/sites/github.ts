import { docutilsId } from "../markup/sphinx.js";
import { isPagePath, isReadme, isTemplate } from "../pages.js";
import { folderOf, foldersAbove, join, nameOf, type Tree } from "../tree.js";
import { ANY_STYLE, asciidocIds, whyMoreIds } from "./asciidoc-ids.js";
import { fileTarget } from "./routes.js";
import { nameTarget } from "./rst-names.js";
import { isMarkdown, type Site, syntaxByExtension, type Target, unknown } from "./site.js";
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
    resolve(from, url, kind, reader): Target {
      const syntax = syntaxByExtension(from);
      if (kind === "label" || (syntax === "rst" && kind === "doc"))
        return unknown("the page is for Sphinx, which has no config here");
      if (kind === "name")
        return nameTarget(from, url, reader, isReadme(from) ? undefined : "the page may be a part of another");
      const file = kind === "doc" && !/\.\w+$/.test(url) ? `${url}.adoc` : url;
      const target = fileTarget(tree, url.startsWith("/") ? "" : folderOf(from), file);
      // Attributes, which a build may set, move the images of AsciiDoc, and a converter's output has other paths.
      if (
        target.kind === "missing" &&
        !isMarkdown(from) &&
        ((/^:imagesdir:/m.test(tree.text(from)) && kind === "image") ||
          /[:$]/.test(url) ||
          (kind === "doc" && foldersAbove(from).some((folder) => tree.has(join(folder, file)))) ||
          !(isReadme(from) || isPagePath(file)))
      )
        return unknown("it depends on how the page is built");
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
      ...(syntaxByExtension(parts[0]?.path ?? "") === "asciidoc" ? asciidocIds({ parts, headings }, ANY_STYLE) : []),
      ...(syntaxByExtension(parts[0]?.path ?? "") === "rst"
        ? parts.flatMap(({ names, labels }) => [...names, ...labels].map(docutilsId))
        : []),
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
    whyMoreAnchors: (part) => {
      if (isTemplate(part.path)) return "the page is a template";
      if (syntaxByExtension(part.path) !== "asciidoc") return undefined;
      return isReadme(part.path) || /^= /m.test(tree.text(part.path))
        ? whyMoreIds(part, tree.text(part.path))
        : "the page may be a part of another";
    },
    navigation: [],
    // GitHub shows a folder's README by itself, and outside a docs folder Markdown is often not meant to be linked.
    entryPages: pages.filter(
      (page) =>
        !DOCS_FOLDER.test(page) ||
        !isMarkdown(page) ||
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
