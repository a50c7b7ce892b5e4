import picomatch from "picomatch";
import { dig, entriesAt, isTable, stringAt, stringsAt } from "../data.js";
import { folderOf, join, nameOf, type Tree, within } from "../tree.js";
import { frontMatterLinks } from "./front-matter-links.js";
import { absoluteUrl, fileTarget, firstFound, Routes, underBase } from "./routes.js";
import { isKnown, ScriptReader } from "./script-config.js";
import { type FoundSite, type NavEntry, type Site, type Target, unknown, unknownComponent } from "./site.js";
import { headingIds } from "./slugs.js";

export function vitepressSites(tree: Tree): FoundSite[] {
  const names = ["js", "ts", "mjs", "mts"].flatMap((extension) => [`config.${extension}`, `index.${extension}`]);
  return tree
    .configs(...names)
    .filter((config) => /(^|\/)\.vitepress\/config(\/index)?\.\w+$/.test(config))
    .map((config) => ({ config, open: () => vitepressSite(tree, config) }));
}

function vitepressSite(tree: Tree, config: string): Site {
  const scripts = new ScriptReader(tree);
  const settings = scripts.read(config);
  const content = join(config.slice(0, config.lastIndexOf(".vitepress")), stringAt(settings, "srcDir") ?? "");
  const isExcluded = picomatch([
    "public/**",
    "**/.*/**",
    ".*/**",
    ...stringsAt(settings, "srcExclude").filter(Boolean),
  ]);
  const markdown = tree
    .under(content)
    .filter((file) => file.endsWith(".md") && !/(^|\/)\./.test(within(content, file)));
  const pages = markdown.filter((file) => !isExcluded(within(content, file)));
  const rewrites = entriesAt(settings, "rewrites");
  const urlOf = (file: string): string => `/${rewritten(within(content, file), rewrites).replace(/\.md$/, "")}`;

  const routes = new Routes(tree);
  for (const page of pages) {
    const url = urlOf(page).replace(/\/index$/, "");
    if (url.includes("[")) routes.addPattern(url, unknown("its page comes from a dynamic route"));
    else routes.addPage(url, page);
  }
  routes.addSource(content);
  routes.addStatic(join(content, stringAt(settings, "vite", "publicDir") ?? "public"));
  routes.addHostRedirects(config);
  if (!isTable(settings) || !["srcDir", "rewrites"].every((key) => isKnown(dig(settings, key))))
    routes.whyAny = "the config computes its routes";
  const find = (url: string): Target => {
    const bare = url.replace(/\.(md|html)$/, "").replace(/\/index$/, "/");
    return routes.get(bare) ?? routes.get(url) ?? routes.get(`${bare}.html`) ?? routes.find(bare);
  };

  // Since version 2, a `config.ts` in any folder of the content adds to the theme's config.
  const configs = [
    config,
    ...tree
      .under(content)
      .filter(
        (file) =>
          /^config\.m?[jt]s$/.test(nameOf(file)) &&
          !file.includes(".vitepress/") &&
          tree.text(file).includes("vitepress"),
      ),
  ];
  const navigation: NavEntry[] = [];
  let isNavigationKnown = !routes.whyAny;
  const visit = (node: unknown, file: string, groups: string[], inherited: string): void => {
    if (Array.isArray(node)) for (const item of node) visit(item, file, groups, inherited);
    const base = stringAt(node, "base") ?? inherited;
    const link = stringAt(node, "link");
    if (link && !/^([a-z]+:|\/\/|#)/.test(link)) {
      const target = find(absoluteUrl("/", (base + link).split(/[?#]/)[0] ?? ""));
      navigation.push({ groups, written: link, ...scripts.placeOf(link, file), target });
    }
    const label = stringAt(node, "text");
    for (const [key, inner] of entriesAt(node))
      if (key === "items" || !(label || link)) visit(inner, file, label ? [...groups, label] : groups, base);
  };
  for (const file of configs) {
    const read = file === config ? settings : scripts.read(file);
    for (const holder of [read, ...entriesAt(read, "locales").map(([, locale]) => locale)]) {
      const theme = dig(holder, "themeConfig");
      const menus = [dig(theme, "sidebar"), dig(theme, "nav")];
      if (
        !isTable(holder) ||
        "..." in holder ||
        !(isTable(theme) || theme === undefined) ||
        dig(theme, "...") ||
        !isKnown(menus[0])
      )
        isNavigationKnown = false;
      visit(menus, file, [], "");
    }
  }
  const homes = new Set(["/index", "/404", ...entriesAt(settings, "locales").map(([locale]) => `/${locale}/index`)]);
  const hasOwnSlugs = dig(settings, "markdown", "anchor", "slugify") !== undefined;

  return {
    generator: "VitePress",
    config,
    content,
    pages,
    partials: markdown.filter((file) => isExcluded(within(content, file)) && !/^[A-Z_]+\.md$/.test(nameOf(file))),
    syntax: () => "markdown",
    includes: "vitepress",
    moreLinks: frontMatterLinks(tree, {
      "hero.actions.link": "link",
      "hero.image": "src",
      "hero.image.src": "src",
      "hero.image.light": "src",
      "hero.image.dark": "src",
      "features.link": "link",
      "features.icon.src": "src",
      "prev.link": "link",
      "next.link": "link",
    }),
    resolve(from, url, kind) {
      // Vite bundles an image, so its path is that of a file.
      if (kind === "image" || kind === "src") {
        if (/^[@~]/.test(url)) return unknown("it starts with a Vite alias");
        return url.startsWith("/")
          ? firstFound(find(url), fileTarget(tree, content, url))
          : fileTarget(tree, folderOf(from), url);
      }
      const absolute = absoluteUrl(urlOf(from), url);
      const base = kind === "href" && url.startsWith("/") ? (stringAt(settings, "base") ?? "") : "";
      const inner = underBase(base, absolute);
      return inner === undefined ? routes.findUnder(base, absolute.replace(/\.html$/, "")) : find(inner);
    },
    anchors: ({ parts, headings }) => [
      ...headingIds(headings, (text) => slug(text.replace(/(?<=^|\s):[a-z][\w+-]*:(?=\s|$)/g, ""))),
      ...parts.flatMap(({ path }) => [...tree.text(path).matchAll(/\{ ?#([^\s{}]+) ?\}/g)].map(([, id = ""]) => id)),
    ],
    // VitePress puts the fragment of a Markdown link through the same function as a heading.
    spellings: (fragment) => [slug(fragment)],
    whyMoreAnchors: (part) =>
      hasOwnSlugs
        ? "the site makes slugs with its own function"
        : unknownComponent(part, tree.text(part.path), /^(Badge|ClientOnly|VP\w+)$/),
    navigation,
    entryPages:
      isNavigationKnown && navigation.length > 0
        ? pages.filter((page) => homes.has(urlOf(page)) || page.includes("[") || /^[A-Z_]+\.md$/.test(nameOf(page)))
        : { why: "the config computes its sidebar, or has none" },
  };
}

/** Applies the first rule that matches. Rules use `:name` for a segment, and `:name*` or `:name(.*)` for the rest. */
function rewritten(file: string, rules: [string, unknown][]): string {
  for (const [from, to] of rules) {
    const names: string[] = [];
    const pattern = from.replace(/:(\w+)([*+]|\(\.[*+]\))?|[^\w/]/g, (token, name?: string, rest?: string) => {
      if (name === undefined) return `\\${token}`;
      names.push(name);
      return rest ? "(.*)" : "([^/]+)";
    });
    const match = names.length > 4 ? null : new RegExp(`^${pattern}$`).exec(file);
    if (match && typeof to === "string")
      return to.replace(/:(\w+)(?:[*+]|\(\.[*+]\))?/g, (_, name: string) => match[names.indexOf(name) + 1] ?? "");
  }
  return file;
}

function slug(text: string): string {
  const words = text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .split(/[\s!-/:-@[-`{-~“”‘’]+/);
  return words.filter(Boolean).join("-").replace(/^\d/, "_$&").toLowerCase();
}
