import { groupBy } from "../../common/collections.js";
import { ownLine } from "../input.js";
import { lastPart, wordsOf } from "../spelling.js";
import { agree, type Value } from "../values.js";
import { defaultFinding, mayBeCredential, RULE } from "./default-finding.js";
import { type Claim, claimsOf, type Place } from "./default-places.js";
import type { Facts, Found } from "./rule.js";

/** A name of one word means the listed thing only in so much company. */
const ENOUGH_COMPANY = 3;
const OF_SETTINGS = /(default|config|setting|option)\w*\.\w+$/i;
const NULLABLE = /\.([cm]?[jt]sx?|py|rb|php)$/;
const MAX_MISTAKES = 4;
const LINES_OF_A_BLOCK = 50;

/** A place, and how many of the page's other defaults are given in the same way: as stated, and otherwise. */
interface Witness extends Place {
  right: number;
  wrong: number;
}

/** A page states a default, and the place in the code that is closest to its list has another literal. */
export async function wrongDefaults(facts: Facts): Promise<Found[]> {
  const found: Found[] = [];
  for (const claims of groupBy(claimsOf(facts), ({ page }) => page).values()) {
    const witnessesOf = witnessesAmong(claims);
    for (const claim of claims) found.push(...(await compared(claim, witnessesOf(claim), facts)));
  }
  return found;
}

async function compared(claim: Claim, witnesses: Witness[], facts: Facts): Promise<Found[]> {
  const { page, entry, owner, stated } = claim;
  const defaults = witnesses.filter((witness) => isDefault(witness, claim)).sort(byCloseness);
  const closest = defaults.find(({ actual }) => actual?.type === stated.type);
  if (!closest?.actual || !differs(closest, claim) || facts.isUnwanted(page, owner, entry.name)) return [];
  const disagreement = { entry, stated, actual: closest.actual, written: closest.value, file: closest.file };
  const reason = mayBeCredential(disagreement)
    ? "has a default that may be a credential"
    : reasonToTrust(claim, closest, witnesses, defaults);
  const doubt = reason ?? (await doubtAbout(claim, closest, defaults, facts));
  if (doubt) facts.drop({ rule: RULE, page: page.path, name: entry.name, reason: doubt });
  return reason ? [] : [{ ...defaultFinding(disagreement, closest.line, page, owner), ...(doubt && { isLead: true }) }];
}

/** A page's author who had the same code before them may know more than it shows, unless it has the page's other defaults. */
async function doubtAbout(
  claim: Claim,
  closest: Witness,
  defaults: Witness[],
  { input }: Facts,
): Promise<string | undefined> {
  const { page, entry } = claim;
  const isProven = closest.right >= (closest.isHome ? 2 : 4) && closest.wrong <= 1 && closest.standing !== "zero";
  if (isProven || (closest.isOwn && closest.standing === "declared" && isTelling(entry))) return undefined;
  const time = await input.editedAt?.(page.path, ownLine(page, entry.default?.line ?? entry.line));
  if (time === undefined) return undefined;
  for (const { file, line } of defaults.filter(({ actual }) => actual && agree(actual, closest.actual as Value))) {
    const before = await file.tree.readAt?.(file.path, time);
    if (before?.includes(file.text.split("\n")[line - 1]?.trim() ?? "") === false) return undefined;
  }
  return "had the same value in the code when the page stated its default";
}

function witnessesAmong(claims: Claim[]): (claim: Claim) => Witness[] {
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

function isDefault(witness: Witness, { entry, stated }: Claim): boolean {
  const { standing, actual, file, isHome, company, right, wrong } = witness;
  // So many mistakes on one page are a misreading.
  if (wrong > MAX_MISTAKES && 3 * wrong > right) return false;
  if (standing === "zero") return isHome;
  const proofsNeeded = standing === "passed" || isUnset(witness) ? 2 : Number(standing === "plain");
  if (proofsNeeded > 0 && (right < proofsNeeded || right <= wrong)) return false;
  if (isHome || (right > 1 && company > 1)) return true;
  if (!isTelling(entry)) return company >= ENOUGH_COMPANY;
  // Other code that shares a name turns switches either way.
  const isCommon = actual?.type === "boolean" || isZero(actual) || isZero(stated);
  return !isCommon || company + right > 0 || OF_SETTINGS.test(file.path);
}

/** Where a number cannot be null, a zero often stands for a default that is computed later. */
function isUnset({ standing, actual, file }: Place): boolean {
  return standing === "zero" || (isZero(actual) && !NULLABLE.test(file.path));
}

function isTelling({ name }: Claim["entry"]): boolean {
  return wordsOf(lastPart(name)).length > 1;
}

function closeness({ isHome, company, right }: Witness): number {
  return company + right + (isHome ? 2 * ENOUGH_COMPANY : 0);
}

function byCloseness(a: Witness, b: Witness): number {
  return Number(a.standing === "zero") - Number(b.standing === "zero") || closeness(b) - closeness(a);
}

/** A variant such as `Mode::Fast` is spelled as users write it, if the page has that word. */
function differs({ actual, agrees }: Place, { stated, page }: Claim): boolean {
  if (actual?.type !== "text" || !actual.isSymbol) return agrees === false;
  const isOnPage = new RegExp(`[\`"']${wordsOf(actual.text).join("[-_]?")}[\`"']`, "i").test(page.text);
  return agree(stated, { ...actual, isSymbol: !isOnPage }) === false;
}

/** Why the page may be right although the `closest` of the code's `defaults` differs. */
function reasonToTrust({ stated }: Claim, closest: Witness, all: Witness[], defaults: Witness[]): string | undefined {
  const isSure = closest.isHome && closest.company >= 2 * ENOUGH_COMPANY;
  const isRival = (other: Witness): boolean => 1.5 * closeness(other) >= closeness(closest);
  const gives = (other: Witness): boolean => {
    if (!other.agrees) return false;
    if (stated.type !== "boolean") return !isSure || other.isHome || other.file === closest.file;
    // Somewhere or other, every switch is turned the other way.
    if (other.standing === "plain") return !isStated(closest) && isRival(other);
    return isStated(other) && (!closest.isHome || closest.standing === "zero" || isRival(other));
  };
  const isBetter = ({ agrees, standing, right, wrong }: Witness): boolean =>
    agrees === true && standing !== "zero" && right - wrong > Math.max(1, closest.right - 3 * closest.wrong);
  if (all.some(gives) || defaults.some(isBetter)) return "is given the stated value elsewhere in the code";

  const isOther = (other: Witness): boolean =>
    isStated(other) && isRival(other) && !!other.actual && agree(other.actual, closest.actual as Value) === false;
  if (!isSure && all.some(isOther)) return "has several defaults in the code";
  const isComputed = (other: Witness): boolean =>
    !other.actual && /[!.(]/.test(other.value) && (isUnset(closest) || closeness(other) > closeness(closest));
  return defaults.some(isComputed) ? "has a computed default" : undefined;
}

function isStated({ standing }: Place): boolean {
  return standing === "said" || standing === "declared";
}

function isZero(value: Value | undefined): boolean {
  return value?.type === "number" && value.amount <= 0;
}
