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
    const values = [...text.matchAll(/(?:[:=-] +|["'])([^\s"'][^\n"']*?)(?=["']|[,\]}]?(?: +#.*| *)$)/gm)];
    const lineAt = lineFinder(text);
    return urls.map((link) => {
      // A URL that stands twice gets a line each time.
      const at = values.findIndex(([, value = ""]) => value === link.url || value.endsWith(` ${link.url}`));
      const offset = at < 0 ? text.indexOf(link.url) : (values.splice(at, 1)[0]?.index ?? 0);
      return { ...link, line: lineAt(Math.max(0, offset)) };
    });
  };
}
