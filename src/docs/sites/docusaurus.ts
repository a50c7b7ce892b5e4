import { dig, isTable, listAt, stringAt, stringsAt, stringsUnder } from "../data.js";
import { folderOf, isInside, join, type Tree, within } from "../tree.js";
import { docsOf, docsVersions, sidebarEntries } from "./docusaurus-docs.js";
import { frontMatterLinks } from "./front-matter-links.js";
import { absoluteUrl, fileTarget, firstFound, Routes, underBase } from "./routes.js";
import { isKnown, ScriptReader, UNKNOWN } from "./script-config.js";
import {
  type FoundSite,
  type Site,
  scriptNames,
  syntaxByExtension,
  type Target,
  unknown,
  unknownComponent,
  withoutExtension,
} from "./site.js";
import { githubSlug, headingIds } from "./slugs.js";
import { opaqueSite } from "./unsupported.js";

const ADDS_NO_PAGE =
  /^@docusaurus\/|^(content-\w+|client-redirects|ideal-image|pwa)$|search|sass|zoom|analytics|umami|gtag|tailwind|llms/;
const BUILT_IN =
  /^(Admonition|BrowserOnly|CodeBlock|Details|DocCardList|Head|Image|Link|TabItem|Tabs|ThemedImage|TOCInline)$/;

interface Plugin {
  name: string;
  options: unknown;
}

export function docusaurusSites(tree: Tree): FoundSite[] {
  return tree.configs(...scriptNames("docusaurus.config")).flatMap((config) => {
    const content = join(folderOf(config), "i18n");
    const pages = tree.under(content).filter((file) => /\.mdx?$/.test(file));
    const translations = opaqueSite(
      tree,
      { generator: "Docusaurus translations", config, content, pages },
      "a translation falls back to other pages",
    );
    return [
      { config, open: () => docusaurusSite(tree, config) },
      { config, open: () => translations },
    ];
  });
}

