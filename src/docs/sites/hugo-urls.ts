import { dig, entriesAt, isTable, stringAt, type Table } from "../data.js";
import { folderOf, join, nameOf } from "../tree.js";

/** Hugo's keys ignore letter case. */
export function lowerKeys(value: unknown, depth = 4): Table {
  return Object.fromEntries(
    entriesAt(value).map(([key, inner]) => [
      key.toLowerCase(),
      depth > 1 && isTable(inner) ? lowerKeys(inner, depth - 1) : inner,
    ]),
  );
}

/** What Hugo keeps of a name in a URL. */
export function urlize(text: string, settings: Table): string {
  const path = text
    .trim()
    .replace(/[^\p{L}\p{N}\p{M}\s._/#+~@-]/gu, "")
    .replace(/[\s-]*\s[\s-]*/g, "-");
  return settings.disablepathtolower === true ? path : path.toLowerCase();
}

/**
 * The URL of a page, whose `stem` is its path in the content folder without language and extension.
 * Undefined when its permalink pattern has a token that we cannot fill.
 */
export function pageUrl(stem: string, frontMatter: Table, settings: Table): string | undefined {
  const isSection = nameOf(stem) === "_index";
  const path = /^_?index$/.test(nameOf(stem)) ? folderOf(stem) : stem;
  const slug = isSection ? undefined : stringAt(frontMatter, "slug");
  const section = path.includes("/") || isSection ? (path.split("/")[0] ?? "") : "";
  const key = section.toLowerCase() || "/";
  const pattern =
    stringAt(settings, "permalinks", isSection ? "section" : "page", key) ??
    (isSection ? undefined : stringAt(settings, "permalinks", key));
  if (pattern === undefined) return urlize(join(folderOf(path), slug ?? nameOf(path)), settings);
  const written = dig(frontMatter, "date");
  const [, year, month, day] =
    /^(\d{4})-(\d\d)-(\d\d)/.exec(written instanceof Date ? written.toISOString() : String(written)) ?? [];
  const title = stringAt(frontMatter, "title");
  const name = nameOf(path);
  const tokens: Table = {
    ...{ year, month, day, section, title },
    sections: isSection ? path : folderOf(path),
    slug: slug ?? title,
    filename: name,
    contentbasename: name,
    slugorfilename: slug ?? name,
    slugorcontentbasename: slug ?? name,
  };
  const url = pattern.replace(/:(\w+(?:\[[^\]]*\])?)/g, (_, token: string) => stringAt(tokens, token) ?? "\0");
  return url.includes("\0") ? undefined : urlize(join(url), settings);
}
