// Each function turns a generator's own syntax into what a CommonMark or MDX parser reads the same way.
// All of them keep every line where it is.
import { opensCodeSpan } from "../../common/text.js";
import { countLineEnds, fencedSpans, isWithin, lineFinder } from "../lines.js";
import { attributesOf } from "./html.js";
import type { Element, Link, Page } from "./page.js";

/** Put before a tag, it keeps the tag from opening an HTML block, which would hide the Markdown that follows. It also stands where a shortcode was. */
export const INVISIBLE = "\u2060";

/** The scheme that stands for a tag that names a source file: Hugo's `ref`, Jekyll's `link`. */
export const SOURCE_REF = "source-ref:";

/** The scheme that stands for a site's base URL. */
export const SITE_ROOT = "site-root:";

/** A URL without a scheme of ours. */
export function asWritten(url: string): string {
  return url.replace(SOURCE_REF, "").replace(SITE_ROOT, "");
}

/** A pair of shortcodes around code: known by its name, or by a language among its arguments. */
const SHORTCODE_WITH_CODE =
  /\{\{< *(highlight|mermaid|code[\w-]*|[\w-]+(?= [^{}]{0,200}\b(?:code)?lang=))\b[^{}]{0,500}(?<!\/)>\}\}(?!\s*```)(?:(?!\{\{< *\1\b)[\s\S]){0,20000}?\{\{< *\/ *\1 *>\}\}/g;

type Replacer = (match: string, groups: string[], offset: number) => string;

function replaceInProse(text: string, pattern: RegExp, replace: Replacer): string {
  if (text.search(pattern) < 0) return text;
  const code = fencedSpans(text);
  return text.replace(pattern, (match: string, ...rest: unknown[]) => {
    const offset = rest.at(-2) as number;
    const isCode = isWithin(code, offset) || isInCodeSpan(text, offset);
    return isCode ? match : replace(match, rest.slice(0, -2) as string[], offset);
  });
}

/** The links that a generator's own syntax makes outside code. The pattern's first group is the target. */
export function linksInProse(text: string, pattern: RegExp, kind: Link["kind"]): Link[] {
  const links: Link[] = [];
  const lineAt = lineFinder(text);
  replaceInProse(text, pattern, (match, [url = ""], offset) => {
    links.push({ url, line: lineAt(offset), kind });
    return match;
  });
  return links;
}

export function isInCodeSpan(text: string, offset: number): boolean {
  const before = text.slice(Math.max(0, offset - 500), offset);
  return opensCodeSpan(before.slice(before.lastIndexOf("\n") + 1));
}

export function blank(text: string): string {
  return "\n".repeat(countLineEnds(text));
}

/** Generators allow heading ids, HTML comments and directive attributes, which plain MDX rejects. */
export function prepareMdx(text: string, comments: Page["comments"]): string {
  const unwrapped = text.includes("mdx-code-block")
    ? text.replace(/^(`{3,})mdx-code-block\n([\s\S]*?)^\1$/gm, "\n$2")
    : text;
  // Snippet files are mostly long exported strings, which show nothing and are slow to parse.
  const shown = replaceInProse(
    unwrapped,
    /^export const \w+ = "[^"\\\n]*(?:\\.[^"\\\n]*)*";?$(?=\n\n|\n?$(?![\s\S]))/gm,
    () => "",
  );
  const escaped = replaceInProse(shown, /\{#[^\s{}]+ ?\}[ \t]*$|^[ \t]*:::.*\{.*/gm, (match) =>
    match.replaceAll("{", "\\{"),
  );
  return takeComments(escaped, /<!--((?:(?!<!--)[\s\S])*?)-->/g, comments);
}

function takeComments(text: string, pattern: RegExp, comments: Page["comments"]): string {
  let lineAt: ((offset: number) => number) | undefined;
  return replaceInProse(text, pattern, (match, [body = ""], offset) => {
    lineAt ??= lineFinder(text);
    comments.push({ text: body, line: lineAt(offset) });
    return blank(match);
  });
}

/** MDX that does not parse, as Markdown: indentation does not make code, and tags do not hide what they wrap. */
export function mdxAsMarkdown(text: string, comments: Page["comments"]): string {
  const bare = replaceInProse(
    takeComments(text, /\{\/\*((?:(?!\{\/\*)[\s\S])*?)\*\/\}/g, comments),
    /^(?:import|export) .*(?:\n.+)*/gm,
    blank,
  );
  const code = fencedSpans(bare);
  let fenceIndent = 0;
  return bare.replace(/^([ \t]*)(.*)/gm, (_, indent: string, rest: string, offset: number) => {
    if (!isWithin(code, offset)) return rest.startsWith("<") ? INVISIBLE + rest : rest;
    if (!isWithin(code, offset - 1)) fenceIndent = indent.length;
    return indent.slice(fenceIndent) + rest;
  });
}

/** Admonitions and tabs indent their content, a heading needs no space, and HTML may hold Markdown. */
export function preparePythonMarkdown(text: string): string {
  const code = fencedSpans(text);
  const open: number[] = [];
  return text.replace(/^([ \t]*)(\S.*)/gm, (_, space: string, rest: string, offset: number) => {
    const indent = space.replaceAll("\t", "    ").length;
    const isCode = isWithin(code, offset);
    if (!(isCode && isWithin(code, offset - 1))) while (indent < (open.at(-1) ?? -4) + 4) open.pop();
    const lead = " ".repeat(Math.max(0, indent - 4 * open.length));
    if (isCode) return lead + rest;
    if (/^(!!!|\?\?\?\+?|===[!+]*) +["\w]/.test(rest)) open.push(indent);
    if (/^<(\/(div|figure|details|section)>|\w[^>]*\smarkdown\b)/.test(rest)) return lead + INVISIBLE + rest;
    return lead + (indent === 0 ? rest.replace(/^(#{1,6})(?=\p{L})/u, "$1 ") : rest);
  });
}

/** Shortcodes become elements, and `ref` a URL. */
export function prepareHugo(text: string, elements: Element[]): string {
  if (!text.includes("{{")) return text;
  const shown = text.replace(SHORTCODE_WITH_CODE, (match) => match.replace(/.+/g, INVISIBLE));
  const withRefs = shown.replace(
    /\{\{[<%] *(?:rel)?ref +(?:path=)?(?:["`]([^\n"`]{1,500})["`]|([^\s"`]{1,500})) *[>%]\}\}/g,
    (_, inQuotes?: string, bare?: string) => SOURCE_REF + (inQuotes ?? bare ?? "").replaceAll(" ", "%20"),
  );
  const lineAt = lineFinder(withRefs);
  return replaceInProse(
    withRefs,
    /\{\{[<%]\s*(\/?[\w./-]+)\b((?:(?!\{\{[<%])[\s\S])*?)[>%]\}\}/g,
    (match, [name = "", rest = ""], offset) => {
      if (!name.startsWith("/"))
        elements.push({ name: `{{${name}}}`, attributes: attributesOf(rest), line: lineAt(offset) });
      return INVISIBLE + blank(match);
    },
  );
}
