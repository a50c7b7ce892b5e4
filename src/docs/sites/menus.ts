import { indexAtLine } from "../lines.js";
import { isInternal, partsOf } from "../links.js";
import type { Link, Page, Syntax } from "../markdown/page.js";
import { parsePage } from "../markdown/parse.js";
import type { Tree } from "../tree.js";
import type { NavEntry, Target } from "./site.js";

/** A page that holds navigation. Undefined when it cannot be parsed, which the rules report. */
export function menuPage(tree: Tree, file: string, syntax: Syntax): Page | undefined {
  try {
    return parsePage(file, tree.text(file), syntax);
  } catch {
    return undefined;
  }
}

/** The entries of a file that lists links, grouped by its headings and its outermost items. */
export function menuEntries(
  tree: Tree,
  page: Page | undefined,
  resolve: (path: string, link: Link) => Target,
  respell = (link: Link): Link => link,
): NavEntry[] {
  if (!page) return [];
  const lines = tree.text(page.path).split("\n");
  const parts = page.headings.filter(({ text }, at) => at > 0 || !/^(summary|table of contents)$/i.test(text));
  const chapters = page.blocks.filter(
    ({ kind, line }) => kind !== "heading" && /^(?!\*\*+ )\S/.test(lines[line - 1] ?? ""),
  );
  return page.links.flatMap((written) => {
    const link = respell(written);
    const { path } = partsOf(link);
    if (path === "" || !isInternal(link) || link.kind === "image" || link.kind === "src") return [];
    const [part, chapter] = [parts[indexAtLine(parts, link.line)], chapters[indexAtLine(chapters, link.line)]];
    const label = chapter?.text.split("\n")[link.line - chapter.line] ?? chapter?.text;
    const groups = [part?.text, label].filter((one): one is string => Boolean(one));
    return {
      groups,
      written: written.url.replaceAll("%20", " "),
      file: page.path,
      line: link.line,
      target: resolve(path, link),
    };
  });
}
