import { isChoice, isSetting, type Member } from "../../code/sets/index.js";
import { isAbout, isNamed, isSpelledAlike } from "../best-set.js";
import type { Comparison } from "../input.js";
import { MIN_ENTRIES } from "../lists/index.js";
import type { Match } from "../match.js";
import { carriesOptions, coreOf } from "../spelling.js";
import { type Age, ageOf, doubtAboutAge } from "./age.js";
import { NEARLY_ALL } from "./likeness.js";

const NEIGHBOURS_A_SIDE = 3;
/** No list falls this many times behind its set. */
const MAX_GROWTH = 10;
/** A page with this share of a set is its reference. */
const REFERENCE = 2 / 3;
const ONLY_A_FEW = "is in a set of which the page lists only a few";
const OF_SETTINGS = /conf|cfg|setting|opt|default|propert|param|schema|values|action|args|env/i;

/** A member that the docs never mention, and the list where it would go. */
interface Missing {
  member: Member;
  match: Match;
}

/** The members of a set that are like its listed ones, in the code's order, and what the docs do with each. */
export type Roll = Map<Member, "listed" | "mentioned" | "missing">;

/** Why each of the `missing` is only a lead, if it is; and why the lists as a whole are in doubt, if they are. */
export async function doubtsAbout(
  missing: Missing[],
  matches: Match[],
  roll: Roll,
  input: Comparison,
): Promise<{ whole: string | undefined; each: (string | undefined)[] }> {
  const whole = doubtAbout(matches, roll);
  const listed = countIn(roll, "listed");
  if (missing.length > MAX_GROWTH * listed) return { whole, each: missing.map(() => whole ?? ONLY_A_FEW) };
  const isDeclared = matches.some(declaresChoices);
  const doubtOf = ({ member, match }: Missing, among: Roll): string | undefined =>
    doubtAbout(matches, among) ?? doubtAboutPlace(member, among) ?? doubtAboutTwin(member, match);
  const ages = new Map<Member, Age>();
  for (const each of missing)
    if ((isDeclared && listed >= MIN_ENTRIES) || !doubtOf(each, roll))
      ages.set(each.member, await ageOf(each.member, each.match, input));
  // However many settings have come since a list was written, it is judged by the set that it was written for.
  const rollFor = (gap: Missing): Roll =>
    new Map([...roll].filter(([member]) => !isDeclared || member === gap.member || ages.get(member) !== "newer"));
  const newer = [...ages.values()].filter((age) => age === "newer").length;
  const each = missing.map((gap) => {
    const age = ages.get(gap.member);
    const onPage = matches.filter(({ page }) => page === gap.match.page);
    const doubt = doubtOf(gap, rollFor(gap)) ?? (age === "newer" ? doubtAboutGrowth(newer, onPage, roll) : undefined);
    return doubt ?? doubtAboutAge(gap.member, gap.match, age, isDeclared);
  });
  return { whole, each: await Promise.all(each) };
}

/** Why a page's lists may not promise the `newer` members that their set has gained. */
function doubtAboutGrowth(newer: number, onPage: Match[], roll: Roll): string | undefined {
  // A page on one topic has a slice of a large set, and nothing says that a new member is of that topic.
  const listed = new Set(onPage.flatMap(({ entries }) => [...entries.keys()]));
  if (listed.size < REFERENCE * (roll.size - newer)) return "is new in a set that the page only ever had a part of";
  // A list that seems far behind is as often that of another set.
  const isSure = newer < MIN_ENTRIES || onPage.some((match) => isNamed(match) || isAbout(match.page, match.file));
  return isSure ? undefined : "is one of many new ones, in a set that the page does not name";
}

/** Why the lists of a set may not be meant as whole. What they lack is then only a lead. */
function doubtAbout(matches: Match[], roll: Roll): string | undefined {
  const [{ set, file }] = matches as [Match];
  const [listed, missing] = [countIn(roll, "listed"), countIn(roll, "missing")];
  const members = matches.flatMap(({ entries }) => [...entries.keys()]);
  if (!matches.some(isSpelledAlike)) return "is spelled one way in the code and another on the page";
  if (members.filter(({ hidden }) => hidden === "is not public").length * 2 > members.length)
    return "is in the program's own copy of a set";
  if (missing * 2 > roll.size) return ONLY_A_FEW;

  const forms = new Set(matches.map(({ list }) => list.form));
  if (forms.has("entries")) return undefined;
  // A class is configured where it is made, but a guide calls a function with only what it needs, and `create` may be anyone's.
  if (forms.has("call") && !/^[A-Z]/.test(set.owner)) return "is only missing from a call";
  if (!matches.some(declaresSettings) && !matches.some(isNamed)) return "is only missing from a sample";
  // A sample of what a program prints leaves out what is empty or of no interest.
  const isOfSettings = forms.has("call") || matches.some(isNamed) || OF_SETTINGS.test(`${set.owner} ${file.path}`);
  if (!isOfSettings) return "is only missing from a sample of data";
  return missing > Math.max(2, listed / 2) || roll.size > 3 * listed
    ? "is in a set of which a sample has only a part"
    : undefined;
}

/** Code keeps like with like, so a list of a part of a set promises only what stands among its entries. */
function doubtAboutPlace(member: Member, roll: Roll): string | undefined {
  // Settings are all for users, while a class has helpers between its public methods.
  if (isChoice(member) && countIn(roll, "listed") * 2 >= roll.size) return undefined;
  const members = [...roll.keys()];
  const at = members.indexOf(member);
  const around = members.slice(Math.max(0, at - NEIGHBOURS_A_SIDE), at + NEIGHBOURS_A_SIDE + 1);
  const neighbours: Roll = new Map([...roll].filter(([other]) => other !== member && around.includes(other)));
  const [listed, missing] = [countIn(neighbours, "listed"), countIn(neighbours, "missing")];
  const isAmongListed = isChoice(member)
    ? listed >= Math.max(1, missing)
    : listed * 2 >= neighbours.size && missing < NEIGHBOURS_A_SIDE;
  return isAmongListed ? undefined : "stands apart from the listed members";
}

function doubtAboutTwin({ name, kind }: Member, match: Match): string | undefined {
  if (isNamed(match)) return undefined;
  const { entries, twins } = match;
  const id = coreOf(name);
  const isWithout = (twin: Match): boolean =>
    !/default/i.test(twin.set.owner) &&
    (kind !== "flag" || twin.set.members[0]?.kind === kind) &&
    twin.entries.size >= Math.max(entries.size, MIN_ENTRIES + 1, NEARLY_ALL * twin.set.members.length) &&
    !twin.set.members.some((other) => [other.name, ...(other.aliases ?? [])].some((each) => coreOf(each) === id));
  const twin = twins.find(isWithout);
  return twin && `is absent from ${twin.file.path}, which has just its listed siblings`;
}

function countIn(roll: Roll, standing: string): number {
  return [...roll.values()].filter((each) => each === standing).length;
}

/** A parameter is as often the program's own business, unless the code explains it. A call passes only what it needs. */
function declaresChoices({ list, set, entries }: Match): boolean {
  const isExplained = ({ kind, traits }: Member): boolean =>
    kind !== "option" || carriesOptions(set.owner) || !traits || traits.includes("commented");
  const isPromise = set.isDeclared && list.form !== "call";
  return isPromise && [...entries.keys()].some((member) => isChoice(member) && isExplained(member));
}

export function declaresSettings({ set, entries }: Match): boolean {
  return set.isDeclared && [...entries.keys()].some(isSetting);
}
