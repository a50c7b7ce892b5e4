import { posix } from "node:path";
import { groupBy } from "../common/collections.js";
import { oneLine } from "../common/text.js";
import { isInside } from "../docs/tree.js";
import { toId } from "../workspace/ids.js";
import { commonFolder, type Docs } from "./find-docs.js";
import type { AreaDraft } from "./manifest-text.js";
import type { MappedPage } from "./mapping/index.js";

/** Up to here a site is one area, and a section stays whole. */
const SMALL_SITE = 8;
const LARGE_SECTION = 40;
/** Half of what a manifest may hold, which leaves room to grow. */
const MAX_AREA_PAGES = 2500;

interface Placed {
  page: MappedPage;
  labels: string[];
}

interface Section {
  labels: string[];
  pages: MappedPage[];
}

/** Areas by name, after the site's navigation or else its folders. What `pages` leaves out of the site is skipped. */
export function proposeAreas(docs: Docs, pages: MappedPage[]): Map<string, AreaDraft> {
  const sections = split(place(docs, pages), [], SMALL_SITE).flatMap(withinLimit);
  const areas = new Map<string, AreaDraft>();
  for (const { labels, pages: own } of sections) {
    const rest = sections.length === 1 ? "All pages" : "Pages outside the larger sections";
    areas.set(freeName(labels.length > 0 ? labels : [sections.length === 1 ? "docs" : "general"], areas), {
      description: oneLine(labels.join(" > ")) || rest,
      docsRepo: docs.repo.name,
      watchPages: [commonFolder(own.map(({ path }) => path))],
      skipPaths: [],
      pages: own,
    });
  }
  const depth = ({ watchPages: [folder = "."] }: AreaDraft): number => (folder === "." ? 0 : folder.length);
  const [widest, ...others] = [...areas.values()].sort((a, b) => depth(a) - depth(b));
  if (!widest) return areas;
  // One area watches the whole site, so that a new section is noticed too.
  for (const area of [widest, ...others.filter((other) => depth(other) === 0)]) area.watchPages = docs.roots;
  for (const path of skipped(docs, pages))
    (
      others.findLast(({ watchPages }) => watchPages[0] !== undefined && isInside(watchPages[0], path)) ?? widest
    ).skipPaths.push(path);
  return areas;
}

/** A page that the navigation lacks goes with its folder. */
function place({ labels, roots }: Docs, pages: MappedPage[]): Placed[] {
  const byFolder = new Map([...labels].reverse().map(([page, own]) => [posix.dirname(page), own]));
  return pages.map((page) => {
    const root = roots.find((each) => isInside(each, page.path));
    const folders = page.path.slice(root === undefined ? 0 : root.length + 1).split("/");
    const listed = labels.get(page.path) ?? byFolder.get(posix.dirname(page.path));
    return { page, labels: listed?.length ? listed : folders.slice(0, -1) };
  });
}

function split(placed: Placed[], labels: string[], limit: number): Section[] {
  const whole = (some: Placed[]): Section[] =>
    some.length > 0 ? [{ labels, pages: some.map(({ page }) => page) }] : [];
  if (placed.length <= limit) return whole(placed);
  const groups = [...groupBy(placed, (one) => one.labels[labels.length])];
  const isSection = ([label, group]: (typeof groups)[number]): boolean => label !== undefined && group.length > 1;
  return [
    ...whole(groups.flatMap((entry) => (isSection(entry) ? [] : entry[1]))),
    ...groups
      .filter(isSection)
      .flatMap(([label = "", group]) => split(group, [...labels, label], groups.length === 1 ? limit : LARGE_SECTION)),
  ];
}

function withinLimit({ labels, pages }: Section): Section[] {
  return Array.from({ length: Math.ceil(pages.length / MAX_AREA_PAGES) }, (_, part) => ({
    labels,
    pages: pages.slice(part * MAX_AREA_PAGES, (part + 1) * MAX_AREA_PAGES),
  }));
}

function freeName(labels: string[], taken: ReadonlyMap<string, unknown>): string {
  const isFree = (name: string): boolean => !taken.has(name);
  // In `findings list --area`, `checks` means the health rules and `code` the code audit.
  const tries = labels.map((_, count) =>
    toId(labels.slice(-count - 1).join(" ")).replace(/^(checks|code)$/, "$1-pages"),
  );
  let name = tries.find(isFree);
  for (let number = 2; name === undefined || !isFree(name); number++) name = `${tries[0]}-${number}`;
  return name;
}

/** The site's other pages. A folder that has nothing else, such as a translation, stands for its pages. */
function skipped({ everyPage, roots }: Docs, pages: MappedPage[]): string[] {
  const listed = new Set(pages.map(({ path }) => path));
  const used = new Set([...listed].flatMap(foldersOf));
  const placeOf = (page: string): string =>
    // Outside a docs folder, skipping a folder would skip its code too.
    foldersOf(page).find((folder) => !used.has(folder) && roots.some((root) => isInside(root, folder))) ?? page;
  const left = everyPage.filter((page) => !listed.has(page));
  return [...groupBy(left, placeOf)].flatMap(([folder, own]) => (own.length > 3 ? [folder] : own));
}

/** Outermost first. */
function foldersOf(file: string): string[] {
  return Array.from(file.matchAll(/\//g), ({ index }) => file.slice(0, index));
}
