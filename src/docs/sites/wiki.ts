import { nearest } from "../../common/nearest.js";
import type { Link, Page } from "../markdown/page.js";
import { linksInProse } from "../markdown/prepare.js";
import { isPagePath } from "../pages.js";
import { folderOf, nameOf, type Tree } from "../tree.js";
import { githubSite } from "./github.js";
import { menuEntries, menuPage } from "./menus.js";
import { fileTarget, firstFound } from "./routes.js";
import { type FoundSite, isMarkdown, OTHER, type Site, type Target, unknown, withoutExtension } from "./site.js";

const MENU = /^_(Sidebar|Footer)\.md$/;

export function wikiSites(tree: Tree): FoundSite[] {
  return tree
    .configs("Home.md")
    .filter((home) => nameOf(home) === "Home.md")
    .filter(
      (home) =>
        tree.namesIn(folderOf(home)).some((name) => MENU.test(name)) ||
        (home === "Home.md" && /\.wiki$/.test(tree.root)),
    )
    .map((config) => ({ config, open: () => wikiSite(tree, config) }));
}

function wikiSite(tree: Tree, home: string): Site {
  const content = folderOf(home);
  const files = tree
    .under(content)
    .filter((file) => isPagePath(file) || /\.(textile|mediawiki|wiki|org|creole|rdoc|pod)$/.test(file));
  // A wiki has no folders: a page is found by its name alone.
  const keyOf = (name: string): string => name.trim().replace(/[ /]/g, "-").toLowerCase();
  const byName = new Map(files.map((file) => [keyOf(withoutExtension(nameOf(file))), file]));
  const menus = files.filter((file) => MENU.test(nameOf(file)));
  const pages = files.filter((file) => isMarkdown(file) && !menus.includes(file));
  const resolve = (from: string, url: string, kind: Link["kind"]): Target => {
    const name = url.replace(/^\.\/|^(\.\.\/)?wiki\//, "");
    const page = byName.get(keyOf(name)) ?? byName.get(keyOf(nameOf(name)));
    if (page) return isMarkdown(page) ? { kind: "page", path: page } : OTHER;
    if (/^(\/|\.\.|_|wiki$)/.test(name)) return unknown("it is outside the wiki");
    const file = firstFound(fileTarget(tree, content, name), fileTarget(tree, folderOf(from), name));
    if (file.kind !== "missing" || (kind !== "doc" && /\.\w{2,4}$/.test(name))) return file;
    return {
      kind: "missing",
      suggestion: nearest(
        name,
        pages.map((one) => withoutExtension(nameOf(one))),
      ),
    };
  };
  const moreLinks = ({ path }: Page): Link[] =>
    linksInProse(tree.text(path), /(?<![\\'])\[\[(?!\s|_TOC_)([^[\]\n]{1,300})\]\](?![([])/g, "doc").map((link) => {
      const parts = link.url.split(/\\?\|/).map((part) => part.trim());
      // A picture comes before its options, and a page after its text.
      return {
        ...link,
        url:
          (/\.(png|jpe?g|gif|svg)$/i.test(parts[0] ?? "") ? parts[0] : parts.at(-1))
            ?.replace(/^\//, "")
            .replace(/(?<=#.*) /g, "-") ?? "",
      };
    });
  const navigation = menus.flatMap((file) => {
    const page = menuPage(tree, file, "markdown");
    page?.links.push(...moreLinks(page));
    return menuEntries(tree, page, (path, { kind }) => resolve(file, path, kind));
  });
  // GitHub lists every page beside the sidebar.
  return {
    ...githubSite(tree, pages),
    generator: "GitHub wiki",
    config: home,
    content,
    partials: menus,
    resolve,
    moreLinks,
    menus,
    navigation,
    entryPages: pages,
  };
}
