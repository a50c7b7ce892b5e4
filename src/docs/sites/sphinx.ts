import type { Link, Page } from "../markdown/page.js";
import { docutilsId, normalName } from "../markup/sphinx.js";
import { folderOf, join, nameOf, type Tree } from "../tree.js";
import { type FoundSite, isMarkdown, type Site } from "./site.js";
import { githubSlug, numbered } from "./slugs.js";
import { SphinxConfig } from "./sphinx-config.js";
import { SphinxDocs } from "./sphinx-docs.js";
import { Labels } from "./sphinx-labels.js";
import { sphinxResolver } from "./sphinx-links.js";

/** Directives that make no anchor beside those that the page shows. */
const PLAIN_DIRECTIVE =
  /^(toctree|(literal)?include|image|figure|note|warning|tip|hint|important|caution|danger|attention|error|admonition|seealso|version\w+|deprecated|(list-|csv-)?table|highlight|only|meta|raw|rubric|contents|math|replace|container|tabs?(-\w+)?|dropdown|grid.*|card|currentmodule|a|img|div|p|span|br)$/;

export function sphinxSites(tree: Tree): FoundSite[] {
  return tree.configs("conf.py").flatMap((config) => {
    const settings = new SphinxConfig(tree.text(config));
    const root = [...settings.strings("root_doc"), ...settings.strings("master_doc"), "index", "contents"];
    const folder = folderOf(config);
    const hasRoot = (at: string): boolean =>
      root.some((name) => [".rst", ".md", ".txt"].some((suffix) => tree.has(join(at, name + suffix))));
    const content = [folder, join(folder, "source"), join(folder, "src")].find(hasRoot);
    const isSphinx = /sphinx|html_theme|master_doc|myst|^(project|extensions) *=/im.test(tree.text(config));
    return isSphinx && content !== undefined
      ? { config, open: () => sphinxSite(tree, config, settings, content, root) }
      : [];
  });
}

function sphinxSite(tree: Tree, config: string, settings: SphinxConfig, content: string, rootNames: string[]): Site {
  const docs = new SphinxDocs(tree, config, settings, content);
  const { pages } = docs;
  const root = rootNames.map((name) => pages.find((page) => docs.nameOf(page) === name)).find(Boolean);
  const hasPrefix = settings.value("autosectionlabel_prefix_document") === "True";
  const labelOfTitle = (page: string, title: string): string => (hasPrefix ? `${docs.nameOf(page)}:${title}` : title);
  const labels = new Labels(tree, pages, settings.text.includes("autosectionlabel") ? labelOfTitle : undefined);
  const isMyst = settings.text.includes("myst");
  // A link to the id that docutils gives a title works for readers, so it is a fault only while MyST warns of it.
  const warnsOfTitles =
    isMyst && !settings.strings("suppress_warnings").some((name) => /^myst(\.xref_missing)?$/.test(name));
  const slugDepth = Number(settings.value("myst_heading_anchors") ?? 0);

  const navigation = docs.navigation(root);
  const hasGeneratedPages = navigation.some(({ target }) => target.kind === "unknown");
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
    resolve: sphinxResolver({ tree, config, settings, docs, labels, hasGeneratedPages }),
    anchors({ parts, headings }) {
      const named = parts.flatMap(({ labels }) => labels.flatMap((label) => [label, docutilsId(label)]));
      const slugs = numbered(headings.filter(({ depth }) => depth <= slugDepth).map(({ text }) => githubSlug(text)));
      const titles =
        warnsOfTitles && isMarkdown(parts[0]?.path ?? "") ? [] : headings.map(({ text }) => docutilsId(text));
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
        (settings.hasInventories || /autodoc/.test(settings.text)) &&
        /\]\(#[a-z\d-]*[A-Z.:_/]/.test(tree.text(path))
      )
        return "it may name an object of the API";
      const directive = elements.find(({ name }) => !PLAIN_DIRECTIVE.test(name));
      return directive && `the directive ${directive.name} may add anchors`;
    },
    navigation,
    entryPages:
      root === undefined || /external_toc|ablog/.test(settings.text) || hasGeneratedPages
        ? { why: "part of the table of contents is generated" }
        : pages.filter(
            (page) =>
              page === root ||
              isOrphan(page) ||
              /(^|\/)(404|readme|genindex|modindex|py-modindex|search)\.\w+$/i.test(page) ||
              (/autosummary/.test(settings.text) && /\w\.\w.*\./.test(nameOf(page))),
          ),
  };
}
