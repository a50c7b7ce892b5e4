import { entriesAt, stringAt } from "../data.js";
import { folderOf, isInside, join, type Tree, within } from "../tree.js";
import { menuEntries, menuPage } from "./menus.js";
import { fileTarget, Routes } from "./routes.js";
import { type FoundSite, type Site, unknown } from "./site.js";
import { headingIds, withSmartDashes } from "./slugs.js";

export function mdbookSites(tree: Tree): FoundSite[] {
  return tree.configs("book.toml").map((config) => ({ config, open: () => mdbookSite(tree, config) }));
}

function mdbookSite(tree: Tree, config: string): Site {
  const settings = tree.data(config);
  const content = join(folderOf(config), stringAt(settings, "book", "src") ?? "src");
  const summary = join(content, "SUMMARY.md");
  const navigation = menuEntries(tree, menuPage(tree, summary, "markdown"), (path) => fileTarget(tree, content, path));
  const pages = [...new Set(navigation.flatMap(({ target }) => (target.kind === "page" ? [target.path] : [])))];
  const built = new Set(pages);
  const routes = new Routes(tree);
  for (const page of pages)
    routes.addPage(
      within(content, page)
        .replace(/(^|\/)readme\.md$/i, "$1index.md")
        .replace(/\.md$/, ".html"),
      page,
    );
  if (pages[0]) routes.addPage("/", pages[0]);
  for (const file of tree.under(content))
    if (!file.endsWith(".md")) routes.add(within(content, file), { kind: "other", path: file });
  for (const url of ["print.html", "toc.html"]) routes.add(url);
  for (const [from] of entriesAt(settings, "output", "html", "redirect")) routes.add(from.split("#")[0] ?? "");
  routes.addSource(content);
  const preprocessors = entriesAt(settings, "preprocessor")
    .map(([name]) => name)
    .filter((name) => !/^(links|index|mermaid|katex|toc|alerts)$/.test(name));
  if (!tree.has(summary)) routes.whyAny = "the book's SUMMARY.md is generated";
  const movedFragments = entriesAt(settings, "output", "html", "redirect").flatMap(
    ([from]) => from.split("#")[1] ?? [],
  );

  return {
    generator: "mdBook",
    config,
    content,
    // A file that SUMMARY.md leaves out is not built, which is for `orphan-page` to say.
    pages: tree.under(content).filter((file) => file.endsWith(".md") && file !== summary),
    partials: tree.has(summary) ? [summary] : [],
    syntax: () => "markdown",
    includes: "mdbook",
    resolve(from, url) {
      const file = join(folderOf(from), url);
      if (url.startsWith("/") || !isInside(content, file)) {
        // Books that are published side by side link to each other's HTML.
        const isSource =
          !url.startsWith("/") && (tree.has(file) || (url.endsWith(".md") && tree.isFolder(folderOf(file))));
        return isSource
          ? { kind: "missing", hint: "It is outside the book's folder." }
          : unknown("it is outside the book");
      }
      const target = routes.find(within(content, file).replace(/\.md$/, ".html"));
      if (target.kind !== "missing") return target;
      if (routes.get(`${within(content, file)}.html`)) return unknown("some hosts serve a page without its .html");
      if (built.has(file))
        return {
          kind: "missing",
          suggestion: url.replace(/readme\.md$/i, "index.md"),
          hint: "mdBook builds a README as `index.html`.",
        };
      if (tree.has(file)) return { kind: "missing", hint: "The file is not in SUMMARY.md, so it is not built." };
      if (preprocessors.length > 0 && !/\.\w+$|\/$/.test(url))
        return unknown(`the preprocessor ${preprocessors[0]} may rewrite it`);
      const source = fileTarget(tree, folderOf(from), url.replace(/\.html$/, ".md"));
      return source.kind === "missing" ? source : { kind: "missing" };
    },
    anchors: ({ headings }) => [
      ...headingIds(headings, slug),
      ...headingIds(headings, (text) => slug(withSmartDashes(text))),
      ...movedFragments,
    ],
    spellings: (fragment) => (/^(footnote|fr)-/.test(fragment) ? ["top"] : []),
    whyMoreAnchors({ path }) {
      const text = tree.text(path);
      if (/^: +\S/m.test(text)) return "definition lists add anchors";
      const hasDirective =
        /(?<!\\)\{\{(?! *#(include|rustdoc_include|playground|title))|^\w+\[[\w.-]+\]$|^```admonish/m.test(text);
      return preprocessors.length > 0 && hasDirective
        ? `the preprocessor ${preprocessors[0]} may add anchors`
        : undefined;
    },
    menus: [summary],
    navigation,
    entryPages: routes.whyAny ? { why: routes.whyAny } : [join(content, "404.md")],
  };
}

function slug(text: string): string {
  return (
    text
      .trim()
      .toLowerCase()
      .replace(/[^\p{Alphabetic}\p{N}_\s-]/gu, "")
      .replace(/\s/g, "-") || "section"
  );
}
