import { nearest } from "../../common/nearest.js";
import { normalName } from "../markup/sphinx.js";
import { isPagePath } from "../pages.js";
import { soleMatch } from "../sole-match.js";
import { folderOf, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { absoluteUrl, fileTarget, firstFound, Routes } from "./routes.js";
import { nameTarget } from "./rst-names.js";
import { isMarkdown, OTHER, type Reader, type Site, type Target, unknown } from "./site.js";
import type { SphinxConfig } from "./sphinx-config.js";
import type { SphinxDocs } from "./sphinx-docs.js";
import type { Labels } from "./sphinx-labels.js";

/** Extensions that define no label. */
const PLAIN_EXTENSION =
  /^sphinx\.ext\.|^myst|^sphinx[_-](copybutton|design|tabs|inline_tabs|togglebutton|\w+_theme|autodoc_typehints|issues|sitemap|reredirects|favicon)|^sphinxext\.|^notfound|^nbsphinx|^recommonmark|^m2r|^sphinxcontrib\.(mermaid|spelling|jquery|towncrier)/;

interface Project {
  tree: Tree;
  config: string;
  settings: SphinxConfig;
  docs: SphinxDocs;
  labels: Labels;
  hasGeneratedPages: boolean;
}

/** Where each kind of link leads on a Sphinx site. */
export function sphinxResolver({ tree, config, settings, docs, labels, hasGeneratedPages }: Project): Site["resolve"] {
  const { content, pages } = docs;
  const { hasInventories } = settings;
  const routes = sphinxRoutes(tree, config, settings, docs);
  const extension = settings.strings("extensions").find((name) => !PLAIN_EXTENSION.test(name));

  const labelTarget = (label: string, reader: Reader): Target => {
    const known = labels.find(label, reader);
    if (known) return known;
    // Another project is unlikely to have a long label that is one slip from ours.
    const meant = /^[^:]+[-_][^:]+$/.test(label) ? soleMatch(label, labels.ofPages(reader).keys()) : undefined;
    if (meant) return { kind: "missing", suggestion: meant };
    const isLookedUp =
      label.includes(":") ||
      !settings.strings("intersphinx_disabled_reftypes").some((type) => /^(std:)?(\*|ref|label)$/.test(type));
    const isOurs = !label.includes(":") && labels.isOfAFamily(label, reader) && labels.areMostlyKnown(reader);
    if (hasInventories && isLookedUp && !isOurs) return unknown("intersphinx may find the label in another project");
    if (extension && !isOurs) return unknown(`the extension ${extension} may define the label`);
    const whyUnread = pages.map((page) => reader.outlineOf(page)?.whyUnread).find(Boolean);
    if (whyUnread || hasGeneratedPages) return unknown("a generated page may define the label");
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
    const file = join(folderOf(from), url);
    const uncopied: Target = {
      kind: "missing",
      hint: "Sphinx leaves such a link as it is, and does not copy the file.",
    };
    if (url.startsWith("/") || !isInside(content, file))
      return isPagePath(url) && !url.startsWith("/") ? uncopied : unknown("it is outside the site");
    // The builder, which the config does not name, decides whether a page is a file or a folder.
    const target = firstFound(
      routes.find(absoluteUrl(page, url)),
      routes.get(absoluteUrl(`${page}/`, url)) ?? { kind: "missing" },
    );
    if (target.kind !== "missing") return target;
    if (isPagePath(url) && tree.has(file)) return uncopied;
    const why = docs.whyGenerated(file) ?? docs.whyGenerated(file.replace(/\.html$/, ""));
    return why ? unknown(why) : tree.has(file) ? uncopied : { kind: "missing" };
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

  return (from, url, kind, reader) => {
    if (kind === "label") return labelTarget(url, reader);
    if (kind === "name") return nameTarget(from, url, reader, whyMoreNames(url));
    if (kind === "doc")
      return url.includes(":") && (hasInventories || extension)
        ? unknown("it is in another project")
        : docs.find(from, url);
    if (kind === "image") return assetTarget(from, url);
    if (kind === "link") return markdownTarget(from, url, reader);
    const served = servedTarget(from, url);
    if (kind === "src" && isMarkdown(from)) return firstFound(served, assetTarget(from, url));
    // In HTML a MyST page has the ids of docutils, not the slugs that its links use.
    return served.kind === "page" && isMarkdown(served.path) ? { kind: "other", path: served.path } : served;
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
