import picomatch from "picomatch";
import { groupBy } from "../common/collections.js";
import { createPace } from "../common/pace.js";
import { Lexicon } from "../common/terms.js";
import { listsReleases } from "../docs/pages.js";
import { bySeverity } from "../findings/severity.js";
import { redact } from "../repos/redact.js";
import { matchList } from "./find-sets.js";
import { type Comparison, ownLine } from "./input.js";
import { listsOn } from "./lists/index.js";
import { idsOf, type Match } from "./match.js";
import { Mentioned } from "./mentioned.js";
import type { NameGroup } from "./name-group.js";
import { brokenSamples } from "./rules/broken-sample.js";
import { missingMembers } from "./rules/missing-member.js";
import { removedEntries } from "./rules/removed-entry.js";
import type { Dropped, Facts, Found, Rule } from "./rules/rule.js";
import { wrongDefaults } from "./rules/wrong-default.js";
import { SourceIndex } from "./source-index.js";

export type { Comparison, DocsPage, Snapshot } from "./input.js";
export { isOtherDocs } from "./mentioned.js";
export { type NameGroup, nameGroupSchema, narrowGroup } from "./name-group.js";

const RULES: Rule[] = [wrongDefaults, removedEntries, brokenSamples, missingMembers];
/** Pages about what changed list old names on purpose, and those for contributors list internals. */
const NO_PROMISE =
  /migrat(e|ing|ion)(?!s)|upgrad|deprecat|breaking|announcement|whats.?new|release.?notes|(^|\/)(news|changes)\.|design\.\w+$|(^|\/)(rfcs?|adrs?|proposals?|design|development|internal|architecture|contribut\w+)[/.]|examples?\/.*readme/i;
/** To announce a name is not to document it. */
const CHANGES = /change.?log|release.?notes|(^|\/)(news|changes|history|releases)\.\w+$/i;

export interface Differences {
  /** The findings of each page, in the order of `pages`; the worst first. */
  groups: NameGroup[][];
  dropped: Dropped[];
}

/** Finds the set in the code that holds each list of the pages, and says where they differ. */
export async function compareDocs(input: Comparison): Promise<Differences> {
  const pace = input.pace ?? createPace();
  const mentioned = new Mentioned();
  for (const page of [...input.pages, ...(input.otherPages ?? [])]) {
    await pace();
    if (!(CHANGES.test(page.path) && listsReleases(page.text))) mentioned.add(page);
  }
  const pages = [];
  const paths = new Set([...input.pages, ...(input.otherPages ?? [])].map(({ path }) => path));
  for (const page of input.pages.filter(({ path }) => !NO_PROMISE.test(path) && !isTranslation(path, paths))) {
    await pace();
    pages.push({ page, ...listsOn(page.path, page.text) });
  }
  const code = new SourceIndex(input);
  const wanted = pages.flatMap(({ lists }) => lists.flatMap((list) => [...idsOf(list).keys()]));
  await code.search(new Set(wanted), pace);
  const matches: Match[] = [];
  for (const { page, lists } of pages)
    for (const list of lists) {
      await pace();
      matches.push(...(await matchList(page, list, code)));
    }

  const dropped: Dropped[] = [];
  const facts: Facts = {
    input,
    lists: new Map(pages.flatMap(({ page, lists }) => lists.map((list) => [list, page] as const))),
    matches,
    samples: new Map(pages.map(({ page, samples }) => [page, samples])),
    code,
    mentioned,
    isUnwanted: unwantedBy(input.ignoredNames ?? []),
    drop: (candidate) => dropped.push(candidate),
  };
  const found: Found[] = [];
  for (const rule of RULES) {
    await pace();
    found.push(...(await rule(facts)));
  }
  const distinct = [...groupBy(found, ({ key }) => key).values()].map(([first]) => first as Found);
  distinct.sort(bySeverity);
  const byPage = groupBy(distinct, ({ page }) => page);
  return { groups: input.pages.map((page) => byPage.get(page)?.map(inOwnFile) ?? []), dropped };
}

/** A translation lags behind its original, and is mended from it. */
function isTranslation(path: string, pages: Set<string>): boolean {
  const locale = /(?<=^|\/)(?!en\b)(?:[a-z]{2,3}[-_][A-Z][A-Za-z]{1,3}|de|es|fr|it|ja|ko|pt|ru|tr|uk|zh)\//;
  return locale.test(path) && ["", "en/"].some((original) => pages.has(path.replace(locale, original)));
}

function unwantedBy(ignoredNames: string[]): Facts["isUnwanted"] {
  const isIgnored = picomatch(ignoredNames.filter(Boolean), { dot: true });
  const lexicon = new Lexicon();
  return ({ excludeTopics = [] }, owner, name, context = "") => {
    const words = new Set(excludeTopics.length > 0 ? lexicon.words(`${name} ${owner} ${context}`) : []);
    const isExcluded = (phrase: string[]): boolean => phrase.length > 0 && phrase.every((word) => words.has(word));
    return (
      isIgnored(name) ||
      isIgnored(`${owner}.${name}`) ||
      excludeTopics.some((topic) => isExcluded(lexicon.words(topic)))
    );
  };
}

/** A replacement is kept only where its text is once on a line of the page's own file. */
function inOwnFile({ page, replacement, line, ...group }: Found): NameGroup {
  const own = ownLine(page, line);
  const isIncluded = page.pageLines?.[line] === own || page.pageLines?.[line - 2] === own;
  const text = page.text.split("\n")[line - 1] ?? "";
  const isClear =
    replacement && !isIncluded && text.split(replacement.from).length === 2 && redact(group.message) === group.message;
  return { ...group, message: redact(group.message), line: own, ...(isClear && { replacement }) };
}
