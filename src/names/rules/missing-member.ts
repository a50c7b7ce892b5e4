import { posix } from "node:path";
import { type CodeSet, isSetting, type Member } from "../../code/sets/index.js";
import { remarksAt } from "../../code/sets/withdrawal.js";
import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import type { DocsPage } from "../input.js";
import { type Entry, MIN_ENTRIES } from "../lists/index.js";
import { fileOf, type Match } from "../match.js";
import { messageOf } from "../name-group.js";
import { cite } from "../source-index.js";
import { coreOf, spellLike, wordsOf } from "../spelling.js";
import { type Age, ageOf, declaresSettings, doubtAbout, doubtAboutMember, reasonToLeaveOut } from "./likeness.js";
import type { Facts, Found } from "./rule.js";

const NOUNS: Partial<Record<Member["kind"], string>> = { flag: "command-line flag", env: "environment variable" };
/** Endings that name the carrier of something's options, not a thing of its own. */
const CARRIER = /(?<=.)(?:Options|Opts|Config|Configuration|Settings|Params|Parameters|Args|Props|Builder|Request)$/;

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
  for (const { match, member, doubt } of distinct)
    if (doubt) facts.drop({ rule: "undocumented-name", page: match.page.path, name: member.name, reason: doubt });
  return [...groupBy(distinct, keyOf)].map(([key, siblings]) => toFinding(key, siblings));
}

async function gapsIn(matches: Match[], facts: Facts): Promise<Gap[]> {
  const [{ set, file }] = matches as [Match];
  const listed = new Set(matches.flatMap(({ entries }) => [...entries.keys()]));
  const lines = file.text.split("\n");
  const gaps: Gap[] = [];
  const consider = (
    member: Member,
    { owner }: CodeSet,
    place: Pick<Gap, "match" | "beside">,
    reason?: string,
  ): void => {
    const { page } = place.match;
    const mentions = [member.name, ...(member.aliases ?? [])].flatMap((name) => facts.mentioned.pagesWith(name, page));
    const module =
      posix.parse(file.path).name === "__init__"
        ? posix.basename(posix.dirname(file.path))
        : posix.parse(file.path).name;
    const isPrintable =
      set.isDeclared && (/^(method|function|type|option)$/.test(member.kind) || member.traits?.includes("commented"));
    if (isPrintable && [owner, module, member.module ?? ""].some((name) => facts.mentioned.isPrinted(name)))
      reason ??= "is printed from its doc comment";
    if (facts.isUnwanted(page, owner, member.name, `${file.path} ${remarksAt(lines, member.line)}`))
      reason ??= "is ignored";
    if (mentions.includes(page)) reason ??= "is mentioned on the page";
    if (reason) facts.drop({ rule: "undocumented-name", page: page.path, name: member.name, reason });
    else gaps.push({ member, owner, ...place, elsewhere: mentions[0] });
  };

  const like: Member[] = [];
  for (const member of set.members.filter((each) => !listed.has(each))) {
    const place = placeOf(member, matches);
    const reason = reasonToLeaveOut(member, [...listed], place.match, facts.code);
    if (!reason) like.push(member);
    consider(member, set, place, reason);
  }
  const missing = gaps.filter(({ elsewhere }) => !elsewhere);
  const counts = { listed: listed.size, unlisted: like.length, missing: missing.length };
  const doubt = doubtAbout(matches, counts);
  const isSettings = declaresSettings(matches[0] as Match);
  // Where settings are in doubt, history may clear those that came later. Other members it must not convict.
  const isAsked = Boolean(doubt) === isSettings && (!doubt || listed.size >= MIN_ENTRIES);
  const ages = new Map<Gap, Age>();
  for (const gap of isAsked ? missing : []) ages.set(gap, await ageOf(gap.member, gap.match, facts.input));
  const newer = [...ages.values()].filter((age) => age === "newer").length;
  const doubtThen = doubtAbout(matches, { ...counts, unlisted: like.length - newer, missing: missing.length - newer });
  for (const gap of missing) {
    const age = ages.get(gap);
    const passedOver = age === "older" ? "was there when the list was last extended, and was passed over" : undefined;
    gap.doubt = (age === "newer" ? doubtThen : (doubt ?? passedOver)) ?? doubtAboutMember(gap.member, gap.match);
  }

  // A setting whose value is a group of settings, none of which is documented, promises those too.
  for (const parent of doubt ? [] : set.members.filter((member) => isSetting(member) && !member.hidden)) {
    const group = (await facts.code.setsIn(file)).find(
      (other) => other !== set && other.isDeclared && parent.types?.includes(other.owner),
    );
    const place = placeOf(parent, matches);
    const isMentioned = ({ name }: Member): boolean => facts.mentioned.pagesWith(name, place.match.page).length > 0;
    if (!group || !isMentioned(parent) || !group.members.every(isSetting) || group.members.some(isMentioned)) continue;
    for (const member of group.members) consider(member, group, place, member.hidden);
  }
  // Only a reference of settings that is all but whole should repeat what another page has.
  const isReference = !doubt && set.isDeclared && like.length * 3 <= listed.size;
  return gaps.filter(({ member, elsewhere, match }) => {
    if (!elsewhere || (isReference && isSetting(member) && !hasSiblings(elsewhere, match, facts))) return true;
    facts.drop({
      rule: "undocumented-name",
      page: match.page.path,
      name: member.name,
      reason: `is mentioned on ${elsewhere.path}`,
    });
    return false;
  });
}

function hasSiblings(page: DocsPage, { entries }: Match, { mentioned }: Facts): boolean {
  return [...entries.keys()].filter(({ name }) => mentioned.pagesWith(name, page).includes(page)).length >= 2;
}

/** Beside the sibling that the code has nearest, in the longest list that has it. A sample is the last resort. */
function placeOf(member: Member, matches: Match[]): Pick<Gap, "match" | "beside"> {
  const proper = matches.filter(({ list }) => list.form === "entries");
  const { members } = (matches[0] as Match).set;
  const position = members.indexOf(member) - 0.25;
  const places = (proper.length > 0 ? proper : matches)
    .toSorted((a, b) => b.entries.size - a.entries.size)
    .flatMap((match) =>
      [...match.entries].map(([sibling, beside]) => ({
        match,
        beside,
        distance: Math.abs(position - members.indexOf(sibling)),
      })),
    );
  const { match, beside } = places.reduce((a, b) => (b.distance < a.distance ? b : a));
  return { match, beside };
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
  const subject = squash(kind === "option" || kind === "type" ? owner.replace(CARRIER, "") : owner);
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
