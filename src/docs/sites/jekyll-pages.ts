import picomatch from "picomatch";
import { dig, entriesAt, isTable, listAt, stringAt, stringsAt, type Table } from "../data.js";
import { folderOf, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { withoutExtension } from "./site.js";

const POST = /^(\d{4})-(\d\d?)-(\d\d?)-(.+)/;
const STYLES: Table = {
  date: "/:categories/:year/:month/:day/:title:output_ext",
  pretty: "/:categories/:year/:month/:day/:title/",
  none: "/:categories/:title:output_ext",
  ordinal: "/:categories/:year/:y_day/:title:output_ext",
};

export interface JekyllFile {
  file: string;
  /** Its front matter, over the config's defaults. */
  data: Table;
  /** Undefined when its permalink has a placeholder that we cannot fill. */
  url: string | undefined;
  isStatic: boolean;
  whyWithheld?: string;
}

/** What Jekyll makes of each file that it reads. */
export function jekyllFiles(tree: Tree, content: string, settings: unknown): JekyllFile[] {
  const globs = (key: string): ((path: string) => boolean) =>
    picomatch(
      stringsAt(settings, key)
        .map((glob) => join(glob))
        .filter(Boolean)
        .flatMap((glob) => [glob, `${glob}/**`]),
      { dot: true },
    );
  const [isExcluded, isIncluded] = [globs("exclude"), globs("include")];
  const collections = new Map<string, unknown>([
    ...stringsAt(settings, "collections").map((name): [string, unknown] => [name, {}]),
    ...entriesAt(settings, "collections"),
  ]);
  const style = stringAt(settings, "permalink") ?? "date";
  const pattern = stringAt(STYLES, style) ?? style;
  const ending = pattern.endsWith("/")
    ? "/"
    : pattern.endsWith(":output_ext") || pattern.endsWith(".html")
      ? ":output_ext"
      : "";
  const collectionsDir = stringAt(settings, "collections_dir") ?? "";

  return tree.under(content).flatMap((file): JekyllFile[] => {
    const path = within(content, file);
    const inner = isInside(collectionsDir, path) ? within(collectionsDir, path) : path;
    const [, before = "", type, rest = path] =
      /^(.*?)_(posts|drafts)\/(.*)/.exec(inner) ??
      /^()_([^/]+)\/(.*)/.exec(inner)?.map((part, _, all) => (collections.has(all[2] ?? "") ? part : undefined)) ??
      [];
    const isHidden = /(^|\/)[._#~]/.test(rest) && !isIncluded(path) && !isIncluded(nameOf(path));
    if (isHidden || (isExcluded(path) && !isIncluded(path))) return [];
    const isConverted = /\.(md|markdown)$/i.test(file);
    const hasFrontMatter =
      /\.(html?|s[ac]ss|css|js|json|xml|txt|coffee)$|^[^.]+$/.test(nameOf(file)) && tree.text(file).startsWith("---");
    const ownPermalink = type && stringAt(collections.get(type), "permalink");
    if (!isConverted && !hasFrontMatter) {
      const tokens = { collection: type, path: withoutExtension(rest), name: withoutExtension(nameOf(rest)) };
      const stem = filled(ownPermalink ?? "/:collection/:path", { ...tokens, title: "", output_ext: "" });
      const url = type ? stem?.replace(/\/?$/, /\.\w+$/.exec(rest)?.[0] ?? "") : path;
      return [{ file, data: {}, url, isStatic: true }];
    }

    const data = { ...defaultsOf(settings, path, type ?? "pages"), ...tree.frontMatter(file).data };
    const [, year, month, day, name = withoutExtension(nameOf(rest))] = POST.exec(withoutExtension(nameOf(rest))) ?? [];
    const isPost = type === "posts" || type === "drafts";
    const date = /^(\d{4})-(\d\d?)-(\d\d?)/.exec(String(data.date))?.slice(1) ?? [year, month, day];
    const extension = isConverted ? ".html" : (/\.\w+$/.exec(file)?.[0] ?? "").replace(/s[ac]ss/, "css");
    const categories = [
      ...before.split("/"),
      ...listAt(data, "category"),
      ...listAt(data, "categories").flatMap((one) => (Array.isArray(data.categories) ? one : String(one).split(" "))),
    ];
    const tokens: Table = {
      ...{ year: date[0], month: date[1]?.padStart(2, "0"), day: date[2]?.padStart(2, "0"), output_ext: extension },
      ...{
        collection: type,
        name: name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-"),
        basename: withoutExtension(nameOf(rest)),
      },
      ...{ title: stringAt(data, "slug") ?? name, slug: (stringAt(data, "slug") ?? name).toLowerCase() },
      path: type ? withoutExtension(rest) : folderOf(rest),
      categories: [...new Set(categories.map((one) => String(one).toLowerCase()))].join("/"),
    };
    const isIndex = tokens.basename === "index" && extension === ".html";
    const usual = isPost
      ? pattern
      : `${type ? "/:collection/:path" : "/:path/:basename"}${isIndex || extension !== ".html" ? ":output_ext" : ending}`;
    const template = stringAt(data, "permalink") ?? ownPermalink ?? usual;
    const whyWithheld =
      data.published === false && dig(settings, "unpublished") !== true
        ? "It has `published: false`."
        : type === "drafts" && dig(settings, "show_drafts") !== true
          ? "It is a draft."
          : isPost && dig(settings, "future") !== true && tree.clock.hasPassed(date.join("-")) === false
            ? "Its date is in the future."
            : !isPost && type && dig(collections.get(type), "output") !== true
              ? "Its collection lacks `output: true`."
              : undefined;
    return [{ file, data, url: filled(template, tokens), isStatic: false, whyWithheld }];
  });
}

function filled(permalink: string, tokens: Table): string | undefined {
  const url = (stringAt(STYLES, permalink) ?? permalink).replace(
    /:(output_ext|[a-z]+(?:_[a-z]+)?)/g,
    (_, token: string) => stringAt(tokens, token) ?? "\0",
  );
  return url.includes("\0") ? undefined : `/${url}`.replace(/\/+/g, "/");
}

/** The longer path wins. */
function defaultsOf(settings: unknown, path: string, type: string): Table {
  const scopeOf = (entry: unknown): string => join(stringAt(entry, "scope", "path") ?? "");
  const entries = listAt(settings, "defaults")
    .filter((entry) => (stringAt(entry, "scope", "type") ?? type) === type && isTable(dig(entry, "values")))
    .filter((entry) =>
      scopeOf(entry).includes("*")
        ? picomatch([scopeOf(entry), `${scopeOf(entry)}/**`])(path)
        : isInside(scopeOf(entry), path),
    )
    .sort((a, b) => scopeOf(a).length - scopeOf(b).length);
  return Object.fromEntries(entries.flatMap((entry) => entriesAt(entry, "values")));
}
