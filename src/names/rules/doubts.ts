import { isChoice, isSetting, type Member } from "../../code/sets/index.js";
import { isNamed, isSpelledAlike } from "../best-set.js";
import type { Comparison } from "../input.js";
import { MIN_ENTRIES } from "../lists/index.js";
import type { Match } from "../match.js";
import { coreOf } from "../spelling.js";
import { type Age, ageOf } from "./age.js";
import { NEARLY_ALL } from "./likeness.js";

const NEIGHBOURS_A_SIDE = 3;
const APART = "stands apart from the listed members";
/** A list with this share of its set is meant as whole, so even what has long been missing from it is an oversight. */
const WHOLE = 0.8;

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
  const isDeclared = declaresChoices(matches[0] as Match);
  const doubtOf = ({ member, match }: Missing, among: Roll): string | undefined =>
    doubtAbout(matches, among) ?? doubtAboutPlace(member, match, among) ?? doubtAboutTwin(member, match);
  const ages = new Map<Member, Age>();
  for (const each of missing)
    if ((isDeclared && countIn(roll, "listed") >= MIN_ENTRIES) || !doubtOf(each, roll))
      ages.set(each.member, await ageOf(each.member, each.match, isDeclared, input));
  // However many settings have come since a list was written, it is judged by the set that it was written for.
  const then: Roll = new Map([...roll].filter(([member]) => !isDeclared || ages.get(member) !== "newer"));
  const isWhole = isDeclared && countIn(then, "listed") >= WHOLE * then.size;
  const each = missing.map((gap) => {
    const among: Roll = new Map([...roll].filter(([member]) => member === gap.member || then.has(member)));
    const isPassedOver = ages.get(gap.member) === "older" && !isWhole;
    return (
      doubtOf(gap, among) ?? (isPassedOver ? "was there when the list was written, and was passed over" : undefined)
    );
  });
  return { whole: doubtAbout(matches, roll), each };
}

/** Why the lists of a set may not be meant as whole. What they lack is then only a lead. */
function doubtAbout(matches: Match[], roll: Roll): string | undefined {
  const [{ set, entries }] = matches as [Match];
  const [listed, missing] = [countIn(roll, "listed"), countIn(roll, "missing")];
  const members = [...entries.keys()];
  if (!matches.some(isSpelledAlike)) return "is spelled one way in the code and another on the page";
  if (members.filter(({ hidden }) => hidden === "is not public").length * 2 > members.length)
    return "is in the program's own copy of a set";
  if (missing * 2 > roll.size) return "is in a set of which the page lists only a few";

  const forms = new Set(matches.map(({ list }) => list.form));
  if (forms.has("entries")) return undefined;
  // A class is configured where it is made, but a guide calls a function with only what it needs, and `create` may be anyone's.
  if (forms.has("call") && !/^[A-Z]/.test(set.owner)) return "is only missing from a call";
  if (!declaresSettings(matches[0] as Match) && !matches.some(isNamed)) return "is only missing from a sample";
  return missing > Math.max(2, listed / 2) || roll.size > 3 * listed
    ? "is in a set of which a sample has only a part"
    : undefined;
}

/** Code keeps like with like, so a list promises most where its entries stand close together. */
function doubtAboutPlace(member: Member, match: Match, roll: Roll): string | undefined {
  const members = [...roll.keys()];
  const at = members.indexOf(member);
  const around = members.slice(Math.max(0, at - NEIGHBOURS_A_SIDE), at + NEIGHBOURS_A_SIDE + 1);
  const neighbours: Roll = new Map([...roll].filter(([other]) => other !== member && around.includes(other)));
  const [listed, missing] = [countIn(neighbours, "listed"), countIn(neighbours, "missing")];
  if (!isChoice(member))
    // A class has helpers between its public methods.
    return listed * 2 >= neighbours.size && missing < NEIGHBOURS_A_SIDE ? undefined : APART;
  const isMostlyListed = roll.size <= 3 * countIn(roll, "listed");
  if (isMostlyListed && isNamed(match)) return undefined;
  return listed > 0 && missing <= (isMostlyListed ? NEIGHBOURS_A_SIDE : listed) ? undefined : APART;
}

function doubtAboutTwin({ name }: Member, match: Match): string | undefined {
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

function countIn(roll: Roll, standing: string): number {
  return [...roll.values()].filter((each) => each === standing).length;
}

function declaresChoices({ set, entries }: Match): boolean {
  return set.isDeclared && [...entries.keys()].some(isChoice);
}

export function declaresSettings({ set, entries }: Match): boolean {
  return set.isDeclared && [...entries.keys()].some(isSetting);
}
