import { listAt } from "../data.js";
import { frontMatterLength, lineFinder } from "../lines.js";
import type { Link, Page } from "../markdown/page.js";
import type { Tree } from "../tree.js";

/** Finds the links under these dotted keys of a page's front matter. A list on the way stands for each of its items. */
export function frontMatterLinks(tree: Tree, keys: Record<string, Link["kind"]>): (page: Pick<Page, "path">) => Link[] {
  return ({ path }) => {
    const { data } = tree.frontMatter(path);
    const urls = Object.entries(keys).flatMap(([key, kind]) =>
      key
        .split(".")
        .reduce<unknown[]>((values, name) => values.flatMap((value) => listAt(value, name)), [data])
        .flatMap((url) => (typeof url === "string" ? { url, kind } : [])),
    );
    if (urls.length === 0) return [];
    const text = tree.text(path).slice(0, frontMatterLength(tree.text(path)));
    const lineAt = lineFinder(text);
    const found = new Map<string, number>();
    return urls.map((link) => {
      // A URL that stands twice gets a line each time.
      let at = found.get(link.url) ?? 0;
      do at = text.indexOf(link.url, at + 1);
      while (
        at > 0 &&
        at < text.length &&
        !/^[\s"'][\s"',\]}]$/.test(text.charAt(at - 1) + text.charAt(at + link.url.length))
      );
      found.set(link.url, at);
      return { ...link, line: lineAt(Math.max(0, at)) };
    });
  };
}
