import { squash } from "../common/text.js";
import { isSetting } from "./catalog.js";
import type { Omission } from "./fit.js";
import type { Site } from "./site.js";
import { wordsOf } from "./spelling.js";
import { isReference } from "./treatment.js";

/** A name on no more pages than this is rare enough to mean one thing. */
const FEW_PAGES = 10;
/** One on more than this is not worth reading them all for. */
const MANY_PAGES = 400;

/**
 * The other pages that have a name which its own page lacks. Undefined when that settles it, as it nearly always does.
 * Only a reference of settings should have it even so, when those pages may mean something else by it.
 */
export function otherPagesWith({ name, family, treatment }: Omission, site: Site): string[] | undefined {
  const mentioning = site.pagesWith([name.definition.name, ...name.spellings]);
  if (mentioning.size === 0) return [];
  const isWord = name.words.length === 1;
  const shouldBeWhole = isReference(treatment) && isSetting(name, family) && name.definition.form !== "read";
  if (mentioning.size > MANY_PAGES || !(isWord || shouldBeWhole)) return undefined;

  // `HttpClient.send` is written `client.send`.
  const instance = family.kind === "method" ? wordsOf(family.owner).slice(-1) : [];
  const withOwner = site.pagesWith([squash(family.owner), family.subject, ...treatment.ownerNames, ...instance]);
  const withSibling = treatment.covered.map(({ spellings }) => site.pagesWith(spellings));
  const isInContext = (path: string): boolean =>
    family.owner === "" ||
    withOwner.has(path) ||
    withSibling.filter((pages) => pages.has(path)).length >= Math.max(2, withSibling.length / 2);

  // One word is the same name only where it is written as code, and is distinctive or beside its family.
  const isDistinctive = mentioning.size <= FEW_PAGES || family.kind === "value";
  const isIn = (found: Map<string, number>): boolean => name.spellings.some((id) => found.has(id));
  const isMeant = (path: string): boolean =>
    isInContext(path) ? isIn(site.mentionsOn(path).coded) : isDistinctive && isIn(site.mentionsOn(path).explained);

  if (!shouldBeWhole) return [...mentioning].some(isMeant) ? undefined : [];
  const pages = [...mentioning].filter((path) => !isWord || isMeant(path));
  return pages.some(isInContext) ? undefined : pages;
}
