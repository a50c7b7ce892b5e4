import { groupBy } from "../../common/collections.js";
import { lastPart, wordsOf } from "../spelling.js";
import { agree, type Value } from "../values.js";
import { defaultFinding, mayBeCredential, RULE } from "./default-finding.js";
import { type Claim, claimsOf, type Place } from "./default-places.js";
import type { Facts, Found } from "./rule.js";

/** A name of one word means the listed thing only in so much company. */
const ENOUGH_COMPANY = 3;
const LINES_OF_A_BLOCK = 50;

/** A place, and how many of the page's other defaults are given in the same way: as stated, and otherwise. */
interface Witness extends Place {
  right: number;
  wrong: number;
}

/** A page states a default, and the place in the code that is closest to its list has another literal. */
export async function wrongDefaults(facts: Facts): Promise<Found[]> {
  return [...groupBy(claimsOf(facts), ({ page }) => page).values()].flatMap((claims) => {
    const witnessesOf = witnessesAmong(claims);
    return claims.flatMap((claim) => compared(claim, witnessesOf(claim), facts) ?? []);
  });
}

function compared(claim: Claim, witnesses: Witness[], facts: Facts): Found | undefined {
  const { page, entry, owner, stated } = claim;
  const defaults = witnesses.filter((witness) => isDefault(witness, claim)).sort(byCloseness);
  const closest = defaults.find(({ actual }) => actual?.type === stated.type);
  if (!closest?.actual || !differs(closest, claim) || facts.isUnwanted(page, owner, entry.name)) return undefined;
  const disagreement = { entry, stated, actual: closest.actual, written: closest.value, file: closest.file };
  const reason = mayBeCredential(disagreement)
    ? "has a default that may be a credential"
    : reasonToTrust(claim, closest, defaults);
  if (!reason) return defaultFinding(disagreement, closest.line, page, owner);
  facts.drop({ rule: RULE, page: page.path, name: entry.name, reason });
  return undefined;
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
  const { standing, actual, isHome, company, right, wrong } = witness;
  if (standing === "zero") return isHome;
  // A zero often stands for a default that is computed later.
  const proofsNeeded = standing === "passed" || isZero(actual) ? 2 : standing === "plain" ? 1 : 0;
  if (proofsNeeded > 0 && (right < proofsNeeded || right <= 2 * wrong)) return false;
  if (isHome || right > 1) return isHome || company > 0 || isTelling(entry);
  // Other code that shares a name turns switches either way.
  const isSwitch = actual?.type === "boolean" || isZero(stated);
  return isTelling(entry) ? company > 0 || !isSwitch : company >= ENOUGH_COMPANY && !isSwitch;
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
function reasonToTrust({ stated, entry, places }: Claim, closest: Witness, defaults: Witness[]): string | undefined {
  const isSure = closest.isHome && closest.company >= 2 * ENOUGH_COMPANY;
  const isWeak = closest.standing !== "said" && closest.standing !== "declared";
  const rivals = places.filter((other) => !isSure || other.isHome || other.file === closest.file);
  // Somewhere or other, every switch is turned the other way.
  const gives = ({ agrees, standing }: Place): boolean =>
    agrees === true &&
    (stated.type !== "boolean" || standing === "said" || standing === "declared" || (isWeak && standing === "plain"));
  const isBetter = ({ agrees, right, wrong }: Witness): boolean =>
    agrees === true && right - wrong > Math.max(1, closest.right - 3 * closest.wrong);
  if (rivals.some(gives) || defaults.some(isBetter)) return "is given the stated value elsewhere in the code";

  const isOther = ({ actual, standing }: Place): boolean =>
    /said|declared/.test(standing) && actual !== undefined && agree(actual, closest.actual as Value) === false;
  if (!isSure && (isTelling(entry) ? defaults : places).some(isOther)) return "has several defaults in the code";
  const isUnset = closest.standing === "zero" || isZero(closest.actual);
  const isComputed = (other: Witness): boolean =>
    !other.actual && /[!.(]/.test(other.value) && (isUnset || closeness(other) > 2 * closeness(closest));
  return defaults.some(isComputed) ? "has a computed default" : undefined;
}

function isZero(value: Value | undefined): boolean {
  return value?.type === "number" && value.amount <= 0;
}
