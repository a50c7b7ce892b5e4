import { hugoIncludes, mdbookIncludes, mkdocsIncludes, templateIncludes, vitepressIncludes } from "./directives.js";
import type { Include } from "./include.js";
import { asciidocIncludes, mystIncludes, rstIncludes } from "./markup.js";
import { mdxIncludes } from "./mdx.js";

const IN_MARKDOWN = [
  mdxIncludes,
  mkdocsIncludes,
  vitepressIncludes,
  mdbookIncludes,
  hugoIncludes,
  templateIncludes,
  mystIncludes,
];

/** Every syntax has one of these, and most pages have none. */
const SIGNS = ["{{", "{%", "{!", "8<-", "@include", "include}", "include::", "<<<", "<Snippet", "from '", 'from "'];

/** Every include of a page, in order. The syntaxes differ enough that the generator need not be known. */
export function findIncludes(page: string, text: string, isRst = false): Include[] {
  if (isRst || /\.(rst|rest|inc)$/i.test(page)) return rstIncludes(page, text);
  if (/\.(adoc|asciidoc)$/i.test(page)) return asciidocIncludes(page, text);
  if (!SIGNS.some((sign) => text.includes(sign))) return [];
  return IN_MARKDOWN.flatMap((find) => find(page, text)).sort((a, b) => a.start - b.start);
}
