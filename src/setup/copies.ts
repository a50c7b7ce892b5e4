import { groupBy } from "../common/collections.js";

const LOCALE =
  /(?<=^|[/._-])(?:ar|bg|bn|ca|cn|cs|da|de|el|es|fa|fi|fr|he|hi|hu|id|it|ja|jp|ko|kr|nb|nl|no|pl|pt|ro|ru|sk|sv|th|tr|uk|vi|zh)(?:[-_][a-z]{2,4})?(?=[/.])/gi;
const VERSION_FOLDER = /^(.*?\/|)(next|current|latest|stable|(?:v|version-)?\d+(?:\.[\dx]+)*)\/(.+)/;
/** The docs that describe the code as it is checked out come first. */
const NEWEST_FIRST = ["next", "current", "latest", "stable"];

/** The pages, less those that say the same in another language or for another release. */
export function withoutCopies(pages: string[]): string[] {
  return withoutOldVersions(withoutTranslations(pages));
}

/** A translation has a language in its path, and an original where that is left out or English. */
function withoutTranslations(pages: string[]): string[] {
  const known = new Set(pages);
  const marks = pages.flatMap((page) =>
    Array.from(page.matchAll(LOCALE), ({ 0: locale, index }) => {
      const [before, after] = [page.slice(0, index), page.slice(index + locale.length)];
      const isFolder = after.startsWith("/");
      const bare = isFolder ? before + after.slice(1) : before.slice(0, -1) + after;
      const hasOriginal = [bare, `${before}en${after}`].some((original) => known.has(original));
      return { page, place: isFolder ? before + locale : page, hasOriginal };
    }),
  );
  const translated = new Set<string>();
  for (const inPlace of groupBy(marks, ({ place }) => place).values())
    if (inPlace.filter(({ hasOriginal }) => hasOriginal).length * 2 > inPlace.length)
      for (const { page } of inPlace) translated.add(page);
  return pages.filter((page) => !translated.has(page));
}

/** Of sibling folders that are named for versions and have mostly the same pages, the newest stays. */
function withoutOldVersions(pages: string[]): string[] {
  const known = new Set(pages);
  const versioned = pages.flatMap((page) => {
    const [, parent = "", version, rest = ""] = VERSION_FOLDER.exec(page) ?? [];
    return version === undefined ? [] : { page, parent, version, rest };
  });
  const old = new Set<string>();
  for (const [parent, siblings] of groupBy(versioned, (one) => one.parent)) {
    const byVersion = groupBy(siblings, ({ version }) => version);
    const numbered = [...byVersion.keys()].sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
    const newest = NEWEST_FIRST.find((name) => byVersion.has(name)) ?? numbered[0];
    for (const [version, own] of byVersion) {
      const mirrored = own.filter(({ rest }) => known.has(`${parent}${newest}/${rest}`));
      // Numbered chapters have one page in common: their index.
      if (version !== newest && mirrored.length > Math.max(1, own.length / 2))
        for (const { page } of own) old.add(page);
    }
  }
  return pages.filter((page) => !old.has(page));
}
