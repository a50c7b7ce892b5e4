import { dig, entriesAt, isTable, stringAt, stringsAt } from "../data.js";
import type { Page } from "../markdown/page.js";
import { SITE_ROOT, SOURCE_REF } from "../markdown/prepare.js";
import { isForeign, isReadme } from "../pages.js";
import { folderOf, join, nameOf, type Tree, within } from "../tree.js";
import { frontMatterLinks } from "./front-matter-links.js";
import { jekyllFiles } from "./jekyll-pages.js";
import { absoluteUrl, basePath, fileTarget, firstFound, Routes, underBase } from "./routes.js";
import {
  type FoundSite,
  isMarkdown,
  OTHER,
  type Site,
  type Target,
  unknown,
  valueLines,
  withoutExtension,
} from "./site.js";
import { githubSlug, headingIds } from "./slugs.js";

const ADDS_NO_PAGE =
  /^(jemoji|jekyll-(feed|sitemap|seo-tag|redirect-from|relative-links|remote-theme|include-cache|mentions|gist|avatar|github-metadata|default-layout|optional-front-matter|readme-index|titles-from-headings|toc|last-modified-at|commonmark.*|coffeescript|sass-converter))$/;

export function jekyllSites(tree: Tree): FoundSite[] {
  return tree
    .configs("_config.yml", "_config.yaml")
    .filter(
      (config) =>
        !tree.has(join(folderOf(config), "_toc.yml")) &&
        !tree.text(join(folderOf(config), "package.json")).includes('"hexo'),
    )
    .filter(
      (config) =>
        !/(^|\/)themes\//.test(config) && !tree.text(join(folderOf(config), "index.html")).includes("$docsify"),
    )
    .map((config) => ({ config, open: () => jekyllSite(tree, config) }));
}

