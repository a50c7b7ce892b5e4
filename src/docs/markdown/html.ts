import { lineFinder } from "../lines.js";
import type { Element, Link, Page } from "./page.js";

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'", nbsp: "\u00a0" };
const TOKEN = /<!--([\s\S]*?)(?:-->|$)|<([A-Za-z][\w.:-]*)(?=[\s/>])((?:"[^"]*"|'[^']*'|[^<>"'])*)>/g;
const VERBATIM = new Set(["script", "style", "textarea"]);

export function attributesOf(source: string): Record<string, string> {
  const attributes: Record<string, string> = {};
  for (const [, name = "", ...values] of source.matchAll(
    /(?:^|\s)([\w:@.-]+) *= *(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))/g,
  ))
    attributes[name.toLowerCase()] = decodeEntities(values.find((value) => value !== undefined) ?? "");
  return attributes;
}

function decodeEntities(text: string): string {
  return text.replace(/&(#?\w+);/g, (entity, name: string) =>
    Object.hasOwn(ENTITIES, name) ? `${ENTITIES[name]}` : entity,
  );
}

/** Adds the comments, tags and headings of raw HTML to the page. Returns whether a reader sees any of it. */
export function readHtml(page: Page, html: string, firstLine: number): boolean {
  const lineAt = lineFinder(html);
  let skipTo = 0;
  for (const match of html.matchAll(TOKEN)) {
    if (match.index < skipTo) continue;
    const [tag, comment, name = "", rest = ""] = match;
    const line = firstLine + lineAt(match.index) - 1;
    if (comment !== undefined) {
      page.comments.push({ text: comment, line });
      continue;
    }
    const attributes = attributesOf(rest);
    page.elements.push({ name, attributes, line });
    const start = match.index + tag.length;
    if (VERBATIM.has(name)) skipTo = html.indexOf(`</${name}`, start) + 1 || html.length;
    if (!/^h[1-6]$/i.test(name)) continue;
    const [inner = ""] = html.slice(start, start + 500).split(`</${name}`);
    const text = decodeEntities(inner.replace(/<[^<>]*>/g, "")).trim();
    page.headings.push({ depth: Number(name[1]), text, literal: text, line, form: "html", hasBody: true });
  }
  return /\S/.test(html.replace(/<!--[\s\S]*?(?:-->|$)|<a (?:id|name)=[^<>]*>|<\/a>/g, ""));
}

/** The links among an element's attributes. */
export function linksOf({ name, attributes, line }: Element): Link[] {
  const links: Link[] = [];
  const add = (url: string | undefined, kind: Link["kind"]): void => {
    if (url?.trim()) links.push({ url: url.trim(), line, kind });
  };
  // A script takes the click.
  if (Object.keys(attributes).some((key) => /^(onclick|data-(bs-)?toggle)$/.test(key))) return links;
  if (name.startsWith("{{")) {
    // What another shortcode does with its arguments is up to its template.
    if (/card|button|link/.test(name)) add(attributes.link ?? attributes.href ?? attributes.url, "href");
    if (name === "{{figure}}") add(attributes.src, "src");
    return links;
  }
  if (/^(a|area)$|Link|Card|Button|Tile/.test(name) || name === "A") add(attributes.href ?? attributes.to, "href");
  if (/^(img|video|audio|source|iframe|embed)$/i.test(name)) add(attributes.src, "src");
  if (name === "Card") add(attributes.img, "src");
  add(attributes.poster, "src");
  // A comma is part of a URL unless it ends it, or follows the descriptor.
  for (const [, url] of attributes.srcset?.matchAll(/([^\s,](?:\S*[^\s,])?)(?:\s[^,]*)?/g) ?? []) add(url, "src");
  return links;
}
