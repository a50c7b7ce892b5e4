import ignore from "ignore";
import { groupBy } from "../../common/collections.js";
import { dig, entriesAt, isTable, listAt, stringAt, type Table } from "../data.js";
import { isForeign } from "../pages.js";
import { folderOf, isInside, join, type Tree, within } from "../tree.js";
import { slugger } from "./mkdocs-slugs.js";
import { absoluteUrl, basePath, fileTarget, firstFound, Routes } from "./routes.js";
import { type FoundSite, type NavEntry, OTHER, type Site, type Target, unknown, valueLines } from "./site.js";
import { headingIds } from "./slugs.js";

const ADDS_NO_PAGE =
  /^(search|social|privacy|offline|optimize|meta|typeset|info|minify.*|redirects|autorefs|mkdocstrings|macros|glightbox|git-.*|section-index|literate-nav|awesome-.*|include-markdown|markdownextradata|mermaid2|mike|exclude.*|llmstxt|markdown-exec|table-reader|open-in-new-tab|htmlproofer)$/;
/** These find a page by its name alone, or bring in pages from elsewhere, so no link can be ruled out. */
const MOVES_PAGES = /^(autolinks|ezlinks|roamlinks|monorepo|multirepo|same-dir|simple|i18n|projects)$/;
const THEME_FILE = /^((assets\/)?(img|images)\/favicon\.\w+|search\.html)$/;
const MAKES_NAVIGATION = /^(literate-nav|awesome-.*|monorepo|multirepo|i18n|include_dir_to_nav)$/;

export function mkdocsSites(tree: Tree): FoundSite[] {
  const configs = tree.files.filter(
    (file) => /(^|\/)mkdocs[\w.-]*\.ya?ml$/.test(file) && !/(^|\/)\./.test(file) && !isForeign(file),
  );
  // Zensical reads the same settings from TOML, and prefers that file.
  const zensical = tree.configs("zensical.toml");
  const others = configs.filter((config) => !zensical.includes(join(folderOf(config), "zensical.toml")));
  const chosen = [...groupBy(others, folderOf).values()].flatMap((inFolder) => {
    // Without a plain mkdocs.yml, the build is told which one to use: the one that inherits most is the most complete.
    const named = inFolder.filter((config) => /(^|\/)mkdocs\.ya?ml$/.test(config));
    const complete = inFolder
      .map((config) => inheritance(tree, config))
      .filter((chain) => chain.some((file) => dig(tree.data(file), "site_name")));
    return named[0] ?? complete.sort((a, b) => b.length - a.length)[0]?.[0] ?? [];
  });
  return [...zensical, ...chosen].map((config) => ({ config, open: () => mkdocsSite(tree, config) }));
}

/** A config, and those that it inherits from in turn. */
function inheritance(tree: Tree, config: string): string[] {
  const chain = new Set([config]);
  for (const file of chain) {
    const parent = stringAt(tree.data(file), "INHERIT");
    if (parent) chain.add(join(folderOf(file), parent));
  }
  return [...chain];
}