function docusaurusSite(tree: Tree, config: string): Site {
  const scripts = new ScriptReader(tree);
  const settings = scripts.read(config);
  const folder = folderOf(config);
  const plugins = pluginsOf(settings);
  const optionsOf = (name: string): unknown[] =>
    plugins.filter((plugin) => plugin.name.endsWith(name)).map(({ options }) => options);
  const routes = new Routes(tree);
  if (plugins.some(({ name }) => !ADDS_NO_PAGE.test(name))) routes.whyMore = "a plugin may add pages";
  const docsOptions = optionsOf("content-docs");
  const routeKeys = ["path", "routeBasePath", "lastVersion", "numberPrefixParser", "..."];
  if (
    docsOptions.length === 0 ||
    !docsOptions.every((options) => isTable(options) && routeKeys.every((key) => isKnown(options[key])))
  )
    routes.whyAny = "the config computes its routes";

  const versions = (docsOptions.length > 0 ? docsOptions : [{}])
    .flatMap((options) => docsVersions(tree, folder, options))
    .map((version) => ({ version, docs: docsOf(tree, version) }));
  const urls = new Map(versions.flatMap(({ docs }) => docs.map(({ file, url }) => [file, url])));
  const standalone = optionsOf("content-pages").flatMap((options) => {
    const root = join(folder, stringAt(options, "path") ?? "src/pages");
    const files = tree
      .under(root)
      .filter((file) => /\.(mdx?|[jt]sx?)$/.test(file) && !/(^|\/)_/.test(within(root, file)));
    for (const file of files) {
      const slug =
        stringAt(tree.frontMatter(file).data, "slug") ??
        withoutExtension(within(root, file)).replace(/(^|\/)index$/, "");
      const url = `/${join(stringAt(options, "routeBasePath") ?? "", slug)}`;
      if (/\.mdx?$/.test(file)) urls.set(file, url);
      else routes.add(url);
    }
    return files.filter((file) => urls.has(file));
  });
  const posts = optionsOf("content-blog").flatMap((options) => {
    const files = tree.under(join(folder, stringAt(options, "path") ?? "blog")).filter((file) => /\.mdx?$/.test(file));
    if (files.length > 0)
      routes.addPattern(
        `${stringAt(options, "routeBasePath") ?? "blog"}/*`,
        unknown("the blog's routes are generated"),
      );
    return files;
  });
  for (const file of [...urls.keys(), ...posts])
    if (tree.frontMatter(file).data.draft === true) routes.withheld.set(file, "It is a draft.");
  for (const [file, url] of urls) routes.addPage(url, file);
  for (const { version } of versions) {
    routes.addSource(version.folder, version.url);
    routes.addPattern(join(version.url, "tags", "*"), unknown("its page is generated"));
  }
  const statics = (dig(settings, "staticDirectories") ? stringsAt(settings, "staticDirectories") : ["static"]).map(
    (name) => join(folder, name),
  );
  for (const name of statics) routes.addStatic(name);
  for (const options of optionsOf("client-redirects")) {
    for (const redirect of listAt(options, "redirects"))
      for (const from of stringsAt(redirect, "from")) routes.add(from);
    if (!isKnown(options)) routes.whyAny = "the config computes its redirects";
  }
  for (const locale of stringsAt(settings, "i18n", "locales"))
    routes.addPattern(`${locale}/*`, unknown("it is in another locale"));
  routes.add("search");
  routes.addHostRedirects(config);

  const sidebars = versions.map(({ version, docs }) => sidebarEntries(tree, scripts, version, docs, routes));
  const theme = dig(settings, "themeConfig");
  const inMenus = new Set(
    [...stringsUnder(theme, "to"), ...stringsUnder(theme, "href")].map((url) => dig(routes.get(url), "path")),
  );
  const menuIds = new Set(stringsUnder(theme, "docId"));
  const isEntry = ({ file, id, url }: { file: string; id: string; url: string }): boolean => {
    const { draft, unlisted } = tree.frontMatter(file).data;
    return draft === true || unlisted === true || inMenus.has(file) || menuIds.has(id) || url === "/";
  };
  const contentFolders = versions.map(({ version }) => version.folder);
  const inFrontMatter = frontMatterLinks(tree, { image: "image", pagination_next: "doc", pagination_prev: "doc" });
  const hasRemarkPlugins = docsOptions.some((options) => dig(options, "remarkPlugins") !== undefined);

  return {
    generator: "Docusaurus",
    config,
    content: contentFolders[0] ?? folder,
    pages: [...urls.keys(), ...posts],
    partials: contentFolders.flatMap((root) =>
      tree.under(root).filter((file) => /\.mdx?$/.test(file) && !urls.has(file) && /(^|\/)_/.test(within(root, file))),
    ),
    withheld: routes.withheld,
    moreLinks: (page) =>
      inFrontMatter(page).map((link) =>
        link.kind === "image" && !link.url.startsWith(".")
          ? { ...link, kind: "src", url: link.url.replace(/^(?!\w+:|\/|@)/, "/") }
          : link,
      ),
    syntax: (file) => (dig(settings, "markdown", "format") === "detect" ? syntaxByExtension(file) : "mdx"),
    hasOldMdx: /"@docusaurus\/core": *"\D?2\./.test(tree.text(join(folder, "package.json"))),
    resolve(from, url, kind): Target {
      if (kind === "doc") {
        const docs = versions.find(({ version }) => isInside(version.folder, from))?.docs ?? [];
        const path = docs.find(({ id }) => id === url)?.file;
        return path ? { kind: "page", path } : routes.whyAny ? unknown(routes.whyAny) : { kind: "missing" };
      }
      if (url.startsWith("@site/")) return fileTarget(tree, folder, url.slice("@site/".length));
      const pageUrl = urls.get(from);
      const slash = dig(settings, "trailingSlash");
      const base = typeof slash === "boolean" ? `${pageUrl?.replace(/\/$/, "")}${slash ? "/" : ""}` : (pageUrl ?? "");
      const absolute = absoluteUrl(base, url);
      const path = underBase(stringAt(settings, "baseUrl") ?? "", absolute) ?? absolute;
      const served =
        pageUrl === undefined && !url.startsWith("/")
          ? unknown("the page's own URL is generated")
          : (routes.get(path.replace(/\.html$/, "")) ?? routes.find(path));
      if ((kind !== "link" && kind !== "image") || !/\.(?!html$)[a-z]\w*$/i.test(url)) return served;
      // A Markdown link with an extension names a file: a page, or an asset for the bundler.
      const isPage = /\.mdx?$/.test(url);
      const roots = isPage ? [contentFolders.find((root) => isInside(root, from)) ?? folder, folder] : statics;
      const [first = folder, ...others] = url.startsWith("/")
        ? roots
        : [folderOf(from), ...(isPage && !url.startsWith(".") ? roots : [])];
      const file = firstFound(fileTarget(tree, first, url), ...others.map((root) => fileTarget(tree, root, url)));
      if (
        file.kind === "page" &&
        !routes.whyAny &&
        !urls.has(file.path) &&
        !posts.includes(file.path) &&
        !statics.some((root) => isInside(root, file.path))
      )
        return { kind: "missing", hint: "The file is not a page of the site." };
      return served.kind === "unknown" ? file : firstFound(file, served);
    },
    anchors: ({ parts }) => parts.flatMap(({ headings }) => headingIds(headings, githubSlug)),
    whyMoreAnchors(part) {
      const hasOwnScheme =
        hasRemarkPlugins && part.links.some(({ url }) => /^(?!https?:|pathname:)[a-z]+:\/\//.test(url));
      return hasOwnScheme
        ? "a remark plugin generates part of the page"
        : unknownComponent(part, tree.text(part.path), BUILT_IN);
    },
    navigation: sidebars.flatMap(({ entries }) => entries),
    entryPages:
      sidebars.every(({ isComplete }) => isComplete) &&
      docsOptions.length > 0 &&
      docsOptions.every((options) => isKnown(dig(options, "sidebarPath")))
        ? [...standalone, ...posts, ...versions.flatMap(({ docs }) => docs.filter(isEntry).map(({ file }) => file))]
        : { why: "the config computes its sidebars" },
  };
}

/** The plugins, with those that the classic preset stands for. */
function pluginsOf(settings: unknown): Plugin[] {
  const listed = (key: string): Plugin[] =>
    listAt(settings, key)
      .filter(Boolean)
      .map((entry) => {
        const [name, options = {}] = Array.isArray(entry) ? entry : [entry];
        return { name: typeof name === "string" ? name : "", options };
      });
  const fromPresets = listed("presets").flatMap(({ name, options }) => {
    if (!name.includes("classic")) return [{ name, options }];
    return ["docs", "blog", "pages"]
      .map((part) => ({ name: `content-${part}`, options: isTable(options) ? (options[part] ?? {}) : UNKNOWN }))
      .filter((plugin) => plugin.options !== false);
  });
  return [...fromPresets, ...listed("plugins")];
}
