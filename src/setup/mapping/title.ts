import { oneLine } from "../../common/text.js";
import { fencedSpans, frontMatterLength } from "../../docs/lines.js";
import { headingsOf } from "../../docs/sections.js";
import { isMarkdown } from "../../docs/sites/site.js";

const MAX_TITLE_LENGTH = 100;
const MARKUP = /^[#=]+ |!\[[^\]]*\]\([^)]*\)|\]\([^)]*\)|<[^<>]*>|\{#[^}]*\}|[`*[\]]/g;
/** The title of a reStructuredText page may be underlined with any mark. A man page declares its own. */
const OTHER_TITLE = /^(\w.*)\n([=#*+"~^-])\2{2,}$|^\.(?:TH|Dt) "?([^\s"]+)/m;

export function titleOf(path: string, text: string): string | undefined {
  const other = isMarkdown(path) || /\.a(scii)?doc$/i.test(path) ? null : OTHER_TITLE.exec(text);
  const start = frontMatterLength(text);
  const declared = /^title *[:=] *["']?(.*)/m.exec(text.slice(0, start))?.[1]?.replace(/["']$/, "");
  const body = text.slice(start, fencedSpans(text)[0]?.start);
  const [banner, heading] = [/<h1[^>]{0,200}>([^<]{1,200})</.exec(body), headingsOf(body)[0]];
  // An `<h1>` right above a heading is the site's banner. With prose between them, it is the page's title.
  const isBannerTitle = banner && heading && /\w/.test(body.slice(banner.index + banner[0].length + 4, heading.start));
  return [
    declared,
    other?.[1] ?? other?.[3],
    isBannerTitle ? banner[1] : undefined,
    heading?.title.split("\n")[0],
    banner?.[1],
  ]
    .map((written = "") => written.slice(0, 500).replace(MARKUP, ""))
    .map((plain) => [...oneLine(plain)].slice(0, MAX_TITLE_LENGTH).join(""))
    .find((title) => /[\p{L}\p{N}]/u.test(title));
}
