import type { Link } from "../markdown/page.js";
import { isForeign } from "../pages.js";
import { folderOf, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { menuEntries, menuPage } from "./menus.js";
import { fileTarget, firstFound } from "./routes.js";
import { isMarkdown, OTHER, type Site, type Target, unknown } from "./site.js";
import { headingIds } from "./slugs.js";

export function docsifySites(tree: Tree): Site[] {
  const configs = tree.configs("index.html").filter((config) => tree.text(config).includes("$docsify"));
  return configs.map((config) => docsifySite(tree, config, configs));
}

function docsifySite(tree: Tree, config: string, all: string[]): Site {
  const script = tree.text(config).replace(/^\s*\/\/.*/gm, "");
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
    .filter((file) => isMarkdown(file) && !isForeign(file) && !/(^|\/)\./.test(within(content, file)));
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
    if (route === "") return OTHER;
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
    respell,
    resolve,
    anchors: ({ headings }) => {
      const own = headings.map((heading) => ({
        ...heading,
        text: /:id=(\S+)/.exec(heading.text)?.[1] ?? heading.text.replace(/\{docsify-[\w-]+\}/, ""),
      }));
      return headingIds(own, slug);
    },
    // Its versions differ on emoji, links and doubled hyphens in a heading.
    anchorKey: (id) =>
      id
        .replace(/[^\p{L}\p{N}_-]/gu, "")
        .replace(/-+/g, "-")
        .replace(/^-|-$/g, ""),
    whyMoreAnchors: ({ links }) =>
      links.some(({ title }) => title?.includes(":include")) ? "the page embeds another file" : undefined,
    menus,
    navigation,
    entryPages:
      menus.length > 0
        ? [
            ...menus,
            ...pages.filter(
              (page) =>
                /^(_|readme\.)/i.test(nameOf(page)) || [option("homepage"), option("coverpage")].includes(nameOf(page)),
            ),
          ]
        : pages,
  };
}

function respell(link: Link): Link {
  const isRoute = link.url.startsWith("#/");
  const url = (isRoute ? link.url.slice(1) : link.url).replace(/\?id=/, "#");
  const kind = link.title?.includes(":include")
    ? "image"
    : link.title?.includes(":ignore")
      ? "href"
      : isRoute
        ? "link"
        : link.kind;
  return { ...link, url: link.title?.includes(":disabled") ? "" : url, kind };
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
