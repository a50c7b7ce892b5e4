import { isData } from "../../code/sets/index.js";
import { groupBy } from "../../common/collections.js";
import { lastPart, wordsOf } from "../spelling.js";
import { agree, type Value } from "../values.js";
import type { Claim, Place } from "./default-places.js";

/** A name of one word means the listed thing only in so much company. */
const ENOUGH_COMPANY = 3;
const CROWD = 15;
const OF_SETTINGS = /(default|config|setting|option)\w*\.\w+$/i;
const SAMPLE_CONFIG = /(example|sample)[\w.-]*$/i;
const OF_DEFAULTS = /default|values|schema|reference|application|action/i;
const NULLABLE = /\.([cm]?[jt]sx?|py|rb|php)$/;
const MAX_MISTAKES = 4;
const LINES_OF_A_BLOCK = 50;

/** A place, and how many of the page's other defaults are given in the same way: as stated, and otherwise. */
export interface Witness extends Place {
  right: number;
  wrong: number;
}

export function witnessesAmong(claims: Claim[]): (claim: Claim) => Witness[] {
  const wayOf = ({ file, way, standing }: Place): string => `${file.tree.name} ${file.path} ${way ?? standing}`;
  const byWay = groupBy(
    claims.flatMap(({ entry, places }) => places.map((place) => ({ ...place, name: entry.name }))),
    wayOf,
  );
  return ({ entry, places }) =>
    places.map((place) => {
      const like = (byWay.get(wayOf(place)) ?? []).filter(
        ({ name, line }) => name !== entry.name && (place.way || Math.abs(line - place.line) < LINES_OF_A_BLOCK),
      );
      const namesThat = (agree: boolean): string[] =>
        like.flatMap(({ name, agrees }) => (agrees === agree ? name : []));
      const right = new Set(namesThat(true));
      return { ...place, right: right.size, wrong: new Set(namesThat(false).filter((name) => !right.has(name))).size };
    });
}

/** The less the code calls a value a default, the more its company and its like must show that it is one. */
export function isDefault(witness: Witness, { entry, stated }: Claim): boolean {
  const { standing, actual, file, isHome, company, right, wrong } = witness;
  // So many mistakes on one page are a misreading.
  if (!isStated(witness) && wrong > MAX_MISTAKES && 3 * wrong > right) return false;
  if (isOneSetup(witness)) return false;
  if (standing === "zero") return isHome;
  const proofsNeeded = standing === "passed" || isUnset(witness) ? 2 : Number(standing === "plain");
  if (proofsNeeded > 0 && (right < proofsNeeded || right <= wrong)) return false;
  if (isHome || right > (company > 1 ? 1 : 2 * ENOUGH_COMPANY)) return true;
  if (!isTelling(entry))
    return company >= ENOUGH_COMPANY && (actual?.type !== "boolean" || OF_SETTINGS.test(file.path) || company > CROWD);
  // Other code that shares a name turns switches either way.
  const isCommon = actual?.type === "boolean" || isZero(actual) || isZero(stated);
  return !isCommon || right > 0 || (company > 0 && wrong === 0) || OF_SETTINGS.test(file.path);
}

/** Where the code gives a telling name one value throughout, and never the stated one, there is nothing to choose between. */
export function unanimousAmong(witnesses: Witness[], { entry, stated }: Claim): Witness[] {
  const standing = witnesses.filter((witness) => witness.standing !== "passed" && witness.standing !== "zero");
  const given = standing.filter(
    (witness) => witness.actual?.type === stated.type && !witness.way && !isOneSetup(witness),
  );
  const isAlike = ({ actual }: Witness): boolean => agree(actual as Value, given[0]?.actual as Value) === true;
  if (standing.some(({ agrees }) => agrees) || !given.every(isAlike)) return [];
  // Two words may meet by chance, away from the list's other entries.
  const words = wordsOf(lastPart(entry.name)).length;
  return given.filter((witness) => isStated(witness) && words > (witness.company > 0 || witness.isHome ? 1 : 2));
}

/** A config file shows how somebody set things up, unless its name says that it holds the defaults. */
function isOneSetup({ file: { path }, isOwn }: Place): boolean {
  return SAMPLE_CONFIG.test(path) || (isData(path) && !isOwn && !OF_DEFAULTS.test(path));
}

/** Where a number cannot be null, a zero often stands for a default that is computed later. */
export function isUnset({ standing, actual, file }: Place): boolean {
  return standing === "zero" || (isZero(actual) && !NULLABLE.test(file.path));
}

export function isTelling({ name }: Claim["entry"]): boolean {
  return wordsOf(lastPart(name)).length > 1;
}

export function closeness({ isHome, company, right }: Witness): number {
  return company + right + (isHome ? 2 * ENOUGH_COMPANY : 0);
}

export function byCloseness(a: Witness, b: Witness): number {
  return Number(a.standing === "zero") - Number(b.standing === "zero") || closeness(b) - closeness(a);
}

export function isStated({ standing }: Place): boolean {
  return standing === "said" || standing === "declared";
}

export function isZero(value: Value | undefined): boolean {
  return value?.type === "number" && value.amount <= 0;
}

/** It stands at home, among the list's other entries, so the same name elsewhere is another thing. */
export function isSure({ isHome, company }: Place): boolean {
  return isHome && company >= 2 * ENOUGH_COMPANY;
}
