import { stringAt } from "../docs/data.js";
import type { Page } from "../docs/markdown/page.js";
import type { Tree } from "../docs/tree.js";

/** What a page says of itself in its front matter, or in a line such as "Status: done" near its top. In lower case. */
export function statusOf(page: Page, tree: Tree): string {
  const opening = page.blocks
    .slice(0, 6)
    .map(({ plain }) => plain)
    .join("\n");
  const written = stringAt(tree.frontMatter(page.path).data, "status") ?? /^status:?\s+(.+)/im.exec(opening)?.[1] ?? "";
  return written.toLowerCase().replace(/^\W+/, "");
}
