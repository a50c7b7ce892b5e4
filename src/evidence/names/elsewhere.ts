import { squash } from "../../common/text.js";
import { isSetting } from "./catalog.js";
import type { Omission } from "./fit.js";
import type { Mentions } from "./mentions.js";
import { wordsOf } from "./spelling.js";
import { isReference } from "./treatment.js";

/** A name on no more pages than this is rare enough to mean one thing. */
const FEW_PAGES = 10;
/** One on more than this needs no introduction. */
const MANY_PAGES = 400;

/**
 * The other pages that have a name which its own page lacks. Undefined when that settles it, as it nearly always does.
 * Only a reference of settings should have it even so, when those pages may mean something else by it.
 */
export function otherPagesWith(
  { name, family, topic, treatment }: Omission,
  mentionsOf: (path: string) => Mentions,
): string[] | undefined {
  const pagesWith = (ids: string[]): Set<string> =>
    new Set(ids.filter(Boolean).flatMap((id) => topic.input.docs.pagesMentioning(id)));
  const mentioning = [...pagesWith([name.definition.name, ...name.spellings])];
  if (mentioning.length === 0) return [];

  // `HttpClient.send` is written `client.send`.
  const instance = family.kind === "method" ? wordsOf(family.owner).slice(-1) : [];
  const withOwner = pagesWith([squash(family.owner), family.subject, ...treatment.ownerNames, ...instance]);
  const withSibling = treatment.covered.map(({ spellings }) => pagesWith(spellings));
  const isInContext = (path: string): boolean =>
    family.owner === "" ||
    withOwner.has(path) ||
    withSibling.filter((pages) => pages.has(path)).length >= Math.max(2, withSibling.length / 2);
  const isIn = (found: Map<string, number>): boolean => name.spellings.some((id) => found.has(id));
  // One word is the same name only where it is written as code, and is distinctive or beside its family.
  const isDistinctive = mentioning.length <= FEW_PAGES || (family.kind === "value" && mentioning.length <= MANY_PAGES);
  const isMeant = (path: string): boolean =>
    isInContext(path)
      ? mentioning.length > MANY_PAGES || isIn(mentionsOf(path).coded)
      : isDistinctive && isIn(mentionsOf(path).explained);

  const isWord = name.words.length === 1;
  if (!isReference(treatment) || !isSetting(name, family) || name.definition.form === "read")
    return !isWord || mentioning.some(isMeant) ? undefined : [];
  const pages = isWord ? mentioning.filter(isMeant) : mentioning;
  return pages.some(isInContext) ? undefined : pages;
}
