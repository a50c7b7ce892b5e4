import { groupBy } from "../../common/collections.js";
import { dig, entriesAt, listAt, stringAt, stringsAt, type Table } from "../data.js";
import { folderOf, foldersAbove, isInside, join, nameOf, type Tree, within } from "../tree.js";
import { lowerKeys, pageUrl } from "./hugo-urls.js";
import type { Routes } from "./routes.js";
import { OTHER, type Target, withoutExtension } from "./site.js";

export const CONTENT = /\.(md|markdown|html|adoc|org|rst)$/;

export interface Entry {
  file: string;
  language: string;
  /** The path in the content folder, without language and extension. */
  stem: string;
  url: string | undefined;
  whyWithheld: string | undefined;
}

export function contentEntries(
  tree: Tree,
  root: string,
  content: string,
  settings: Table,
  mainLanguage: string,
  prefixOf: (language: string) => string,
): Entry[] {
  const languages = entriesAt(settings, "languages");
  const folders = new Map(
    languages.flatMap(([language, options]) =>
      stringsAt(options, "contentdir").map((folder) => [join(root, folder), language]),
    ),
  );
  for (const mount of listAt(settings, "module", "mounts"))
    if (stringAt(mount, "target") === "content")
      folders.set(join(root, stringAt(mount, "source") ?? ""), stringAt(mount, "lang") ?? mainLanguage);
  if (![...folders.values()].includes(mainLanguage)) folders.set(content, mainLanguage);
  return [...folders].flatMap(([folder, folderLanguage]) =>
    tree.under(folder).flatMap((file): Entry[] => {
      // The other files of a leaf bundle are its resources.
      const isResource =
        !/^_?index\./.test(nameOf(file)) && folderOf(file) !== folder && tree.has(join(folderOf(file), "index.md"));
      if (!CONTENT.test(file) || isResource) return [];
      const written = withoutExtension(within(folder, file));
      const suffix = languages.find(([name]) => written.toLowerCase().endsWith(`.${name}`))?.[0];
      const [language, stem] = suffix ? [suffix, written.slice(0, -suffix.length - 1)] : [folderLanguage, written];
      const frontMatter = lowerKeys(tree.frontMatter(file).data, 1);
      const own = stringAt(frontMatter, "url");
      const url = own ?? pageUrl(stem, frontMatter, settings);
      return [
        {
          file,
          language,
          stem,
          whyWithheld: whyWithheld(tree, folder, file, settings),
          url: url === undefined ? undefined : join(own?.startsWith("/") ? "" : prefixOf(language), url),
        },
      ];
    }),
  );
}

/** Why a production build leaves a page out, by its front matter and what the sections above it cascade. */
function whyWithheld(tree: Tree, content: string, file: string, settings: Table): string | undefined {
  const cascades = foldersAbove(file)
    .filter((folder) => isInside(content, folder))
    .map((folder) => lowerKeys(dig(tree.frontMatter(join(folder, "_index.md")).data, "cascade"), 1))
    .filter((cascade) => !cascade.target && !cascade._target);
  const data: Table = Object.assign({}, ...cascades.toReversed(), lowerKeys(tree.frontMatter(file).data, 1));
  const render = dig(data.build ?? data._build, "render");
  if (data.draft === true && settings.builddrafts !== true) return "It is a draft.";
  if (tree.clock.hasPassed(data.expirydate ?? data.unpublishdate) && settings.buildexpired !== true)
    return "It has expired.";
  if (tree.clock.hasPassed(data.publishdate ?? data.pubdate ?? data.date) === false && settings.buildfuture !== true)
    return "Its date is in the future.";
  return data.headless === true || render === "never" || render === false ? "It is not rendered." : undefined;
}

/** Finds a page as `ref` and `GetPage` do: from the page, from the root, then by name alone. */
export function pageFinder(
  entries: Entry[],
  routes: Routes,
): (from: Entry | undefined, written: string) => Target | undefined {
  const pathOf = ({ stem }: Entry): string => stem.replace(/(^|\/)_?index$/, "").toLowerCase();
  const byPath = groupBy(entries, pathOf);
  const byName = groupBy(entries, (entry) => nameOf(pathOf(entry)));
  return (from, written) => {
    const ref = written
      .toLowerCase()
      .replace(CONTENT, "")
      .replace(/(^|\/)_?index(\.[a-z-]+)?\/?$/, "$1.");
    const paths = [
      ...(ref.startsWith("/") || !from ? [] : [join(folderOf(from.stem).toLowerCase(), ref), join(pathOf(from), ref)]),
      join(ref),
    ];
    const found =
      paths.map((path) => byPath.get(path)).find(Boolean) ?? (ref.startsWith("/") ? undefined : byName.get(join(ref)));
    const entry = found?.find(({ language }) => language === from?.language) ?? found?.[0];
    if (entry) return entry.file.endsWith(".md") ? { kind: "page", path: entry.file } : OTHER;
    return paths.some((path) => !path.includes("/") && routes.get(path)) ? OTHER : undefined;
  };
}
