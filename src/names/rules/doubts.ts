import { isSetting, type Member } from "../../code/sets/index.js";
import { isNamed, isSpelledAlike } from "../best-set.js";
import { type Comparison, ownLine } from "../input.js";
import { MIN_ENTRIES } from "../lists/index.js";
import { fileOf, type Match } from "../match.js";
import { coreOf, patternOf } from "../spelling.js";
import { NEARLY_ALL } from "./likeness.js";

const PUBLIC_OBJECT = /^exports$|default/i;
/** More settings than this are not left out by oversight. */
const MAX_OVERSIGHTS = 5;
const PASSED_OVER = "was there when the list was last extended, and was passed over";

/** A member that the docs never mention, and the list where it would go. */
interface Missing {
  member: Member;
  match: Match;
}

/** Why each of the `missing` is only a lead, if it is; and why the lists as a whole are in doubt, if they are. */
export async function doubtsAbout(
  missing: Missing[],
  matches: Match[],
  counts: Counts,
  input: Comparison,
): Promise<{ whole: string | undefined; each: (string | undefined)[] }> {
  const whole = doubtAbout(matches, counts);
  // History may clear a setting that is in doubt. It casts doubt on other members, and on settings that are many.
  const isSettings = declaresSettings(matches[0] as Match);
  const isAsked = whole ? isSettings && counts.listed >= MIN_ENTRIES : !isSettings || missing.length > MAX_OVERSIGHTS;
  const ages: Age[] = [];
  for (const { member, match } of isAsked ? missing : []) ages.push(await ageOf(member, match, input));
  const newer = ages.filter((age) => age === "newer").length;
  const earlier = doubtAbout(matches, {
    ...counts,
    unlisted: counts.unlisted - newer,
    missing: counts.missing - newer,
  });
  const byAge = (age: Age): string | undefined => (age === "newer" ? earlier : (whole ?? (age && PASSED_OVER)));
  return { whole, each: missing.map(({ member, match }, at) => byAge(ages[at]) ?? doubtAboutMember(member, match)) };
}

interface Counts {
  listed: number;
  /** The members like them that no list has. */
  unlisted: number;
  /** Those of the unlisted that the docs never mention. */
  missing: number;
}

/** Why the lists of a set may not be meant as whole. What they lack is then only a lead. */
function doubtAbout(matches: Match[], { listed, unlisted, missing }: Counts): string | undefined {
  const [{ set, entries }] = matches as [Match];
  const [members, isSettings] = [[...entries.keys()], declaresSettings(matches[0] as Match)];
  if (!matches.some(isSpelledAlike)) return "is spelled one way in the code and another on the page";
  if (!set.isDeclared && members.some(({ kind }) => kind === "field") && !PUBLIC_OBJECT.test(set.owner))
    return "is in an object that nothing declares";
  // A class is configured where it is made, but a guide calls a function with only what it needs, and `create` may be anyone's.
  const forms = new Set(matches.map(({ list }) => list.form));
  if (forms.has("call") && !forms.has("entries") && !/^[A-Z]/.test(set.owner)) return "is only missing from a call";
  const isSample = matches.every((match) => match.list.form === "sample" && !isNamed(match));
  if (!isSettings && isSample) return "is only missing from a sample";
  if (missing > listed || unlisted > 2 * listed) return "is in a set of which the page lists only a few";

  const isOptions =
    isSettings || members.some(({ kind }) => kind === "option") || /(Config\w*|Settings)$/.test(set.owner);
  if ((!isOptions || isSample) && missing > Math.max(2, listed / 2))
    return "is in a set of which the page lists only a part";
  return undefined;
}

/** Why one member may not belong in a list that is otherwise whole. */
function doubtAboutMember({ name }: Member, match: Match): string | undefined {
  if (isNamed(match)) return undefined;
  const { entries, twins } = match;
  const id = coreOf(name);
  const isWithout = (twin: Match): boolean =>
    !/default/i.test(twin.set.owner) &&
    twin.entries.size >= Math.max(entries.size, MIN_ENTRIES + 1, NEARLY_ALL * twin.set.members.length) &&
    !twin.set.members.some((other) => [other.name, ...(other.aliases ?? [])].some((each) => coreOf(each) === id));
  const twin = twins.find(isWithout);
  return twin && `is absent from ${twin.file.path}, which has just its listed siblings`;
}

/** Against the newest entry of a list. Undefined without history. */
type Age = "newer" | "older" | undefined;

async function ageOf(member: Member, match: Match, input: Comparison): Promise<Age> {
  const { page, entries } = match;
  const { tree, path } = fileOf(member, match);
  const time = await input.editedAt?.(
    page.path,
    [...entries.values()].map(({ line }) => ownLine(page, line)),
  );
  if (time === undefined || !tree.readAt) return undefined;
  const before = await tree.readAt(path, time);
  // The file may only have moved.
  return before === undefined || patternOf(member.name).test(before) ? "older" : "newer";
}

export function declaresSettings({ set, entries }: Match): boolean {
  return set.isDeclared && [...entries.keys()].some(isSetting);
}
