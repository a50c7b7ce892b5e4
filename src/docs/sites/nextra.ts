import { dig, entriesAt, isTable } from "../data.js";
import { folderOf, join, nameOf, type Tree, within } from "../tree.js";
import { absoluteUrl, fileTarget, firstFound, Routes } from "./routes.js";
import { ScriptReader } from "./script-config.js";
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
import { githubSlug, headingIds } from "./slugs.js";

const BUILT_IN = /^(Banner|Bleed|Button|Callout|Cards?|FileTree|Image|Link|Steps|Tabs?|Table|T[dhr])(\.\w+)?$/;

export function nextraSites(tree: Tree): FoundSite[] {
  return tree
    .configs(...scriptNames("next.config"))
    .filter((config) => /["']nextra["']/.test(tree.text(config)))
    .map((config) => ({ config, open: () => nextraSite(tree, config) }));
}

function nextraSite(tree: Tree, config: string): Site {
  const script = tree.text(config).replace(/^\s*\/\/.*/gm, "");
  const folder = folderOf(config);
  const option = (name: string): string | undefined => new RegExp(`\\b${name}:\\s*["'\`]([^"'\`]*)`).exec(script)?.[1];
  const locales = /\blocales:\s*\[([^\]]*)/.exec(script)?.[1]?.match(/(?<=["'])[\w-]+(?=["'])/g) ?? [];
  const roots = ["content", "pages", "app"]
    .flatMap((name) => [join(folder, name), join(folder, "src", name)])
    .filter((root) => tree.isFolder(root));
  const routes = new Routes(tree);
  const urls = new Map<string, string>();
  for (const root of roots) {
    const base = nameOf(root) === "content" ? (option("contentDirBasePath") ?? "") : "";
    routes.addSource(root, base);
    for (const file of tree.under(root)) {
      const route = routeOf(nameOf(root), within(root, file), locales);
      // The route that serves the content folder matches every URL.
      if (route === undefined || /\.\.\.mdxPath/.test(route.url)) continue;
      const url = `/${join(route.locale, base, route.url)}`;
      if (url.includes("[")) routes.addPattern(url, unknown("its page comes from a dynamic route"));
      else routes.add(url, isMarkdown(file) ? { kind: "page", path: file } : undefined);
      if (isMarkdown(file)) urls.set(file, url);
    }
  }
  routes.addStatic(join(folder, "public"));
  routes.addHostRedirects(config);
  for (const [, source = ""] of script.matchAll(/\bsource:\s*["'`](\/[^"'`]*)/g))
    routes.addPattern(source.replace(/\([^/]*\)[?]?$/, "*"));
  const hasMiddleware = ["", "src"].some((at) =>
    ["middleware", "proxy"]
      .flatMap(scriptNames)
      .some((name) => /redirect|rewrite/i.test(tree.text(join(folder, at, name)))),
  );
  const computes =
    /\b(redirects|rewrites)\b/.test(script) &&
    /\bsource(?!:\s*["'`]\/)\b|\.\.\.\w*(redirect|rewrite)|\b(redirects|rewrites)\b[^[]{0,60}(require\(|import\(|\w+[,;\s]*\})/i.test(
      script,
    );
  if (hasMiddleware || computes || (/\b(redirects|rewrites)\b/.test(script) && !/\bsource:/.test(script)))
    routes.whyAny = "the config computes its redirects";
  if (/\bi18n\b/.test(script) && locales.length === 0) routes.whyAny = "the config computes its locales";

  const find = (from: string, url: string): Target => {
    const own = urls.get(from) ?? "/";
    const bare = url.replace(/\.mdx?$/, "").replace(/(^|\/)index$/, "$1") || "./";
    const locale = locales.find((one) => `${own}/`.startsWith(`/${one}/`));
    const readings = url.startsWith("/")
      ? [bare, ...[locale ?? [], option("defaultLocale") ?? []].flat().map((one) => `/${one}${bare}`)]
      : // Next's router reads a link from the route, and a browser from the address, which may end in a slash.
        [own, ...(/\btrailingSlash\b/.test(script) ? [`${own}/`] : [])].map((base) => absoluteUrl(base, bare));
    const [first, ...others] = readings.map((one) => routes.find(one)) as [Target, ...Target[]];
    return firstFound(first, ...others);
  };
  const pages = [...urls.keys()];

  return {
    generator: "Nextra",
    config,
    content: roots[0] ?? folder,
    pages,
    partials: roots.flatMap((root) => tree.under(root)).filter((file) => isMarkdown(file) && !urls.has(file)),
    syntax: syntaxByExtension,
    resolve(from, url, kind) {
      // The bundler takes a Markdown image from beside the page.
      if (kind === "image" && !url.startsWith("/"))
        return /^[@~]/.test(url) ? unknown("it starts with an import alias") : fileTarget(tree, folderOf(from), url);
      if (!urls.has(from) && !url.startsWith("/")) return { kind: "missing" };
      const base = option("basePath");
      return find(from, base && kind !== "link" && url.startsWith(`${base}/`) ? url.slice(base.length) : url);
    },
    anchors: ({ parts }) =>
      parts.flatMap(({ headings }) =>
        headingIds(headings, (text) => githubSlug(/\[#([^\]]+)\]\s*$/.exec(text)?.[1] ?? text)),
      ),
    whyMoreAnchors: (part) => unknownComponent(part, tree.text(part.path), BUILT_IN),
    navigation: roots.filter((root) => nameOf(root) !== "app").flatMap((root) => metaEntries(tree, root)),
    // The sidebar lists every page, named in `_meta` or not.
    entryPages: pages,
  };
}

function routeOf(router: string, path: string, locales: string[]): { locale: string; url: string } | undefined {
  if (!/\.(mdx?|[jt]sx?)$/.test(path) || /(^|\/)_/.test(path)) return undefined;
  const stem = withoutExtension(path);
  if (router === "app") {
    const url = folderOf(path).replace(/(^|\/)(\([^/]*\)|@[^/]*)/g, "");
    return /^(page|route)$/.test(nameOf(stem)) ? { locale: "", url } : undefined;
  }
  const suffix = locales.find((locale) => stem.endsWith(`.${locale}`));
  const url = (suffix ? stem.slice(0, -suffix.length - 1) : stem).replace(/(^|\/)index$/, "");
  const locale = suffix ?? locales.find((one) => `${url}/`.startsWith(`${one}/`)) ?? "";
  return { locale, url: suffix || !locale ? url : url.slice(locale.length) };
}

/** The keys of the `_meta` files, each of which must name a page or a folder beside it. */
function metaEntries(tree: Tree, root: string): NavEntry[] {
  const scripts = new ScriptReader(tree);
  return tree
    .under(root)
    .filter((file) => /^_meta\.(json|[jt]sx?)$/.test(nameOf(file)))
    .flatMap((file) => {
      const folder = folderOf(file);
      const keys = entriesAt(scripts.read(file)).filter(
        ([key, item]) =>
          !/^(\*|\.\.\.|-+.*)$/.test(key) &&
          (typeof item === "string" ||
            (isTable(item) &&
              !dig(item, "href") &&
              !dig(item, "...") &&
              !/^(separator|menu)$/.test(String(item.type)))),
      );
      return keys.map(([written]): NavEntry => {
        const name = tree.namesIn(folder).find((one) => one === written || one.startsWith(`${written}.`));
        const isDynamic =
          tree.namesIn(folder).some((one) => one.startsWith("[")) ||
          (nameOf(root) === "content" &&
            tree.under(join(folderOf(root), "app")).some((one) => one.includes(`/${written}/`)));
        const target =
          isDynamic && !name
            ? unknown("its page comes from the app's own routes")
            : fileTarget(tree, folder, name ?? `${written}.mdx`);
        const line = file.endsWith(".json")
          ? tree
              .text(file)
              .split("\n")
              .findIndex((text) => text.includes(`"${written}"`)) + 1
          : scripts.placeOf(`${written}:`, file).line;
        return { groups: within(root, folder).split("/").filter(Boolean), written, file, line, target };
      });
    });
}
