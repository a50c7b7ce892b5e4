import { dig, entriesAt, listAt, stringAt, stringsAt, type Table } from "../data.js";
import { SOURCE_REF } from "../markdown/prepare.js";
import { folderOf, join, nameOf, type Tree, within } from "../tree.js";
import { CONTENT, contentEntries, type Entry, pageFinder } from "./hugo-content.js";
import { lowerKeys, urlize } from "./hugo-urls.js";
import { absoluteUrl, basePath, fileTarget, firstFound, Routes, underBase } from "./routes.js";
import {
  type FoundSite,
  type NavEntry,
  OTHER,
  type Site,
  type Target,
  unknown,
  valueLines,
  withoutExtension,
} from "./site.js";
import { headingIds, withSmartDashes } from "./slugs.js";

const CONFIGS = ["hugo", "config"].flatMap((stem) =>
  ["toml", "yaml", "yml", "json"].map((format) => `${stem}.${format}`),
);
/** Hugo's own shortcodes, and those that most themes have, which add no heading. */
const PLAIN_SHORTCODE =
  /^(figure|highlight|youtube|vimeo|gist|param|qr|details|tabs?|tabpane|cards?|callout|alert|hint|notice|note|badge|icon|button|steps|columns)$|include|readfile/;

export function hugoSites(tree: Tree): FoundSite[] {
  const rootOf = (config: string): string => folderOf(config).replace(/(^|\/)config\/_default$/, "");
  return tree
    .configs(...CONFIGS)
    .filter(
      (config) =>
        nameOf(config).startsWith("hugo.") ||
        (tree.isFolder(join(rootOf(config), "content")) && /^\W*baseurl\b/im.test(tree.text(config))),
    )
    .filter((config) => !/(^|\/)themes\//.test(config))
    .map((config) => ({ config, open: () => hugoSite(tree, config, rootOf(config)) }));
}

function hugoSite(tree: Tree, config: string, root: string): Site {
  const settings = lowerKeys(tree.data(config));
  for (const file of tree.under(join(root, "config/_default"))) {
    const key = withoutExtension(nameOf(file));
    Object.assign(settings, lowerKeys(/^(hugo|config)$/.test(key) ? tree.data(file) : { [key]: tree.data(file) }));
  }
  const content = join(root, stringAt(settings, "contentdir") ?? "content");
  const mainLanguage = stringAt(settings, "defaultcontentlanguage")?.toLowerCase() ?? "en";
  const prefixOf = (language: string): string =>
    language === mainLanguage && settings.defaultcontentlanguageinsubdir !== true ? "" : language;
  const entries = contentEntries(tree, root, content, settings, mainLanguage, prefixOf);
  const byFile = new Map(entries.map((entry) => [entry.file, entry]));
  const routes = hugoRoutes(tree, config, root, settings, entries, prefixOf);

  const getPage = pageFinder(entries, routes);
  const hasMounts = listAt(settings, "module", "mounts").some((mount) =>
    stringAt(mount, "target")?.startsWith("content"),
  );
  const refTarget = (from: Entry | undefined, written: string): Target => {
    const why = hasMounts ? "a mount may add pages" : routes.whyAny;
    const byRoute = routes.find(withoutExtension(written));
    const isGenerated = byRoute.kind === "unknown" && byRoute.why !== routes.whyMore;
    const otherwise: Target = isGenerated ? byRoute : { kind: "missing" };
    return getPage(from, written) ?? (why ? unknown(why) : otherwise);
  };
  const hasTheme = settings.theme !== undefined || dig(settings, "module", "imports") !== undefined;
  // A render hook, which most docs themes bring, lets a Markdown link name a source file.
  const mayHaveHooks =
    hasTheme ||
    entriesAt(settings, "languages").length > 1 ||
    dig(settings, "markup", "goldmark", "renderhooks") !== undefined ||
    tree.under(join(root, "layouts")).some((file) => /render-(link|image)/.test(file));
  const base = basePath(stringAt(settings, "baseurl"));
  const lineOf = valueLines(tree.text(config));
  const menus = entriesAt(settings.menus ?? settings.menu).flatMap(([, items]) =>
    listAt(items).flatMap((item) => stringAt(lowerKeys(item), "pageref") ?? []),
  );
  const pages = entries.map(({ file }) => file).filter((file) => /\.(md|markdown)$/.test(file));
  const idType =
    stringAt(settings, "markup", "goldmark", "parser", "autoheadingidtype") ??
    stringAt(settings, "markup", "goldmark", "parser", "autoidtype");

  return {
    generator: "Hugo",
    config,
    content,
    pages,
    partials: tree.under(content).filter((file) => file.endsWith(".md") && !byFile.has(file)),
    withheld: routes.withheld,
    syntax: () => "hugo",
    resolve(from, url, kind) {
      const entry = byFile.get(from);
      if (url.startsWith(SOURCE_REF))
        return url === SOURCE_REF ? { kind: "page", path: from } : refTarget(entry, url.slice(SOURCE_REF.length));
      if (entry?.url === undefined && !url.startsWith("/")) return unknown("the page's own URL is not known");
      const absolute = absoluteUrl(`/${entry?.url}/`, url);
      const addsBase =
        mayHaveHooks || settings.canonifyurls === true || settings.relativeurls === true || !url.startsWith("/");
      const served = addsBase ? routes.find(underBase(base, absolute) ?? absolute) : routes.findUnder(base, absolute);
      if (served.kind === "page" || served.kind === "other" || !mayHaveHooks) return served;
      const beside = url.startsWith("/")
        ? fileTarget(tree, join(root, "assets"), url)
        : fileTarget(tree, folderOf(from), url);
      const hooked =
        getPage(entry, url) ??
        routes.get(join(prefixOf(entry?.language ?? mainLanguage), absolute)) ??
        (kind === "link" ? undefined : routes.get(url));
      return firstFound(
        url.endsWith(".md") && beside.kind === "missing" && !hasMounts ? beside : served,
        hooked ?? beside,
      );
    },
    anchors: ({ headings }) => [
      ...headingIds(headings, (text) => slug(text, idType)),
      ...headingIds(headings, (text) => slug(withSmartDashes(text), idType)),
    ],
    spellings: (fragment) => (/^fn(ref\d*)?:/.test(fragment) ? ["top"] : []),
    whyMoreAnchors({ path, elements }) {
      if ("layout" in tree.frontMatter(path).data) return "the page has a layout of its own";
      const shortcode = elements.find(({ name }) => {
        const bare = name.slice(2, -2);
        if (!name.startsWith("{{") || PLAIN_SHORTCODE.test(bare)) return false;
        const template = ["shortcodes", "_shortcodes"]
          .flatMap((folder) =>
            ["html", "md"].map((type) => tree.text(join(root, "layouts", folder, `${bare}.${type}`))),
          )
          .join("");
        return template === "" || /\bid=|<h[1-6]|^#+ |readFile|\.Content|RenderShortcodes/m.test(template);
      });
      return shortcode && `the shortcode ${shortcode.name.slice(2, -2)} may add anchors`;
    },
    navigation: [
      ...menus.map(
        (written): NavEntry => ({
          groups: [],
          written,
          file: config,
          line: lineOf(written),
          target: firstFound(refTarget(undefined, written), routes.get(written) ?? { kind: "missing" }),
        }),
      ),
      // Themes make the sidebar from the folders.
      ...entries
        .filter(({ whyWithheld }) => !whyWithheld)
        .map(
          ({ file, stem }): NavEntry => ({
            groups: folderOf(stem.replace(/\/index$/, ""))
              .split("/")
              .filter(Boolean),
            written: stem,
            file,
            line: 1,
            target: { kind: "page", path: file },
          }),
        ),
    ],
    entryPages: pages,
  };
}

function hugoRoutes(
  tree: Tree,
  config: string,
  root: string,
  settings: Table,
  entries: Entry[],
  prefixOf: (language: string) => string,
): Routes {
  const routes = new Routes(tree);
  for (const { file, url, whyWithheld } of entries) {
    if (whyWithheld) routes.withheld.set(file, whyWithheld);
    if (url === undefined) routes.whyAny = "a permalink pattern has a token that we do not know";
    else routes.add(url, file.endsWith(".md") ? { kind: "page", path: file } : OTHER);
  }
  for (const { file, url = "", stem, language } of entries.filter(({ whyWithheld }) => !whyWithheld)) {
    if (settings.uglyurls === true) routes.addPage(`${url}.html`, file);
    for (const alias of stringsAt(lowerKeys(tree.frontMatter(file).data, 1), "aliases"))
      for (const prefix of ["", prefixOf(language)]) routes.add(join(prefix, absoluteUrl(`/${url}`, alias)));
    if (stem.includes("/")) routes.add(join(prefixOf(language), urlize(stem.split("/")[0] ?? "", settings)));
    for (const format of ["index.xml", "index.json", "index.md"]) routes.add(join(url, format));
  }
  const bundles = new Map(
    entries.filter(({ stem }) => /^_?index$/.test(nameOf(stem))).map(({ file, url }) => [folderOf(file), url ?? ""]),
  );
  for (const folder of new Set(
    entries.map(({ file, stem }) => file.split("/").slice(0, -stem.split("/").length).join("/")),
  )) {
    routes.addSource(folder);
    for (const file of tree.under(folder).filter((one) => !CONTENT.test(one))) {
      if (nameOf(file) === "_content.gotmpl")
        routes.addPattern(join(within(folder, folderOf(file)), "*"), unknown("its page comes from a content adapter"));
      routes.add(within(folder, file), { kind: "other", path: file });
      for (const bundle of [folderOf(file), folderOf(folderOf(file))])
        if (bundles.has(bundle)) routes.add(join(bundles.get(bundle) ?? "", within(bundle, file)));
    }
  }
  for (const url of ["", "index.xml", ...entriesAt(settings, "languages").map(([language]) => language)])
    routes.add(url);
  const taxonomies =
    settings.taxonomies === undefined
      ? ["tags", "categories"]
      : entriesAt(settings, "taxonomies").map(([, name]) => String(name));
  for (const name of taxonomies) routes.addPattern(`${name}/*`, unknown("a taxonomy's pages are generated"));
  for (const folder of settings.staticdir ? stringsAt(settings, "staticdir") : ["static"])
    routes.addStatic(join(root, folder));
  for (const theme of stringsAt(settings, "theme")) routes.addStatic(join(root, "themes", theme, "static"));
  for (const mount of listAt(settings, "module", "mounts")) {
    const [kind, ...url] = stringAt(mount, "target")?.split("/") ?? [];
    if (kind === "static") routes.addStatic(join(root, stringAt(mount, "source") ?? ""), url.join("/"));
    if (kind === "content" && url.length > 0)
      routes.addPattern(join(...url, "*"), unknown("its page comes from a mount"));
  }
  for (const [name, format] of entriesAt(settings, "outputformats"))
    routes.addPattern(
      `*/${stringAt(format, "basename") ?? name}.${stringAt(format, "mediatype")?.split(/[/+]/).at(-1)}`,
      unknown("it may be an output format"),
    );
  const imports = listAt(settings, "module", "imports");
  if (imports.some((module) => dig(module, "mounts") !== undefined) || imports.length > 2)
    routes.whyMore = "a module may add pages";
  routes.addHostRedirects(config);
  return routes;
}

function slug(text: string, idType: string | undefined): string {
  const lower = text.trim().toLowerCase();
  if (idType === "blackfriday")
    return lower
      .split(/[^\p{L}\p{N}]+/u)
      .filter(Boolean)
      .join("-");
  const letters = idType === "github-ascii" ? lower.normalize("NFD").replace(/\P{ASCII}/gu, "") : lower;
  return letters.replace(/[^\p{L}\p{Nd}_ \t-]/gu, "").replace(/[ \t]/g, "-") || "heading";
}