function jekyllSite(tree: Tree, config: string): Site {
  const settings = tree.data(config);
  const content = join(folderOf(config), stringAt(settings, "source") ?? "");
  const files = jekyllFiles(tree, content, settings);
  const byFile = new Map(files.map((entry) => [entry.file, entry]));
  // Markdown without front matter is written for GitHub first, unless it holds Liquid.
  const isForSite = (file: string): boolean => /^---|\{\{ *site\.|\{% *(link|include) /.test(tree.text(file));
  const isRepositorys = (file: string): boolean =>
    /^[A-Z_-]+\.\w+$/.test(nameOf(file)) && (content === "" || !isReadme(file));
  const pages = files
    .map(({ file }) => file)
    .filter((file) => isMarkdown(file) && !isForeign(file) && (isForSite(file) || !isRepositorys(file)));
  const routes = new Routes(tree);
  for (const { file, url, data, isStatic, whyWithheld } of files) {
    if (whyWithheld) routes.withheld.set(file, whyWithheld);
    if (url === undefined && !whyWithheld) routes.whyMore = "a permalink has a placeholder that we do not know";
    const target: Target = isMarkdown(file) ? { kind: "page", path: file } : { kind: "other", path: file };
    // GitHub Pages serves a page without its `.html` too, and a README as the index.
    const urls =
      url === undefined
        ? []
        : [url, url.replace(/\.html$/, ""), ...(isStatic || /[./]/.test(nameOf(url) || "/") ? [] : [`${url}.html`])];
    for (const one of urls) routes.add(one, target);
    for (const from of stringsAt(data, "redirect_from"))
      for (const one of [from, from.replace(/\.html$/, ""), `${from}.html`]) routes.add(one);
  }
  for (const { file } of files.filter((entry) => /^readme\.md$/i.test(nameOf(entry.file))))
    routes.addPage(folderOf(within(content, file)), file);
  for (const url of ["feed.xml", "redirects.json"]) routes.add(url);
  const hasTheme =
    ["theme", "remote_theme"].some((key) => dig(settings, key)) ||
    tree.text(join(folderOf(config), "Gemfile")).includes("theme");
  const themed = tree.isFolder(join(content, "assets")) ? ["*.css", "*.js", "*.svg", "*.ico"] : ["*"];
  for (const glob of hasTheme ? themed : []) routes.addPattern(`assets/${glob}`, unknown("the theme may supply it"));
  routes.addSource(content);
  routes.addHostRedirects(config);
  const plugin = [...stringsAt(settings, "plugins"), ...stringsAt(settings, "gems")].find(
    (name) => !ADDS_NO_PAGE.test(name),
  );
  const hasOwnPlugins = tree.isFolder(join(content, stringAt(settings, "plugins_dir") ?? "_plugins"));
  if (plugin || hasOwnPlugins) routes.whyMore = `the plugin ${plugin ?? "folder"} may add pages`;
  if (tree.text(config).trim() !== "" && !isTable(settings)) routes.whyAny = `${config} does not parse`;
  const base = stringAt(settings, "baseurl") ?? basePath(stringAt(settings, "url"));
  // GitHub Pages puts a project's site under the repository's name, which no config need say.
  const isBaseKnown = dig(settings, "baseurl") !== undefined || tree.has(join(content, "CNAME"));

  const sourceTarget = (written: string): Target => {
    const post = files.find(
      ({ file }) =>
        written.startsWith("_posts/") && file.includes("_posts/") && withoutExtension(nameOf(file)) === nameOf(written),
    );
    const collections = join(content, stringAt(settings, "collections_dir") ?? "");
    const target = post
      ? fileTarget(tree, "", post.file)
      : firstFound(fileTarget(tree, collections, written), fileTarget(tree, content, written));
    const isLeftOut = "path" in target && target.path !== undefined && !byFile.has(target.path);
    return isLeftOut ? { kind: "missing", hint: "Jekyll does not read that file." } : target;
  };
  const fromRoot = (url: string): Target => {
    if (isBaseKnown) return routes.findUnder(base, url);
    const target = firstFound(routes.find(url), routes.get(url.replace(/^\/[^/]+(?=\/.)/, "")) ?? { kind: "missing" });
    const isShared = stringAt(settings, "url")?.includes(".github.io") && !routes.hasFolder(url.split("/")[1] ?? "");
    return target.kind === "missing" && isShared ? unknown("it may be another site of the same host") : target;
  };
  const lineOf = valueLines(tree.text(config));
  const inFrontMatter = frontMatterLinks(tree, { redirect_to: "doc", image: "doc", "image.path": "doc" });

  return {
    generator: "Jekyll",
    config,
    content,
    pages,
    partials: tree.under(join(content, "_includes")).filter(isMarkdown),
    withheld: routes.withheld,
    syntax: () => "jekyll",
    includes: "template",
    whyMoreIncludes: ({ written }) => (hasTheme && !isMarkdown(written) ? "the theme may supply it" : undefined),
    // A theme may look for a picture anywhere, unless its path starts from the root.
    moreLinks: (page) => inFrontMatter(page).filter(({ url }) => /^\/(?!\/)/.test(url)),
    resolve(from, url, kind) {
      if (url.startsWith(SOURCE_REF)) return sourceTarget(url.slice(SOURCE_REF.length));
      if (url.startsWith(SITE_ROOT)) return routes.find(url.slice(SITE_ROOT.length));
      if (kind === "doc") return routes.find(underBase(base, url) ?? url);
      const own = byFile.get(from)?.url;
      const served = url.startsWith("/")
        ? fromRoot(url)
        : own === undefined
          ? unknown("the page's own URL is not known")
          : routes.findUnder(base, absoluteUrl(`/${base}${own}`, url));
      if (served.kind === "page" || served.kind === "other") return served;
      // GitHub Pages turns a Markdown link to a file into its URL.
      const source = fileTarget(tree, url.startsWith("/") ? content : folderOf(from), url);
      const isRewritten = kind === "link" || kind === "image";
      if (source.kind === "missing" || source.kind === "unknown") return isMarkdown(url) ? source : served;
      if (!isForSite(from) || (isRewritten && byFile.has(source.path ?? ""))) return source;
      return served.kind === "missing" || isMarkdown(url)
        ? { kind: "missing", hint: "The file is there, but the site does not serve it at that URL." }
        : served;
    },
    anchors: ({ parts, headings }) => {
      const title = stringAt(byFile.get(parts[0]?.path ?? "")?.data, "title") ?? "";
      const listed = parts.flatMap((part) => attributeIds(tree, part));
      const own = headings.map((heading) => ({
        ...heading,
        text: heading.text.replace(/\{\{ *page\.title *\}\}/, () => title),
        id: heading.id ?? listed.find(({ line }) => line === heading.line + 1)?.id,
      }));
      return [
        ...headingIds(own, githubSlug),
        ...headingIds(own, (text) => githubSlug(text.replace(/-{2,3}/g, ""))),
        ...listed.map(({ id }) => id),
      ];
    },
    spellings: (fragment) => (/^(fn(ref)?:|markdown-toc)/.test(fragment) ? ["top"] : []),
    whyMoreAnchors({ path }) {
      if (
        entriesAt(settings, "kramdown").some(
          ([key, value]) => key === "auto_id_prefix" || (key === "input" && value !== "GFM"),
        )
      )
        return "the site makes slugs in its own way";
      return /^[ \t>*-]*\{%-? *(?!link|post_url|raw|end|highlight|comment|if|els|assign|include)\w|\{%-? *include(?!\w* \S+\.md\b)|^#.*\{[{%](?! *page\.title *\}\}$)/m.test(
        tree.text(path),
      )
        ? "Liquid generates part of the page"
        : undefined;
    },
    navigation: stringsAt(settings, "header_pages").map((written) => ({
      groups: [],
      written,
      file: config,
      line: lineOf(written),
      target: written.includes(":") ? OTHER : sourceTarget(written),
    })),
    // Themes make their menus from the pages.
    entryPages: pages,
  };
}

/** The ids in kramdown's attribute lists. */
function attributeIds(tree: Tree, { path }: Page): { id: string; line: number }[] {
  return tree
    .text(path)
    .split("\n")
    .flatMap((text, at) =>
      [...text.matchAll(/\{:[^{}]{0,200}?(?:#|\bid=["'])([\w:-]+)/g)].map(([, id = ""]) => ({ id, line: at + 1 })),
    );
}
