import { isSetting, type Member } from "../../code/sets/index.js";
import { remarksAt } from "../../code/sets/withdrawal.js";
import { cached, groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import type { DocsPage } from "../input.js";
import type { Entry } from "../lists/index.js";
import { fileOf, type Match } from "../match.js";
import { messageOf } from "../name-group.js";
import { cite, type SourceFile } from "../source-index.js";
import { coreOf, spellLike, subjectOf, wordsOf } from "../spelling.js";
import { ageOf, doubtAboutAge } from "./age.js";
import { doubtsAbout, type Roll } from "./doubts.js";
import { objectionFor } from "./likeness.js";
import { isPrinted } from "./printed.js";
import type { Facts, Found } from "./rule.js";
import { secondThought } from "./second-thoughts.js";

const NOUNS: Partial<Record<Member["kind"], string>> = { flag: "command-line flag", env: "environment variable" };

/** A member of a listed set that its list lacks. */
interface Gap {
  member: Member;
  owner: string;
  /** The list that has its nearest sibling, and that sibling's entry. */
  match: Match;
  beside: Entry;
  /** Another page that mentions it. */
  elsewhere?: DocsPage | undefined;
  doubt?: string | undefined;
}

/** A list has most of a set, and the docs never mention another member that is declared just like those. */
export async function missingMembers(facts: Facts): Promise<Found[]> {
  const gaps: Gap[] = [];
  for (const matches of groupBy(facts.matches, ({ set }) => set).values()) gaps.push(...(await gapsIn(matches, facts)));
  // What several sets have is said once, where the list is surest and longest.
  gaps.sort((a, b) => Number(!b.doubt) - Number(!a.doubt) || b.match.entries.size - a.match.entries.size);
  const distinct = [...groupBy(gaps, conceptOf).values()].map(([first]) => first as Gap);
  for (const gap of distinct) if (gap.doubt) drop(gap, gap.doubt, facts);
  return [...groupBy(distinct, keyOf)].map(([key, siblings]) => toFinding(key, siblings));
}

async function gapsIn(matches: Match[], facts: Facts): Promise<Gap[]> {
  const [{ set }] = matches as [Match];
  const listed = new Set(matches.flatMap(({ entries }) => [...entries.keys()]));
  const [objection, placeOf] = [objectionFor([...listed], facts.code), placerFor(matches)];
  const like = set.members
    .filter((member) => !listed.has(member))
    .map((member): Gap => ({ member, owner: set.owner, ...placeOf(member) }))
    .filter((gap) => isKept(gap, objection(gap.member, gap.match), facts));
  const gaps = undocumented(like, facts);
  const missing = gaps.filter(({ elsewhere }) => !elsewhere);
  const [alike, lacking] = [like, missing].map((some) => new Set(some.map(({ member }) => member)));
  const roll: Roll = new Map();
  for (const member of set.members)
    if (listed.has(member)) roll.set(member, "listed");
    else if (alike?.has(member)) roll.set(member, lacking?.has(member) ? "missing" : "mentioned");
  const doubts = await doubtsAbout(missing, matches, roll, facts.input);
  for (const [at, gap] of missing.entries()) gap.doubt = doubts.each[at] ?? secondThought(gap.member, gap.match, facts);
  for (const gap of doubts.whole ? [] : undocumented(await inGroups(matches[0] as Match, placeOf, facts), facts)) {
    const age = await ageOf(gap.member, gap.match, facts.input);
    gaps.push({ ...gap, doubt: await doubtAboutAge(gap.member, gap.match, age, false) });
  }

  // Only a reference of settings that is all but whole should repeat what another page has.
  const isReference = !doubts.whole && set.isDeclared && like.length * 3 <= listed.size;
  return gaps.filter((gap) => {
    const { member, match, elsewhere, doubt } = gap;
    // So many would be no lead, but a reading list.
    if (!elsewhere) return isKept(gap, missing.length > 2 * listed.size ? doubt : undefined, facts);
    const belongs = isReference && isSetting(member) && !hasSiblings(elsewhere, match, facts);
    return isKept(gap, belongs ? undefined : `is mentioned on ${elsewhere.path}`, facts);
  });
}

/** Those that their own page neither mentions nor prints, and that the user wants to hear of. */
function undocumented(gaps: Gap[], facts: Facts): Gap[] {
  const lines = new Map<SourceFile, string[]>();
  return gaps.flatMap((gap) => {
    const { member, owner, match } = gap;
    const file = fileOf(member, match);
    const remarks = remarksAt(
      cached(lines, file, () => file.text.split("\n")),
      member.line,
    );
    // Every page has some single letter.
    const isTelling = (alias: string): boolean =>
      squash(alias).length > 1 || match.page.text.includes(`\`-${squash(alias)}`);
    const pages = [member.name, ...(member.aliases ?? []).filter(isTelling)].flatMap((name) =>
      facts.mentioned.pagesWith(name, match.page),
    );
    if (isPrinted(member, owner, match, facts)) drop(gap, "is printed by a generator", facts);
    else if (facts.isUnwanted(match.page, owner, member.name, `${file.path} ${remarks}`))
      drop(gap, "is ignored", facts);
    else if (pages.includes(match.page)) drop(gap, "is mentioned on the page", facts);
    else return { ...gap, elsewhere: pages[0] };
    return [];
  });
}

/** A documented setting whose value is a group of settings, none of which is documented, promises those too. */
async function inGroups({ set, file }: Match, placeOf: Placer, facts: Facts): Promise<Gap[]> {
  const groups = (await facts.code.setsIn(file)).filter((other) => other !== set && other.isDeclared);
  return set.members.flatMap((parent) => {
    const group = groups.find(({ owner }) => parent.types?.includes(owner));
    if (!isSetting(parent) || parent.hidden || !group?.members.every(isSetting)) return [];
    const place = placeOf(parent);
    const isMentioned = ({ name }: Member): boolean => facts.mentioned.pagesWith(name, place.match.page).length > 0;
    if (!isMentioned(parent) || group.members.some(isMentioned)) return [];
    return group.members
      .map((member) => ({ member, owner: group.owner, ...place }))
      .filter((gap) => isKept(gap, gap.member.hidden, facts));
  });
}

function isKept(gap: Gap, objection: string | undefined, facts: Facts): boolean {
  if (objection) drop(gap, objection, facts);
  return !objection;
}

function drop({ member, match }: Gap, reason: string, facts: Facts): void {
  facts.drop({ rule: "undocumented-name", page: match.page.path, name: member.name, reason });
}

function hasSiblings(page: DocsPage, { entries }: Match, { mentioned }: Facts): boolean {
  return [...entries.keys()].filter(({ name }) => mentioned.pagesWith(name, page).includes(page)).length >= 2;
}

type Placer = (member: Member) => Pick<Gap, "match" | "beside">;

/** Beside the sibling that the code has nearest, in the longest list that has it. A README yields, and a sample is the last resort. */
function placerFor(matches: Match[]): Placer {
  const isReadme = ({ page }: Match): boolean => /^readme/i.test(page.path);
  const proper = matches.filter(({ list }) => list.form === "entries");
  const positions = new Map((matches[0] as Match).set.members.map((member, at) => [member, at]));
  const places = (proper.length > 0 ? proper : matches)
    .toSorted((a, b) => Number(isReadme(a)) - Number(isReadme(b)) || b.entries.size - a.entries.size)
    .flatMap((match) =>
      [...match.entries].map(([sibling, beside]) => ({ match, beside, at: positions.get(sibling) ?? 0 })),
    );
  return (member) => {
    // Of two neighbours, the earlier.
    const own = (positions.get(member) ?? 0) - 0.25;
    const { match, beside } = places.reduce((a, b) => (Math.abs(own - b.at) < Math.abs(own - a.at) ? b : a));
    return { match, beside };
  };
}

/** A name of several words means one thing wherever it stands. One word does so only with its owner. */
function conceptOf({ member, owner }: Gap): string {
  return `${wordsOf(member.name).length > 1 ? "" : owner} ${coreOf(member.name)}`;
}

function kindOf({ kind }: Member): string {
  return kind === "key" || kind === "field" ? "option" : kind === "constant" ? "value" : kind;
}

/** Findings' ids are made from this, so it cannot change. */
function keyOf({ member, owner, match, elsewhere, doubt }: Gap): string {
  const kind = kindOf(member);
  const subject = kind === "option" || kind === "type" ? subjectOf(owner) : squash(owner);
  return `${elsewhere ? "elsewhere" : doubt ? "lead" : "nowhere"}:${kind}:${subject}:${match.page.path}`;
}

function toFinding(key: string, siblings: Gap[]): Found {
  const { member, owner, match, beside, elsewhere, doubt } = siblings[0] as Gap;
  const spelled = siblings.map((gap) =>
    spellLike(
      gap.member.name,
      [...gap.match.entries].map(([sibling, entry]) => ({ code: sibling.name, page: entry.name })),
    ),
  );
  const names = spelled.map(({ name }) => name);
  const prefix =
    owner === match.set.owner && spelled.every((each) => each.prefix === spelled[0]?.prefix) ? spelled[0]?.prefix : "";
  const subject = {
    owner,
    noun:
      NOUNS[names[0]?.startsWith("--") ? "flag" : member.kind] ??
      (match.set.isDeclared ? member.kind.replace("key", "option") : "name"),
    names,
    ...(prefix && { prefix }),
    otherPages: siblings.flatMap((gap) => gap.elsewhere?.path ?? []),
  };
  return {
    key,
    page: match.page,
    rule: elsewhere ? "documented-elsewhere" : "undocumented-name",
    ...subject,
    ...(doubt && { isLead: true }),
    severity: elsewhere ? "low" : isSetting(member) && match.list.form === "entries" && !doubt ? "high" : "medium",
    tier: elsewhere ? "note" : "list",
    message: messageOf(subject),
    line: beside.line,
    evidence: siblings.map((gap) => cite(fileOf(gap.member, gap.match), gap.member.line)),
    citedNames: names,
  };
}
