import { lineFinder } from "../lines.js";
import type { Page } from "../markdown/page.js";
import { blank, INVISIBLE, SITE_ROOT, SOURCE_REF } from "../markdown/prepare.js";

const BASE = String.raw`(?:\{\{-? *site\.(?:url|baseurl|github\.url) *-?\}\})`;
const LINK_TAG = new RegExp(
  String.raw`(?:${BASE}{1,2}\/?)?\{%-? *(link|post_url) +["']?([^\n%{"']{1,300}?)["']? *-?%\}`,
  "g",
);
const FROM_ROOT =
  /(?<=\]\(|\]: |=["'])(?:(?:\{\{ *site\.url *\}\})?\{\{-? *site\.baseurl *-?\}\}|\{\{-? *["']([^\n"':]{0,300})["'] *\| *(?:relative_url|absolute_url|prepend: *site\.baseurl) *-?\}\})/g;
const BLOCK = /\{%-? *(raw|comment|highlight)\b[^%]{0,100}%\}(?:(?!\{%-? *\1\b)[\s\S])*?\{%-? *end\1 *-?%\}/g;

/** Turns the Liquid that makes a URL into one, and hides what Jekyll does not show as prose. Lines stay where they are. */
export function prepareJekyll(page: Page, text: string): string {
  const shown = text.replace(BLOCK, (block, name: string) => {
    // Without its braces, Liquid that is only shown is no longer taken for Liquid.
    if (name === "raw") return block.replace(/\{%-? *(end)?raw *-?%\}/g, "").replace(/\{(?=[{%])/g, `{${INVISIBLE}`);
    return (name === "comment" ? "" : INVISIBLE) + blank(block);
  });
  const lineAt = lineFinder(shown);
  for (const { index } of shown.matchAll(/\{%-?\s*include/g)) page.includeLines?.set(lineAt(index), "markup");
  return shown
    .replace(
      LINK_TAG,
      (_, tag: string, file: string) => `${SOURCE_REF}${tag === "link" ? "" : "_posts/"}${file.replaceAll(" ", "%20")}`,
    )
    .replace(FROM_ROOT, (_, url = "") => SITE_ROOT + url.replaceAll(" ", "%20"))
    .replace(/^<(?=\w[^>\n]*\smarkdown=)/gm, `${INVISIBLE}<`);
}
