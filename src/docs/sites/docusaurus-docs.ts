import Slugger from "github-slugger";
import picomatch from "picomatch";
import { nearest } from "../../common/nearest.js";
import { dig, entriesAt, listAt, stringAt, stringsAt } from "../data.js";
import { folderOf, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { absoluteUrl, type Routes } from "./routes.js";
import { isKnown, type ScriptReader } from "./script-config.js";
import { type NavEntry, OTHER, type Target, unknown, withoutExtension } from "./site.js";

/** One version of one instance of the docs plugin. */
interface DocsVersion {
  folder: string;
  url: string;
  sidebars: string | undefined;
  options: unknown;
}

export interface Doc {
  file: string;
  id: string;
  url: string;
}

export function docsVersions(tree: Tree, siteFolder: string, options: unknown): DocsVersion[] {
  const id = stringAt(options, "id") ?? "default";
  const at = (name: string): string => join(siteFolder, id === "default" ? name : `${id}_${name}`);
  const released = dig(options, "disableVersioning") === true ? [] : stringsAt(tree.data(at("versions.json")));
  const last = stringAt(options, "lastVersion") ?? released[0] ?? "current";
  const urlOf = (version: string): string => {
    const usual = version === last ? "" : version === "current" ? "next" : version;
    return join(stringAt(options, "routeBasePath") ?? "docs", stringAt(options, "versions", version, "path") ?? usual);
  };
  const sidebarPath = stringAt(options, "sidebarPath");
  return [
    {
      folder: join(siteFolder, stringAt(options, "path") ?? "docs"),
      url: urlOf("current"),
      sidebars: sidebarPath && join(siteFolder, sidebarPath),
      options,
    },
    ...released.map((version) => ({
      folder: at(`versioned_docs/version-${version}`),
      url: urlOf(version),
      sidebars: at(`versioned_sidebars/version-${version}-sidebars.json`),
      options,
    })),
  ];
}

export function docsOf(tree: Tree, { folder, url, options }: DocsVersion): Doc[] {
  const globs = (key: string, usual: string[]): string[] =>
    stringsAt(options, key).length > 0 ? stringsAt(options, key).filter(Boolean) : usual;
  const isDoc = picomatch(globs("include", ["**/*.{md,mdx}"]), { ignore: globs("exclude", ["**/_*", "**/_*/**"]) });
  return tree
    .under(folder)
    .filter((file) => /\.mdx?$/.test(file) && isDoc(within(folder, file)))
    .map((file) => {
      const { data } = tree.frontMatter(file);
      const keepsNumbers = data.parse_number_prefixes === false || dig(options, "numberPrefixParser") === false;
      const strip = (part: string): string => (keepsNumbers ? part : withoutNumber(part));
      const inner = within(folder, file);
      const parent = folderOf(inner).split("/").map(strip).join("/");
      const stem = withoutExtension(nameOf(inner));
      const name = data.id === undefined ? strip(stem) : String(data.id);
      const isIndex = ["index", "readme", nameOf(folderOf(inner)).toLowerCase()].includes(stem.toLowerCase());
      const slug = absoluteUrl(`/${parent}/`, stringAt(data, "slug") ?? (isIndex ? "./" : name));
      return { file, id: join(parent, name), url: absoluteUrl("/", `${url}${slug}`) };
    });
}

function withoutNumber(name: string): string {
  return name.replace(/^(?!\d+[-_.]\d)\d+\s*[-_.]+\s*(?=[^-_.\s])/, "");
}

/** The entries of a version's sidebars, whose generated category pages are added to `routes`. */
export function sidebarEntries(
  tree: Tree,
  scripts: ScriptReader,
  version: DocsVersion,
  docs: Doc[],
  routes: Routes,
): { entries: NavEntry[]; isComplete: boolean } {
  const byId = new Map(docs.map((doc) => [doc.id, doc.file]));
  const entries: NavEntry[] = [];
  const file =
    ["", ".js", ".ts", ".json"].map((extension) => `${version.sidebars}${extension}`).find((one) => tree.has(one)) ??
    "";
  const slugger = new Slugger();
  const addIndex = (link: unknown, label: string): void => {
    if (dig(link, "type") === "generated-index")
      routes.add(join(version.url, stringAt(link, "slug") ?? `category/${slugger.slug(label)}`));
  };
  const addDoc = (id: string | undefined, groups: string[]): void => {
    if (id === undefined) return;
    const path = byId.get(id.replace(/^version-[^/]+\//, ""));
    const why = path
      ? undefined
      : (tree.whyUnlisted(join(version.folder, `${id}.md`)) ??
        (tree.isFolder(folderOf(join(version.folder, id))) ? routes.whyAny : routes.whyMore));
    // A production build drops a draft from the sidebar.
    const target: Target = path
      ? routes.withheld.has(path)
        ? OTHER
        : { kind: "page", path }
      : why
        ? unknown(why)
        : { kind: "missing", suggestion: nearest(id, byId.keys()) };
    entries.push({ groups, written: id, ...scripts.placeOf(id, file), target });
  };
  const visit = (item: unknown, groups: string[]): void => {
    const type = stringAt(item, "type");
    if (typeof item === "string") addDoc(item, groups);
    else if (Array.isArray(item)) for (const child of item) visit(child, groups);
    else if (type === "doc" || type === "ref") addDoc(stringAt(item, "id"), groups);
    else if (type === "link") {
      const target = routes.get(stringAt(item, "href") ?? "");
      if (target?.kind === "page") entries.push({ groups, written: "", file, line: 1, target });
    } else if (type === "autogenerated") {
      const folder = join(version.folder, stringAt(item, "dirName") ?? "");
      for (const doc of docs.filter((one) => isInside(folder, one.file) && !routes.withheld.has(one.file))) {
        const inner = folderOf(within(folder, doc.file)).split("/").filter(Boolean);
        entries.push({
          groups: [...groups, ...inner],
          written: doc.id,
          file,
          line: 1,
          target: { kind: "page", path: doc.file },
        });
      }
    } else if (type === "category") {
      const inner = [...groups, stringAt(item, "label") ?? ""];
      addIndex(dig(item, "link"), stringAt(item, "label") ?? "");
      addDoc(stringAt(item, "link", "id"), inner);
      visit(dig(item, "items"), inner);
    } else if (type === undefined) for (const [label, items] of entriesAt(item)) visit(items, [...groups, label]);
  };
  for (const category of tree.under(version.folder).filter((one) => nameOf(one).startsWith("_category_.")))
    addIndex(
      dig(tree.data(category), "link"),
      stringAt(tree.data(category), "label") ?? withoutNumber(nameOf(folderOf(category))),
    );
  const sidebars = version.sidebars === undefined ? { all: { type: "autogenerated" } } : scripts.read(file);
  for (const [, sidebar] of entriesAt(sidebars)) visit(listAt(sidebar), []);
  if (
    !isKnown(sidebars) ||
    !isKnown(dig(version.options, "sidebarPath")) ||
    dig(version.options, "sidebarItemsGenerator")
  )
    routes.addPattern(join(version.url, "category", "*"), unknown("the config computes its sidebars"));
  return { entries, isComplete: isKnown(sidebars) };
}
