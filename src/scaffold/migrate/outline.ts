import { type MdastNode, markdownToMdast } from "satteri";
import { frontMatterLength, type Span } from "../../docs/lines.js";
import { blank } from "../../docs/markdown/prepare.js";
import { githubSlug, numbered } from "../../docs/sites/slugs.js";

const DESTINATION = /^\s*(?:<([^>\n]*)>|((?:[^\s()\\]|\\.|\((?:[^\s()\\]|\\.)*\))+))/d;
const ATTRIBUTE = /\b(href|src|srcset|id|name) *= *["']([^"'\n]*)["']/dg;
const WIKI_LINK = /\[\[(?:([^[\]|\n]+)\|)?([^[\]|\n]+)\]\]/g;

export interface Heading extends Span {
  depth: number;
  text: string;
  slug: string;
  /** Whether it stands outside any quote or list. */
  isTop: boolean;
}

type Labelled = Span & { label: string };

/** Where a page has what a move must mend. Unlike the parser of the checks, it gives exact offsets. */
export interface Outline {
  headings: Heading[];
  /** The addresses of links, images, definitions and HTML attributes. */
  urls: Span[];
  /** What stands between the backticks of inline code. */
  spans: Span[];
  wikiLinks: (Labelled & { page: string })[];
  ids: Labelled[];
  definitions: Labelled[];
  references: Labelled[];
}

export function outlineOf(text: string): Outline {
  const outline: Outline = {
    headings: [],
    urls: [],
    spans: [],
    wikiLinks: [],
    ids: [],
    definitions: [],
    references: [],
  };
  const addUrl = (from: number, { end }: Span): void => {
    const found = DESTINATION.exec(text.slice(from, end))?.indices;
    const [first, last] = found?.[1] ?? found?.[2] ?? [];
    if (first !== undefined && last !== undefined) outline.urls.push({ start: from + first, end: from + last });
  };
  const visit = (node: MdastNode, isTop: boolean): void => {
    const span = spanOf(node);
    const source = text.slice(span.start, span.end);
    const children = "children" in node ? (node.children as MdastNode[]) : [];
    const label = "identifier" in node ? `${node.type.startsWith("footnote") ? "^" : ""}${node.identifier}` : "";
    if (node.type === "heading")
      outline.headings.push({ ...span, depth: node.depth, text: textOf(node), slug: "", isTop });
    if (node.type === "inlineCode") outline.spans.push({ start: span.start + 1, end: span.end - 1 });
    if (label) outline[node.type.endsWith("Reference") ? "references" : "definitions"].push({ ...span, label });
    if (node.type === "definition") addUrl(text.indexOf("]:", span.start) + 2, span);
    if ((node.type === "link" || node.type === "image") && /^!?\[/.test(source)) {
      const last = children.at(-1);
      addUrl(text.indexOf("](", last ? spanOf(last).end : span.start) + 2, span);
    }
    for (const { 1: name = "", 2: value = "", indices } of node.type === "html" ? source.matchAll(ATTRIBUTE) : []) {
      const start = span.start + (indices?.[2]?.[0] ?? 0);
      if (name === "id" || name === "name") outline.ids.push({ ...span, label: value });
      else outline.urls.push({ start, end: start + value.length });
    }
    for (const { 0: whole, 1: shown, 2: page = "", index } of node.type === "text" ? source.matchAll(WIKI_LINK) : [])
      outline.wikiLinks.push({
        start: span.start + index,
        end: span.start + index + whole.length,
        label: shown ?? page,
        page,
      });
    for (const child of children) visit(child, node.type === "root");
  };
  const body = frontMatterLength(text);
  visit(markdownToMdast(blank(text.slice(0, body)) + text.slice(body), { features: { frontmatter: false } }), false);
  const slugs = slugsOf(outline.headings);
  return { ...outline, headings: outline.headings.map((heading, at) => ({ ...heading, slug: slugs[at] ?? "" })) };
}

export function slugsOf(headings: Heading[]): string[] {
  return numbered(headings.map(({ text }) => githubSlug(text)));
}

export type Splice = Span & { text: string };

/** The splices must not overlap. */
export function spliced(text: string, splices: Splice[]): string {
  return splices
    .toSorted((a, b) => b.start - a.start)
    .reduce((whole, splice) => whole.slice(0, splice.start) + splice.text + whole.slice(splice.end), text);
}

export function holds(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

function spanOf({ position }: MdastNode): Span {
  return { start: position?.start.offset ?? 0, end: position?.end.offset ?? 0 };
}

function textOf(node: MdastNode): string {
  if ("children" in node) return (node.children as MdastNode[]).map(textOf).join("");
  return node.type === "text" || node.type === "inlineCode" ? node.value : "";
}
