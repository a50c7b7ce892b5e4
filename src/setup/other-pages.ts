import { posix } from "node:path";
import { isOnShelf } from "../code/codebase.js";
import { isForeign, isHistory } from "../docs/pages.js";
import { isInside } from "../docs/tree.js";
import { isManPage } from "../names/lists/other-formats.js";
import { readRepoFile } from "../repos/text.js";

const MAN_TITLE = /^\.(TH|Dt) /m;
/** A fault in a generated page is mended in what it is made from. */
const MADE_BY_TOOL = /^[.']\\".*(generat|do not (edit|modify))|^\.TH .*generated/im;

/**
 * Docs that no extension gives away: man pages, and a Sphinx site in `.txt` files. An OpenAPI description is a page
 * where there is no other.
 */
export function otherPages(root: string, files: string[], pages: string[]): string[] {
  const textOf = (file: string): string => {
    const read = readRepoFile(root, file);
    return read.ok ? read.text : "";
  };
  const isOwn = (file: string): boolean => !isForeign(file) && !isHistory(file) && !/(^|\/)\./.test(file);
  const sites = files.flatMap((file) =>
    /(^|\/)conf\.py$/.test(file) && /^source_suffix\b.*["']\.txt["']/m.test(textOf(file)) ? posix.dirname(file) : [],
  );
  const isOtherPage = (file: string): boolean => {
    if (file.endsWith(".txt"))
      return sites.some((site) => isInside(site, file)) && /^([=*#-])\1{2,}$/m.test(textOf(file));
    const text = isManPage(file) ? textOf(file) : "";
    return MAN_TITLE.test(text) && !MADE_BY_TOOL.test(text.slice(0, 2000));
  };
  const isApiDescription = (file: string): boolean => isOnShelf(file, "docs") && isOnShelf(file, "code");
  const found = files.filter((file) => isOtherPage(file) && isOwn(file));
  return found.length + pages.length > 0 ? found : files.filter((file) => isApiDescription(file) && isOwn(file));
}
