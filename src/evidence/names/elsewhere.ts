import { squash } from "../../common/text.js";
import { isSetting } from "./catalog.js";
import type { Omission } from "./fit.js";
import type { Mentions } from "./mentions.js";
import { isReference } from "./treatment.js";

/** More pages than this have a common word, or a name that needs no introduction. */
const MAX_PAGES_READ = 40;
const FEW_PAGES = 10;

/**
 * The other pages that have a name which its own page lacks. Undefined when they make a finding needless:
 * one of them explains it, or is the better place for its family.
 */
export function otherPagesWith(
  { name, family, topic, treatment }: Omission,
  mentionsOf: (path: string) => Mentions,
): string[] | undefined {
  const { docs } = topic.input;
  const pagesWith = (ids: string[]): Set<string> => new Set(ids.flatMap((id) => docs.pagesMentioning(id)));
  const mentioning = pagesWith([name.definition.name, ...name.spellings]);
  if (mentioning.size === 0) return [];

  const withOwner = pagesWith([squash(family.owner), family.subject, ...treatment.ownerNames].filter(Boolean));
  const withSibling = treatment.covered.map(({ spellings }) => pagesWith(spellings));
  const siblingsOn = (path: string): number => withSibling.filter((pages) => pages.has(path)).length;
  const isInContext = (path: string): boolean =>
    family.owner === "" || withOwner.has(path) || siblingsOn(path) >= Math.max(2, withSibling.length / 2);
  // One word is the same name only where it is written as code, and is rare or beside its family.
  const isWord = name.words.length === 1;

  const has = (ids: { has(id: string): boolean }): boolean => name.spellings.some((id) => ids.has(id));
  const isExplained = (path: string): boolean => has(mentionsOf(path).explained);
  const isRare = mentioning.size <= FEW_PAGES;
  const candidates = [...mentioning].filter((path) => !isWord || isInContext(path) || (isRare && isExplained(path)));
  if (candidates.length > MAX_PAGES_READ) return undefined;

  const pages = candidates.filter((path) => !isWord || has(mentionsOf(path).coded));
  if (pages.length === 0) return [];

  // Only rare siblings show that a page is about this family.
  const telling = withSibling.filter((found) => found.size <= FEW_PAGES);
  const isHome = (path: string): boolean =>
    telling.length >= 3 && telling.filter((found) => found.has(path)).length >= 0.8 * telling.length;
  if (pages.some(isHome)) return undefined;
  // A reference of settings should be whole, even where another page explains one of them, unless that page is as whole.
  if (isReference(treatment) && isSetting(name, family))
    return pages.some((path) => siblingsOn(path) === withSibling.length) ? undefined : pages;

  const isCentral = treatment.isList || treatment.focus >= 0.7;
  const isCovered = pages.some((path) => isInContext(path) || isExplained(path));
  return isCentral && !isCovered && isSetting(name, family) ? pages : undefined;
}
