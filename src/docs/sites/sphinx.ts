import { nearest } from "../../common/nearest.js";
import type { Link, Page } from "../markdown/page.js";
import { docutilsId, normalName } from "../markup/sphinx.js";
import { soleMatch } from "../sole-match.js";
import { folderOf, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { absoluteUrl, fileTarget, firstFound, Routes } from "./routes.js";
import { nameTarget } from "./rst-names.js";
import { isMarkdown, OTHER, type Reader, type Site, type Target, unknown } from "./site.js";
import { githubSlug, numbered } from "./slugs.js";
import { SphinxConfig } from "./sphinx-config.js";
import { SphinxDocs } from "./sphinx-docs.js";
import { Labels } from "./sphinx-labels.js";

/** Directives that make no anchor beside those that the page shows. */
const PLAIN_DIRECTIVE =
  /^(toctree|(literal)?include|image|figure|note|warning|tip|hint|important|caution|danger|attention|error|admonition|seealso|version\w+|deprecated|(list-|csv-)?table|highlight|only|meta|raw|rubric|contents|math|replace|container|tabs?(-\w+)?|dropdown|grid.*|card|currentmodule|a|img|div|p|span|br)$/;
/** Extensions that define no label. */
const PLAIN_EXTENSION =
  /^sphinx\.ext\.|^myst|^sphinx[_-](copybutton|design|tabs|inline_tabs|togglebutton|\w+_theme|autodoc_typehints|issues|sitemap|reredirects|favicon)|^sphinxext\.|^notfound|^nbsphinx|^recommonmark|^m2r|^sphinxcontrib\.(mermaid|spelling|jquery|towncrier)/;

export function sphinxSites(tree: Tree): Site[] {
  return tree.configs("conf.py").flatMap((config) => {
    const settings = new SphinxConfig(tree.text(config));
    const root = [...settings.strings("root_doc"), ...settings.strings("master_doc"), "index", "contents"];
    const folder = folderOf(config);
    const hasRoot = (at: string): boolean =>
      root.some((name) => [".rst", ".md", ".txt"].some((suffix) => tree.has(join(at, name + suffix))));
    const content = [folder, join(folder, "source"), join(folder, "src")].find(hasRoot);
    const isSphinx = /sphinx|html_theme|master_doc|myst|^(project|extensions) *=/im.test(tree.text(config));
    return isSphinx && content !== undefined ? sphinxSite(tree, config, settings, content, root) : [];
  });
}

function sphinxSite(tree: Tree, config: string, settings: SphinxConfig, content: string, rootNames: string[]): Site {
  const docs = new SphinxDocs(tree, config, settings, content);
  const { pages } = docs;
  const root = rootNames.map((name) => pages.find((page) => docs.nameOf(page) === name)).find(Boolean);
  const hasPrefix = settings.value("autosectionlabel_prefix_document") === "True";
  const labelOfTitle = (page: string, title: string): string => (hasPrefix ? `${docs.nameOf(page)}:${title}` : title);
  const labels = new Labels(tree, pages, settings.text.includes("autosectionlabel") ? labelOfTitle : undefined);
  const routes = sphinxRoutes(tree, config, settings, docs);
  const hasInventories = settings.isComputed || !/^(\{\s*\})?$/.test(settings.value("intersphinx_mapping") ?? "");
  const extension = settings.strings("extensions").find((name) => !PLAIN_EXTENSION.test(name));
  const isMyst = settings.text.includes("myst");
  const slugDepth = Number(settings.value("myst_heading_anchors") ?? 0);

  const labelTarget = (label: string, reader: Reader): Target => {
    const known = labels.find(label, reader);
    if (known) return known;
    // Another project is unlikely to have a long label that is one slip from ours.
    const meant = /^[^:]+[-_][^:]+$/.test(label) ? soleMatch(label, labels.ofPages(reader).keys()) : undefined;
    if (meant) return { kind: "missing", suggestion: meant };
    const isLookedUp =
      label.includes(":") ||
      !settings.strings("intersphinx_disabled_reftypes").some((type) => /^(std:)?(\*|ref|label)$/.test(type));
    if (hasInventories && isLookedUp) return unknown("intersphinx may find the label in another project");
    if (extension) return unknown(`the extension ${extension} may define the label`);
    const whyUnread = pages.map((page) => reader.outlineOf(page)?.whyUnread).find(Boolean);
    if (whyUnread || navigation.some(({ target }) => target.kind === "unknown"))
      return unknown("a generated page may define the label");
    return { kind: "missing", suggestion: nearest(label, labels.ofPages(reader).keys()) };
  };
  const assetTarget = (from: string, url: string): Target => {
    const file = join(docs.baseOf(from, url), url);
    // Sphinx picks the best format for `picture.*`.
    if (url.endsWith(".*") && tree.namesIn(folderOf(file)).some((name) => name.startsWith(nameOf(file).slice(0, -1))))
      return OTHER;
    const target = fileTarget(tree, docs.baseOf(from, url), url);
    const why = target.kind === "missing" ? docs.whyGenerated(file) : undefined;
    return why ? unknown(why) : target;
  };
  const servedTarget = (from: string, url: string): Target => {
    const page = `/${docs.nameOf(from)}`;
    const inner = join(folderOf(page), url);
    if (url.startsWith("/") || !isInside(content, join(folderOf(from), url)) || !inner)
      return unknown("it is outside the site");
    // The builder, which the config does not name, decides whether a page is a file or a folder.
    const target = firstFound(
      routes.find(absoluteUrl(page, url)),
      routes.get(absoluteUrl(`${page}/`, url)) ?? { kind: "missing" },
    );
    if (target.kind !== "missing") return target;
    const file = join(folderOf(from), url);
    const why = docs.whyGenerated(file) ?? docs.whyGenerated(file.replace(/\.html$/, ""));
    const hint = tree.has(file) ? "Sphinx leaves such a link as it is, and does not copy the file." : undefined;
    return why ? unknown(why) : { kind: "missing", hint };
  };
  const markdownTarget = (from: string, url: string, reader: Reader): Target => {
    const source = assetTarget(from, url);
    const suffix = docs.suffixOf(url);
    if (suffix) return source.kind === "missing" ? source : docs.find(from, url.slice(0, -suffix.length));
    if (source.kind === "page" || (source.kind === "other" && tree.has(source.path ?? ""))) return OTHER;
    // MyST tries the rest as a document, as a label, and as an object of any domain.
    const mayBeLabel = !/\/|\.(png|svg|jpe?g|gif|pdf|html|rst|md|txt)$/.test(url);
    const mayBeObject = mayBeLabel && /autodoc|autoapi|breathe/.test(settings.text);
    const served = url.startsWith("/") ? undefined : routes.get(absoluteUrl(`/${docs.nameOf(from)}`, url));
    return firstFound(
      docs.find(from, url),
      source.kind === "unknown" ? source : (served ?? { kind: "missing" }),
      mayBeLabel ? labelTarget(url, reader) : (labels.find(url, reader) ?? { kind: "missing" }),
      ...(mayBeObject ? [unknown("it may name an object of the API")] : []),
    );
  };
  const whyMoreNames = (name: string): string | undefined => {
    const mayDefine = (key: string): boolean =>
      !settings.isLiteral(key) ||
      settings.strings(key).some((text) => text.includes("include::") || normalName(text).includes(normalName(name)));
    return ["rst_prolog", "rst_epilog"].some(mayDefine) ? "the config adds text to every page" : undefined;
  };
  const navigation = docs.navigation(root);
  const isOrphan = (page: string): boolean =>
    /^:orphan:/m.test(tree.text(page)) || "orphan" in tree.frontMatter(page).data;

  return {
    generator: "Sphinx",
    config,
    content,
    pages,
    partials: docs.excluded.filter((file) => !/^readme\./i.test(nameOf(file))),
    syntax: (file) => (isMarkdown(file) ? "myst" : "rst"),
    includes: "rst",
    whyMoreIncludes: ({ candidates }) => docs.whyGenerated(candidates[0] ?? ""),
    respell: (link): Link => ({
      ...link,
      url: link.kind === "link" ? link.url.replace(/^(project|path):/, "") : link.url,
    }),
    resolve(from, url, kind, reader) {
      if (kind === "label") return labelTarget(url, reader);
      if (kind === "name") return nameTarget(from, url, reader, whyMoreNames(url));
      if (kind === "doc")
        return url.includes(":") && hasInventories ? unknown("it is in another project") : docs.find(from, url);
      if (kind === "image") return assetTarget(from, url);
      if (kind === "link") return markdownTarget(from, url, reader);
      const served = servedTarget(from, url);
      if (kind === "src" && isMarkdown(from)) return firstFound(served, assetTarget(from, url));
      // In HTML a MyST page has the ids of docutils, not the slugs that its links use.
      return served.kind === "page" && isMarkdown(served.path) ? { kind: "other", path: served.path } : served;
    },
    anchors({ parts, headings }) {
      const named = parts.flatMap(({ labels }) => labels.flatMap((label) => [label, docutilsId(label)]));
      const slugs = numbered(headings.filter(({ depth }) => depth <= slugDepth).map(({ text }) => githubSlug(text)));
      const titles = isMyst && isMarkdown(parts[0]?.path ?? "") ? [] : headings.map(({ text }) => docutilsId(text));
      return [...named, ...slugs, ...titles];
    },
    spellings: (fragment) => (/^(id|index-)\d+$/.test(fragment) ? ["top"] : [normalName(fragment)]),
    hasLabel: (fragment, reader) => labels.find(fragment, reader) !== undefined,
    anchorHint: ({ path, headings }: Page, fragment) =>
      isMarkdown(path) && headings.some(({ text }) => githubSlug(text) === fragment)
        ? `MyST warns of a link to a heading that is deeper than \`myst_heading_anchors\`, which is ${slugDepth}.`
        : undefined,
    whyMoreAnchors({ path, elements }) {
      if (
        isMarkdown(path) &&
        (!isMyst ||
          Number.isNaN(slugDepth) ||
          settings.value("myst_heading_slug_func") ||
          "myst" in tree.frontMatter(path).data)
      )
        return "the site makes slugs in its own way";
      if (
        isMarkdown(path) &&
        (hasInventories || /autodoc/.test(settings.text)) &&
        /\]\(#[a-z\d-]*[A-Z.:_/]/.test(tree.text(path))
      )
        return "it may name an object of the API";
      const directive = elements.find(({ name }) => !PLAIN_DIRECTIVE.test(name));
      return directive && `the directive ${directive.name} may add anchors`;
    },
    navigation,
    entryPages:
      root === undefined ||
      /external_toc|ablog/.test(settings.text) ||
      navigation.some(({ target }) => target.kind === "unknown")
        ? { why: "part of the table of contents is generated" }
        : pages.filter(
            (page) =>
              page === root ||
              isOrphan(page) ||
              /(^|\/)(404|readme)\.\w+$/i.test(page) ||
              (/autosummary/.test(settings.text) && /\w\.\w.*\./.test(nameOf(page))),
          ),
  };
}

function sphinxRoutes(tree: Tree, config: string, settings: SphinxConfig, docs: SphinxDocs): Routes {
  const routes = new Routes(tree);
  for (const page of docs.pages)
    for (const url of [`${docs.nameOf(page)}.html`, docs.nameOf(page)]) routes.addPage(url, page);
  for (const file of tree.under(docs.content).filter((one) => one.endsWith(".ipynb")))
    routes.add(within(docs.content, file).replace(/ipynb$/, "html"));
  for (const name of ["genindex", "search", "py-modindex"]) for (const url of [name, `${name}.html`]) routes.add(url);
  for (const extra of settings.strings("html_extra_path")) {
    routes.addStatic(join(folderOf(config), extra));
    routes.add(nameOf(extra));
  }
  for (const folder of settings.strings("html_static_path"))
    routes.addStatic(join(folderOf(config), folder), "_static");
  routes.addPattern("_*/*", unknown("the build may write it"));
  routes.addSource(docs.content);
  if (/redirect|rediraffe|html_additional_pages/.test(settings.text))
    routes.whyAny = "the config adds pages or redirects";
  return routes;
}