function mkdocsSite(tree: Tree, config: string): Site {
  const chain = inheritance(tree, config);
  const isZensical = config.endsWith(".toml");
  const layers = chain.toReversed().map((file) => dig(tree.data(file), "project") ?? tree.data(file));
  const settings: Table = Object.fromEntries(layers.flatMap((layer) => entriesAt(layer)));
  // A config that is kept among the pages is moved above them for the build.
  const isAmongPages = tree.has(join(folderOf(config), "index.md")) && !tree.isFolder(join(folderOf(config), "docs"));
  const content = join(folderOf(config), stringAt(settings, "docs_dir") ?? (isAmongPages ? "" : "docs"));
  const listedIn = (key: string): ((file: string) => boolean) => {
    const rules = ignore().add(stringAt(settings, key) ?? "");
    return (file) => rules.ignores(within(content, file));
  };
  const [isExcluded, isDraft, isLeftOut] = [listedIn("exclude_docs"), listedIn("draft_docs"), listedIn("not_in_nav")];
  const markdown = tree
    .under(content)
    .filter((file) => /\.(md|markdown)$/.test(file) && !/(^|\/)\./.test(within(content, file)));
  const pages = markdown.filter((file) => !isExcluded(file) && !isDraft(file));
  const plugins = optionsByName(layers.flatMap((layer) => listAt(layer, "plugins")));
  const pluginLike = (pattern: RegExp, wanted = true): string | undefined => {
    const name = [...plugins.keys()].find((plugin) => pattern.test(plugin) === wanted);
    return name && `the plugin ${name} may add or move pages`;
  };

  const urlOf = (file: string): string => {
    const stem = `/${within(content, file)}`.replace(/\.\w+$/, "").replace(/\/README$/, "/index");
    return settings.use_directory_urls === false ? `${stem}.html` : `${stem.replace(/\/index$/, "")}/`;
  };
  const routes = new Routes(tree);
  for (const file of markdown) {
    routes.addPage(urlOf(file), file);
    const isDraftPost = plugins.has("blog") && file.includes("/posts/") && tree.frontMatter(file).data.draft === true;
    if (isDraft(file) || (isDraftPost && dig(plugins.get("blog"), "draft") !== true))
      routes.withheld.set(file, "It is a draft.");
    if (isExcluded(file)) routes.withheld.set(file, "`exclude_docs` leaves it out.");
  }
  for (const file of tree.under(content)) {
    if (file.endsWith(".ipynb")) routes.add(urlOf(file));
    if (!file.endsWith(".md")) routes.add(within(content, file), { kind: "other", path: file });
  }
  routes.addSource(content);
  routes.addStatic(join(folderOf(config), stringAt(settings, "theme", "custom_dir") ?? "overrides"));
  routes.addHostRedirects(config);
  const redirects = entriesAt(plugins.get("redirects"), "redirect_maps").map(([from]) => join(content, from));
  for (const from of redirects) routes.add(urlOf(from));
  routes.whyMore = pluginLike(ADDS_NO_PAGE, false) ?? (settings.hooks ? "a hook may add pages" : undefined);
  routes.whyAny = pluginLike(MOVES_PAGES);
  if (!layers.every(isTable)) routes.whyAny = `${config}, or a config that it inherits, cannot be read`;
  if (chain.some((file) => folderOf(file) !== folderOf(config)))
    routes.whyAny = "the site may be laid over the one that it inherits from";

  const sourceTarget = (folder: string, url: string): Target => {
    const file = join(folder, url);
    const target = fileTarget(tree, folder, url);
    if (tree.has(file) && isInside(content, file)) return target;
    if (isInside(content, file) && THEME_FILE.test(within(content, file))) return unknown("the theme may supply it");
    const why =
      routes.whyAny ??
      (isInside(content, file) && (!tree.isFolder(folderOf(file)) || plugins.has("gen-files"))
        ? routes.whyMore
        : undefined);
    if (why) return unknown(why);
    if (tree.isFolder(file)) return { kind: "missing" };
    return tree.has(file)
      ? { kind: "missing", hint: "The file is outside `docs_dir`, so the site does not have it." }
      : target;
  };
  const base = basePath(stringAt(settings, "site_url"));

  const navigation: NavEntry[] = [];
  const navFile = chain.find((file) => dig(tree.data(file), "nav")) ?? config;
  const lineOf = valueLines(tree.text(navFile));
  const seen = new Set<unknown>();
  const visit = (node: unknown, groups: string[]): void => {
    if (typeof node === "string" && /^[^:*!|]+\.(md|markdown)$/.test(node))
      navigation.push({
        groups,
        written: node,
        file: navFile,
        line: lineOf(node),
        target: sourceTarget(content, node),
      });
    // Aliases let one list stand in many places, or in itself.
    if (seen.has(node)) return;
    seen.add(node);
    if (Array.isArray(node)) for (const item of node) visit(item, groups);
    for (const [label, inner] of entriesAt(node)) visit(inner, typeof inner === "string" ? groups : [...groups, label]);
  };
  visit(settings.nav, []);
  const whyNavigation = pluginLike(MAKES_NAVIGATION) ?? routes.whyAny;
  const blog = plugins.has("blog") ? join(content, stringAt(plugins.get("blog"), "blog_dir") ?? "blog") : undefined;
  const extensions = optionsByName(layers.flatMap((layer) => listAt(layer, "markdown_extensions")));
  if (isZensical && !settings.markdown_extensions) extensions.set("pymdownx.emoji", {});
  const slugOf = slugger(extensions);

  return {
    generator: isZensical ? "Zensical" : "MkDocs",
    config,
    content,
    pages,
    partials: markdown.filter((file) => isExcluded(file) || isDraft(file)),
    withheld: routes.withheld,
    syntax: () => "python-markdown",
    includes: extensions.has("pymdownx.snippets") ? "mkdocs" : undefined,
    resolve(from, url, kind) {
      const isRewritten = kind === "link" || kind === "image";
      if (url.startsWith("/")) {
        const served = routes.findUnder(base, url);
        const fromDocs =
          dig(settings, "validation", "links", "absolute_links") ?? dig(settings, "validation", "absolute_links");
        if (isRewritten && fromDocs === "relative_to_docs") return firstFound(sourceTarget(content, url), served);
        return served;
      }
      // MkDocs leaves a link that names no source file as it is, and the browser reads it from the page's URL.
      const served = routes.find(absoluteUrl(urlOf(from), url));
      if (blog !== undefined && isInside(blog, from)) return firstFound(sourceTarget(folderOf(from), url), OTHER);
      if (!isRewritten) return served;
      const source = sourceTarget(folderOf(from), url);
      if (/\.md$/.test(url)) return source;
      return served.kind === "unknown" && source.kind === "missing" && /\.\w+$/.test(url)
        ? source
        : firstFound(source, served);
    },
    anchors: ({ parts, headings }) => [
      ...headingIds(headings, slugOf ?? ((text) => text), "_"),
      ...parts.flatMap(({ path }) =>
        [...tree.text(path).matchAll(/\{:? *(?:[^{}\n]{0,200} )?#([^\s{}]+)[^{}\n]{0,200}\}/g)].map(
          ([, id = ""]) => id,
        ),
      ),
    ],
    spellings: (fragment) => (/^(fn(ref)?:|__(tabbed|codelineno|span))/.test(fragment) ? ["top"] : []),
    whyMoreAnchors({ path }) {
      const text = tree.text(path);
      if (!slugOf) return "the site makes slugs with its own function";
      if (/^ *::: ?[\w.-]+/m.test(text)) return "a plugin generates part of the page";
      if (/^ *=== /m.test(text) && dig(extensions.get("pymdownx.tabbed"), "slugify")) return "tabs add anchors";
      const hasMacros =
        (plugins.has("macros") || settings.hooks || plugins.has("markdown-exec")) && /\{\{|\{%|exec="/.test(text);
      return hasMacros || "template" in tree.frontMatter(path).data
        ? "a template generates part of the page"
        : undefined;
    },
    navigation,
    entryPages: whyNavigation
      ? { why: whyNavigation }
      : pages.filter(
          (page) =>
            !settings.nav ||
            isLeftOut(page) ||
            /^\/(index\.html|404(\/|\.html))?$/.test(urlOf(page)) ||
            (blog !== undefined && isInside(blog, page)),
        ),
  };
}

/** Plugins and extensions are a list of names and one-key maps, or one map. */
function optionsByName(value: unknown): Map<string, unknown> {
  const entries = listAt(value).flatMap((item): [string, unknown][] =>
    typeof item === "string" ? [[item, {}]] : entriesAt(item),
  );
  // In TOML, a dotted name is a table in a table.
  for (const [name, options] of entries.filter(([one]) => one === "pymdownx").flatMap(([, inner]) => entriesAt(inner)))
    entries.push([`pymdownx.${name}`, options]);
  return new Map(entries.map(([name, options]) => [name.replace(/^(material\/|markdown\.extensions\.)/, ""), options]));
}
