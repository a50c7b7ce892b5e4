import { posix } from "node:path";
import { isForeign, isHistory } from "../docs/pages.js";
import { isInside } from "../docs/tree.js";
import { readRepoFile } from "../repos/text.js";

const MAN_PAGE = /(?<!\d)\.[1-8](\.in)?$|\.(man|roff)$/;
const MAN_TITLE = /^\.(TH|Dt) /m;
/** A fault in a generated page is mended in what it is made from. */
const MADE_BY_TOOL = /^[.']\\".*(generat|do not (edit|modify))|^\.TH .*generated/im;
const API_DESCRIPTION = /(openapi|swagger)[^/]*\.(json|ya?ml)$/i;

export function isManPage(path: string): boolean {
  return MAN_PAGE.test(path);
}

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
  const found = files.filter((file) => isOtherPage(file) && isOwn(file));
  return found.length + pages.length > 0 ? found : files.filter((file) => API_DESCRIPTION.test(file) && isOwn(file));
}
