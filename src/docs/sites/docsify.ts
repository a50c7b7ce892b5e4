import type { Link } from "../markdown/page.js";
import { isForeign } from "../pages.js";
import { folderOf, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { menuEntries, menuPage } from "./menus.js";
import { fileTarget, firstFound } from "./routes.js";
import { type FoundSite, isMarkdown, OTHER, type Site, type Target, unknown } from "./site.js";
import { headingIds } from "./slugs.js";

const ENTITY_NAMES: Record<string, string> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot", "'": "39" };

export function docsifySites(tree: Tree): FoundSite[] {
  const configs = tree.configs("index.html").filter((config) => scriptOf(tree, config) !== "");
  return configs.map((config) => ({ config, open: () => docsifySite(tree, config, configs) }));
}

/** The text that sets `$docsify`: the page, or else the shortest script near it, as the others are bundles. */
function scriptOf(tree: Tree, config: string): string {
  const page = tree.text(config);
  if (page.includes("$docsify")) return page;
  const scripts = /docsify/i.test(page) ? tree.under(folderOf(config)).filter((file) => /\.m?js$/.test(file)) : [];
  const texts = scripts.map((file) => tree.text(file)).filter((text) => /\$docsify *= *\{/.test(text));
  return texts.sort((a, b) => a.length - b.length)[0] ?? "";
}

function docsifySite(tree: Tree, config: string, all: string[]): Site {
  const script = scriptOf(tree, config).replace(/^\s*\/\/.*/gm, "");
  const option = (name: string): string | undefined =>
    new RegExp(`\\b${name}["']?\\s*:\\s*["']?([^\\s"',}]+)`).exec(script)?.[1];
  const basePath = option("basePath") ?? "";
  const based = join(folderOf(config), basePath);
  const content = tree.isFolder(based) ? based : folderOf(config);
  const isRelative = option("relativePath") === "true";
  const aliases = [...(/\balias["']?\s*:\s*\{([^}]*)\}/.exec(script)?.[1] ?? "").matchAll(/["']([^"']+)["']\s*:/g)].map(
    ([, pattern = ""]) => pattern,
  );
  const uncompiled = /\bnoCompileLinks["']?\s*:\s*\[(.*)\]/.exec(script)?.[1]?.match(/[^\s"',]+/g) ?? [];
  const whyAny =
    basePath.includes("//") || /\broutes["']?\s*:/.test(script) ? "the config computes its routes" : undefined;
  // A folder with a config of its own is another site.
  const inner = all
    .map(folderOf)
    .filter((folder) => folder !== content && isInside(content, folder) && folder !== folderOf(config));
  const markdown = tree
    .under(content)
    .filter((file) => !inner.some((folder) => isInside(folder, file)))
    .filter((file) => isMarkdown(file) && !isForeign(file) && !(content === "" && file.startsWith(".")));
  const menus = markdown.filter((file) =>
    ["_sidebar.md", "_navbar.md", option("loadSidebar"), option("loadNavbar")].some(
      (name) => name && `/${file}`.endsWith(`/${join(name)}`),
    ),
  );

  const routeTarget = (from: string, url: string): Target => {
    const folder = isRelative && !url.startsWith("/") ? folderOf(from) : content;
    // A route cannot climb above the root.
    const route = join(`/${within(content, folder)}/${url}`.replace(/\/+/g, "/").replace(/^(\/\.\.)+/, ""));
    const index =
      url.endsWith("/") || route === ""
        ? join(route, route === "" ? (option("homepage") ?? "README.md") : "README.md")
        : undefined;
    const file = index ?? (/\.(md|html)$/.test(route) ? route : `${route}.md`);
    const target = fileTarget(tree, content, file);
    if (target.kind !== "missing") return target;
    if (route === "" || (option("homepage") && file === "README.md")) return OTHER;
    const why =
      whyAny ?? (aliases.some((pattern) => mayMatch(pattern, `/${file}`)) ? "an alias may lead elsewhere" : undefined);
    if (why) return unknown(why);
    const beside = join(url.startsWith("/") ? content : folderOf(from), url);
    if (tree.has(beside) && isMarkdown(beside) && isInside(content, beside))
      return {
        kind: "missing",
        suggestion: within(content, beside),
        hint: "Without `relativePath`, Docsify reads links from the root.",
      };
    if (tree.exists(beside) || tree.has(join(content, route)))
      return { kind: "missing", hint: "Docsify takes it for the name of a page." };
    return { kind: "missing", suggestion: target.suggestion && (isRelative ? "/" : "") + target.suggestion };
  };
  const resolve = (from: string, url: string, kind: Link["kind"]): Target => {
    if (kind === "link" && !uncompiled.some((pattern) => mayMatch(pattern, url))) return routeTarget(from, url);
    // Docsify reads an image from the page's folder; a browser reads raw HTML from the site's.
    const [first, second] = kind === "image" ? [folderOf(from), content] : [folderOf(config), folderOf(from)];
    const target = fileTarget(tree, url.startsWith("/") ? content : first, url);
    if (target.kind === "missing" && url.startsWith("/")) return unknown("it depends on where the site is published");
    return kind === "image" && !url.startsWith("/") ? target : firstFound(target, fileTarget(tree, second, url));
  };

  const navigation = menus.flatMap((file) =>
    menuEntries(tree, menuPage(tree, file, "markdown"), (path, { kind }) => resolve(file, path, kind), respell),
  );
  // At the root of a repository, the folders that no menu leads to are the repository's own, and read on GitHub.
  const listed = new Set(navigation.flatMap(({ target }) => (target.kind === "page" ? folderOf(target.path) : [])));
  const isRepositorys = (file: string): boolean =>
    content === "" &&
    file !== "README.md" &&
    (/^[A-Z_]+\.md$/.test(file) || (menus.length > 0 && !listed.has(folderOf(file))));
  const pages = markdown.filter((file) => !menus.includes(file) && !isRepositorys(file));

  return {
    generator: "Docsify",
    config,
    content,
    pages,
    partials: menus,
    syntax: () => "markdown",
    includes: "docsify",
    respell,
    resolve,
    anchors: ({ headings }) => {
      const own = headings.map((heading) => ({
        ...heading,
        text: /:id=(\S+)/.exec(heading.text)?.[1] ?? heading.text.replace(/\{docsify-[\w-]+\}/, ""),
      }));
      // Before version 5 it makes a slug of the escaped text, where an emoji is a picture.
      const escaped = (text: string): string => text.replace(/[&<>"']|:\w+:/g, (sign) => ENTITY_NAMES[sign] ?? "");
      return [...headingIds(own, slug), ...headingIds(own, (text) => slug(escaped(text)))];
    },
    // Its versions differ on emoji, links and doubled hyphens in a heading.
    anchorKey: (id) =>
      id
        .replace(/[^\p{L}\p{N}_-]/gu, "")
        .replace(/-+/g, "-")
        .replace(/^-|-$/g, ""),
    whyMoreAnchors({ path, links }) {
      if (nameOf(path).startsWith("_") || path.endsWith(option("coverpage") ?? "/"))
        return "it is shown with another page";
      return links.some(({ url, title }) => title?.includes(":include") && url.includes("//"))
        ? "the page embeds one of another site"
        : undefined;
    },
    menus,
    navigation,
    entryPages:
      menus.length > 0
        ? [
            ...menus,
            ...pages.filter(
              (page) => /(^|\/)([_.]|readme\.)/i.test(within(content, page)) || script.includes(nameOf(page)),
            ),
          ]
        : pages,
  };
}

function respell(link: Link): Link {
  const isRoute = link.url.startsWith("#/");
  const url = (isRoute ? link.url.slice(1) : link.url).replace(/\?id=/, "#");
  const kind = link.title?.includes(":ignore") ? "href" : isRoute ? "link" : link.kind;
  return { ...link, url: /:(disabled|include)/.test(link.title ?? "") ? "" : url, kind };
}

/** A regular expression from the repository is never run: only its literal parts are compared. */
function mayMatch(pattern: string, route: string): boolean {
  return pattern
    .split(/\([^()]*\)[*+?]?|\[[^\]]*\][*+?]?|\\?.[*+?]+|[\^$\\]/)
    .every((literal) => route.includes(literal));
}

function slug(text: string): string {
  return text
    .trim()
    .replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
    .replace(/[\u2000-\u206F\u2E00-\u2E7F\\'!"#$%&()*+,./:;<=>?@[\]^`{|}~]/g, "")
    .replace(/\s/g, "-")
    .replace(/^\d/, "_$&");
}
