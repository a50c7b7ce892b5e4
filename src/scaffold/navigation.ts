import { posix } from "node:path";
import { Corpus } from "../docs/corpus.js";
import { type Site, withoutExtension } from "../docs/sites/site.js";
import { folderOf, join, nameOf, type Tree, within } from "../docs/tree.js";
import { prose } from "../reports/markdown-text.js";
import { Draft } from "./draft.js";
import type { Home } from "./home.js";

export interface Entry {
  path: string;
  title: string;
}

/** Lines added to the file that holds the navigation, or else how to add them. Neither if the site lists pages itself. */
export interface Listing {
  edit?: { path: string; text: string };
  advice?: string;
}

export function linkTo(from: string, target: string): string {
  return encodeURI(posix.relative(`/${folderOf(from)}`, `/${target}`)).replace(
    /[()#?]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
}

export function linkList(from: string, entries: Entry[]): string {
  return entries.map(({ path, title }) => `- [${prose(title)}](${linkTo(from, path)})`).join("\n");
}

/** `tree` holds the new pages already. */
export function listPages(tree: Tree, home: Home, entries: Entry[]): Listing {
  const siteIn = (some: Tree) => new Corpus(some).siteOf(entries[0]?.path ?? "");
  const unlistedIn = (some: Tree): Entry[] => {
    const { navigation = [], entryPages = [] } = siteIn(some) ?? {};
    const listed = new Set([
      ...("why" in entryPages ? [] : entryPages),
      ...navigation.map(({ target }) => "path" in target && target.path),
    ]);
    return entries.filter(({ path }) => !listed.has(path));
  };
  const { site, index } = home;
  const missing = site ? unlistedIn(tree) : entries;
  const file = site ? (site.menus?.[0] ?? site.navigation[0]?.file ?? site.config) : index;
  if (missing.length === 0 || file === undefined) return {};
  const before = tree.text(file);
  const text =
    /\.md$/i.test(file) && site?.generator !== "Sphinx"
      ? withLinks(before, linkList(readAt(file, site), missing))
      : withNav(before, site?.content ?? "", missing);
  const isListed = text !== undefined && (!site || unlistedIn(new Draft(tree, new Map([[file, text]]))).length === 0);
  // What could not be read whole would be lost by writing it back.
  const read = tree.read(file);
  const isIntact = read.ok ? read.warning === undefined : read.problem === "missing";
  if (isListed && isIntact && !tree.isSymlink(file)) return { edit: { path: file, text } };
  const names = missing.map(({ path }) => withoutExtension(within(site?.content ?? home.folder, path)));
  return { advice: `Add these to the navigation in ${file}: ${names.join(", ")}.` };
}

/** Docsify shows its menu beside every page, so the links in it start from the root of the site. */
function readAt(menu: string, site: Site | undefined): string {
  return site?.generator === "Docsify" ? join(site.content, nameOf(menu)) : menu;
}

function withLinks(text: string, links: string): string {
  const [, bullet] = /(?:^|\n)([-*]) .*(?:\n[ \t]+\S.*)*\n?$/.exec(text) ?? [];
  const list = links.replace(/^-/gm, bullet ?? "-");
  return `${text.replace(/([^\n])$/, "$1\n")}${bullet ? "" : "\n"}${list}\n`;
}

/** At the end of the `nav` of MkDocs, with its own indent. */
function withNav(text: string, content: string, entries: Entry[]): string | undefined {
  const nav = /^nav:.*\n(?:[ \t]*(?:#.*)?\n)*( *)- .*(?:(?:\n[ \t]*(?:#.*)?)*\n[ -].*)*/m.exec(text);
  if (!nav) return undefined;
  const scalar = (value: string): string => (/^[A-Za-z][\w ./-]*$/.test(value) ? value : JSON.stringify(value));
  const lines = entries.map(({ path, title }) => `\n${nav[1]}- ${scalar(title)}: ${scalar(within(content, path))}`);
  const end = nav.index + nav[0].length;
  return text.slice(0, end) + lines.join("") + text.slice(end);
}
