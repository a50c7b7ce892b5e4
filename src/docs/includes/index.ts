import {
  docsifyIncludes,
  hugoIncludes,
  mdbookIncludes,
  mkdocsIncludes,
  templateIncludes,
  vitepressIncludes,
} from "./directives.js";
import type { Include } from "./include.js";
import { asciidocIncludes, mystIncludes, rstIncludes } from "./markup.js";
import { mdxIncludes } from "./mdx.js";

/** Each syntax, after what a page must hold to use it. Most pages hold none. */
const IN_MARKDOWN: [string[], (page: string, text: string) => Include[]][] = [
  [["import", "<Snippet"], mdxIncludes],
  [["8<-"], mkdocsIncludes],
  [["@include:", "<<<"], vitepressIncludes],
  [["{{"], mdbookIncludes],
  [["{{"], hugoIncludes],
  [["{%", "{!"], templateIncludes],
  [[":include"], docsifyIncludes],
  [["include}", "{eval-rst}"], mystIncludes],
];

/** Every include of a page, in order. The syntaxes differ enough that the generator need not be known. */
export function findIncludes(page: string, text: string, isRst = false): Include[] {
  if (isRst || /\.(rst|rest|inc)$/i.test(page)) return rstIncludes(page, text);
  if (/\.(adoc|asciidoc)$/i.test(page)) return asciidocIncludes(page, text);
  const finders = IN_MARKDOWN.filter(([signs]) => signs.some((sign) => text.includes(sign)));
  return finders.flatMap(([, find]) => find(page, text)).sort((a, b) => a.start - b.start);
}
