import { dig, entriesAt, listAt, stringAt } from "../data.js";
import { folderOf, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { frontMatterLinks } from "./front-matter-links.js";
import { absoluteUrl, fileTarget, firstFound, Routes, underBase } from "./routes.js";
import { Call, isKnown, ScriptReader } from "./script-config.js";
import {
  type FoundSite,
  isMarkdown,
  type NavEntry,
  type Site,
  scriptNames,
  syntaxByExtension,
  type Target,
  unknown,
  unknownComponent,
  withoutExtension,
} from "./site.js";
import { githubSlug, headingIds, withSmartDashes } from "./slugs.js";

const ADDS_NO_PAGE = /^@astrojs\/|links-validator|image-zoom|llms-txt|theme|mermaid|expressive-code/;
const BUILT_IN =
  /^(Aside|Badge|Card|CardGrid|Code|FileTree|Fragment|Icon|Image|LinkButton|LinkCard|Picture|Steps|TabItem|Tabs)$/;

export function starlightSites(tree: Tree): FoundSite[] {
  return tree
    .configs(...scriptNames("astro.config"))
    .filter((config) => tree.text(config).includes("@astrojs/starlight"))
    .map((config) => ({ config, open: () => starlightSite(tree, config) }));
}

function starlightSite(tree: Tree, config: string): Site {
  const scripts = new ScriptReader(tree);
  const astro = scripts.read(config);
  const integrations = listAt(astro, "integrations");
  const starlight = integrations.find((one) => one instanceof Call && one.source === "@astrojs/starlight") as
    | Call
    | undefined;
  const settings = starlight?.args[0];
  const source = join(folderOf(config), stringAt(astro, "srcDir") ?? "src");
  const content = join(source, "content/docs");
  const markdown = tree.under(content).filter(isMarkdown);
  const isPartial = (file: string): boolean => nameOf(file).startsWith("_");
  const pages = markdown.filter((file) => !isPartial(file));
  const slugOf = (file: string): string => {
    const fromPath = withoutExtension(within(content, file))
      .split("/")
      .map((part) => githubSlug(part))
      .join("/");
    return join(stringAt(tree.frontMatter(file).data, "slug") ?? fromPath).replace(/(^|\/)index$/, "");
  };

  const locales = entriesAt(settings, "locales")
    .map(([locale]) => locale)
    .filter((locale) => locale !== "root");
  const mainLocale = locales.find((locale) => locale === stringAt(settings, "defaultLocale")) ?? "";
  const localeOf = (slug: string): string => locales.find((locale) => isInside(locale, slug)) ?? "";
  const routes = new Routes(tree);
  for (const page of pages) if (tree.frontMatter(page).data.draft === true) routes.withheld.set(page, "It is a draft.");
  for (const page of pages) routes.addPage(slugOf(page), page);
  // A page that is not translated is served under each locale all the same.
  for (const page of pages.filter((one) => localeOf(slugOf(one)) === mainLocale))
    for (const locale of locales) routes.addPage(join(locale, within(mainLocale, slugOf(page))), page);
  const custom = join(source, "pages");
  for (const file of tree.under(custom)) {
    const url = withoutExtension(within(custom, file)).replace(/(^|\/)index$/, "");
    routes.addPattern(url, url.includes("[") ? unknown("its page comes from a dynamic route") : undefined);
  }
  for (const [from] of entriesAt(astro, "redirects")) routes.addPattern(from);
  routes.addSource(content);
  routes.addStatic(join(folderOf(config), stringAt(astro, "publicDir") ?? "public"));
  routes.addHostRedirects(config);
  const plugins = [...integrations, ...listAt(settings, "plugins")].filter(
    (one) => !(one instanceof Call && ADDS_NO_PAGE.test(one.source)),
  );
  if (plugins.length > 0) routes.whyMore = "a plugin may add pages";
  if (
    !starlight ||
    ![dig(astro, "base"), dig(astro, "srcDir"), dig(astro, "redirects"), dig(settings, "locales")].every(isKnown)
  )
    routes.whyAny = "the config computes its routes";
  const rewritesLinks = plugins.length > 0 || dig(astro, "markdown") !== undefined;

  const navigation: NavEntry[] = [];
  const visit = (item: unknown, groups: string[]): void => {
    const written = typeof item === "string" ? item : (stringAt(item, "slug") ?? stringAt(item, "link"));
    if (written !== undefined && !/^([a-z]+:|\/\/)/.test(written)) {
      const target = routes.find(join(mainLocale, written.split(/[?#]/)[0] ?? "").replace(/(^|\/)index$/, ""));
      navigation.push({ groups, written, ...scripts.placeOf(written, config), target });
    }
    const inner = stringAt(item, "label") ? [...groups, stringAt(item, "label") ?? ""] : groups;
    const directory = stringAt(item, "autogenerate", "directory");
    if (directory !== undefined) {
      for (const path of tree
        .under(join(content, mainLocale, directory))
        .filter((file) => isMarkdown(file) && !isPartial(file) && !routes.withheld.has(file)))
        navigation.push({
          groups: inner,
          written: directory,
          ...scripts.placeOf(directory, config),
          target: { kind: "page", path },
        });
    }
    for (const child of listAt(item, "items")) visit(child, inner);
  };
  const sidebar = dig(settings, "sidebar");
  for (const item of listAt(sidebar)) visit(item, []);
  const base = stringAt(astro, "base") ?? "";

  return {
    generator: "Starlight",
    config,
    content,
    pages,
    partials: markdown.filter(isPartial),
    withheld: routes.withheld,
    moreLinks: frontMatterLinks(tree, {
      "hero.actions.link": "href",
      "hero.image.file": "image",
      "hero.image.dark": "image",
      "hero.image.light": "image",
      "prev.link": "href",
      "next.link": "href",
    }),
    syntax: syntaxByExtension,
    resolve(from, url, kind): Target {
      if (kind === "image" && !url.startsWith("/"))
        return /^[@~]|^src\//.test(url)
          ? unknown("it starts with an import alias")
          : fileTarget(tree, folderOf(from), url);
      if (url.startsWith("/src/")) return fileTarget(tree, folderOf(config), url);
      const find = (pageUrl: string): Target => {
        const path = underBase(base, absoluteUrl(pageUrl, url));
        if (path !== undefined)
          return routes.find(dig(astro, "build", "format") === "file" ? path.replace(/\.html$/, "") : path);
        if (isMarkdown(url) && !url.startsWith("/")) return { kind: "missing" };
        return rewritesLinks ? unknown("it is outside the site") : routes.findUnder(base, absoluteUrl(pageUrl, url));
      };
      const pageUrl = `/${join(base, slugOf(from))}`;
      // Hosts serve the front page as a folder, whatever the config says.
      const hasSlash =
        slugOf(from) === "" || (dig(astro, "trailingSlash") !== "never" && dig(astro, "build", "format") !== "file");
      const target = find(hasSlash ? `${pageUrl}/` : pageUrl);
      return rewritesLinks && isMarkdown(url)
        ? firstFound(fileTarget(tree, folderOf(from), url), fileTarget(tree, folderOf(from), `${url}x`), target)
        : target;
    },
    anchors: ({ headings }) => {
      const ids = [
        ...headingIds(headings, githubSlug),
        ...headingIds(headings, (text) => githubSlug(withSmartDashes(text))),
      ];
      // Astro before version 6 drops a closing hyphen.
      return ["_top", ...ids, ...ids.map((id) => id.replace(/-$/, ""))];
    },
    whyMoreAnchors: (part) => unknownComponent(part, tree.text(part.path), BUILT_IN),
    navigation,
    entryPages:
      routes.whyAny || !isKnown(sidebar) || /sidebar-topics|auto-sidebar/.test(tree.text(config))
        ? { why: "the config computes its sidebar" }
        : pages.filter((page) => {
            const { data } = tree.frontMatter(page);
            const isHidden =
              data.draft === true || data.template === "splash" || dig(data, "sidebar", "hidden") === true;
            // A translation is listed wherever its original is.
            return (
              !sidebar ||
              isHidden ||
              localeOf(slugOf(page)) !== mainLocale ||
              /^(404)?$/.test(within(mainLocale, slugOf(page)))
            );
          }),
  };
}
