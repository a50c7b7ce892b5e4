import ignore from "ignore";
import { dig, entriesAt, isTable, listAt, stringAt, stringsUnder } from "../data.js";
import type { Element } from "../markdown/page.js";
import { folderOf, isInside, join, type Tree, within } from "../tree.js";
import { frontMatterLinks } from "./front-matter-links.js";
import { absoluteUrl, fileTarget, firstFound, Routes } from "./routes.js";
import {
  type FoundSite,
  type NavEntry,
  OTHER,
  type Outline,
  type Site,
  unknown,
  unknownComponent,
  valueLines,
  withoutExtension,
} from "./site.js";
import { headingIds, numbered } from "./slugs.js";

const NOT_A_PAGE = /^_?snippets\/|(^|\/)\.|(^|\/)(README|LICENSE|CHANGELOG|CONTRIBUTING|AGENTS|CLAUDE)\.md$/;
const LABELS = ["group", "tab", "anchor", "dropdown", "product", "item", "version", "language"];
const BUILT_IN =
  /^(Accordion|Badge|Callout|Card|Check|Code|Color|Column|Danger|Expandable|Frame|Icon|Info|Latex|Note|Panel|Param|Request|Response|Snippet|Step|Tab|Tile|Tip|Tooltip|Tree|Update|View|Warning)/;

export function mintlifySites(tree: Tree): FoundSite[] {
  return tree
    .configs("docs.json", "mint.json")
    .filter((config) => /"navigation"\s*:/.test(tree.text(config)))
    .map((config) => ({ config, open: () => mintlifySite(tree, config) }));
}

function mintlifySite(tree: Tree, config: string): Site {
  const content = folderOf(config);
  const settings = tree.data(config);
  const ignored = ignore().add(tree.text(join(content, ".mintignore")));
  const markdown = tree.under(content).filter((file) => /\.mdx?$/.test(file));
  const isPage = (file: string): boolean =>
    !NOT_A_PAGE.test(within(content, file)) && !ignored.ignores(within(content, file));
  const pages = markdown.filter(isPage);
  const routes = new Routes(tree);
  const urlOf = (file: string): string => `/${withoutExtension(within(content, file))}`;
  for (const page of pages) routes.addPage(urlOf(page), page);
  for (const page of pages) {
    routes.addPage(urlOf(page).replace(/\/index$/, ""), page);
    routes.add(`${urlOf(page)}.md`, { kind: "page", path: page });
  }
  for (const url of ["/", "/mcp", "/skill.md"]) routes.add(url);
  routes.addStatic(content);
  if (!isTable(settings)) routes.whyAny = `${config} does not parse`;

  const navigation: NavEntry[] = [];
  const seen = new Set([config]);
  const visit = (
    node: unknown,
    file: string,
    lineOf: (value: string) => number,
    groups: string[],
    key: string,
  ): void => {
    const included = join(folderOf(file), stringAt(node, "$ref") ?? "");
    if (tree.has(included) && !seen.has(included)) {
      seen.add(included);
      visit(tree.data(included), included, valueLines(tree.text(included)), groups, key);
    } else if (Array.isArray(node)) for (const item of node) visit(item, file, lineOf, groups, key);
    else if (key === "openapi" || key === "asyncapi")
      routes.addPattern(
        `${stringAt(node, "directory") ?? "api-reference"}/*`,
        unknown("its page is generated from an API description"),
      );
    else if (key === "redirects" && stringAt(node, "source")) routes.addPattern(stringAt(node, "source") ?? "");
    else if (typeof node === "string") {
      // An entry with a space is an API operation, such as "GET /users".
      if ((key === "pages" || key === "root") && !/\s|^https?:/.test(node))
        navigation.push({ groups, written: node, file, line: lineOf(node), target: OTHER });
    } else {
      const label = LABELS.map((name) => stringAt(node, name)).find(Boolean);
      for (const [name, inner] of entriesAt(node))
        visit(inner, file, lineOf, label ? [...groups, label] : groups, name);
    }
  };
  visit(settings, config, valueLines(tree.text(config)), [], "");
  for (const entry of navigation) entry.target = routes.find(entry.written);
  const linked = [
    ...stringsUnder(settings, "href"),
    ...listAt(settings, "redirects").flatMap((to) => stringAt(to, "destination") ?? []),
  ];
  const reached = new Set(linked.map((url) => dig(routes.get(url), "path")));

  return {
    generator: "Mintlify",
    config,
    content,
    pages,
    partials: markdown.filter((file) => /^_?snippets\//.test(within(content, file))),
    moreLinks: frontMatterLinks(tree, { url: "href" }),
    syntax: () => "mdx",
    resolve(from, url) {
      // An index page is served both with and without its name, so a relative link has two readings.
      const bases = [urlOf(from), urlOf(from).replace(/\/index$/, "")];
      const [first, second] = bases.map((base) => absoluteUrl(base, url)) as [string, string];
      const target = firstFound(
        routes.get(first.replace(/\.mdx$/, "")) ?? routes.find(first),
        /^\.\.?\//.test(url) ? { kind: "missing" } : routes.find(second),
      );
      if (target.kind !== "missing") return target;
      if (routes.hasFolder(first)) return unknown("Mintlify may send a folder's URL on to one of its pages");
      if (!isInside(content, join(folderOf(from), url))) return target;
      return /\.\w{3,4}$/.test(url) && !url.startsWith("/") ? fileTarget(tree, folderOf(from), url) : target;
    },
    anchors,
    whyMoreAnchors(part) {
      const { data } = tree.frontMatter(part.path);
      if (["openapi", "openapi-schema", "asyncapi", "api"].some((key) => key in data))
        return "the page is generated from an API description";
      return unknownComponent(part, tree.text(part.path), BUILT_IN);
    },
    navigation,
    entryPages: isTable(settings)
      ? pages.filter((page) => {
          const { hidden, noindex } = tree.frontMatter(page).data;
          return hidden === true || noindex === true || reached.has(page) || urlOf(page) === "/index";
        })
      : { why: `${config} does not parse` },
  };
}

function anchors({ parts, headings }: Outline): string[] {
  const elements = parts.flatMap((part) => part.elements);
  const titles = (name: RegExp, titleOf: (attributes: Element["attributes"]) => string | undefined): string[] =>
    elements.flatMap((element) => (name.test(element.name) ? (titleOf(element.attributes) ?? []) : []));
  const linkable = headings
    .filter(({ depth }) => depth <= 4)
    .map((heading) => ({ ...heading, form: "plain" as const }));
  const fields = titles(
    /^(ParamField|Param|ResponseField)$/,
    (at) => at.query ?? at.path ?? at.body ?? at.header ?? at.name,
  );
  const ids = [
    ...headingIds(linkable, headingSlug, "-", 2),
    // Quotes are made typographic on some paths through the renderer and not on others.
    ...headingIds(linkable, (text) => headingSlug(text.replaceAll("'", "’")), "-", 2),
    ...numbered(titles(/^(Tab|Step|Update)$/, (at) => at.title ?? at.label).map(headingSlug), "-", 2),
    ...numbered(titles(/^(Accordion|View)$/, (at) => at.title).map(asciiSlug)),
    ...numbered(
      fields.map((name) => asciiSlug(`param-${name.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-rt-z])/g, "$1$3 $2$4")}`)),
    ),
  ];
  // The browser's copy of an id loses some punctuation that the server's keeps.
  return [...ids, ...ids.map((id) => id.replace(/[?,;:"[\]{}\u2600-\u27BF\u{1F000}-\u{1FAFF}]|\uFE0F/gu, ""))];
}

/** Mintlify percent-encodes a heading first, so only what that leaves alone becomes a hyphen. */
function headingSlug(text: string): string {
  const words = text
    .toLowerCase()
    .trim()
    .replace(/(\w)'([ts])$/, "$1$2");
  return words.replace(/[\s.!~*'()-]+/g, "-").replace(/^-|-$/g, "");
}

function asciiSlug(text: string): string {
  const latin = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("&", " and ");
  return latin
    .replace(/(\w)['’]([ts])(?=\s|$)/g, "$1$2")
    .replace(/[^a-z\d]+/g, "-")
    .replace(/^-|-$/g, "");
}
