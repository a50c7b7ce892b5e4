import { type Assignment, assignmentsOf } from "../../code/sets/assignments.js";
import { valuesOfConstant } from "../../code/sets/constants.js";
import { groupBy } from "../../common/collections.js";
import { ownLine } from "../input.js";
import { lastPart, wordsOf } from "../spelling.js";
import { agree, readValue, type Value } from "../values.js";
import { defaultFinding, mayBeCredential, RULE } from "./default-finding.js";
import { type Claim, claimsOf, type Place } from "./default-places.js";
import type { Facts, Found } from "./rule.js";
import {
  byCloseness,
  closeness,
  isDefault,
  isStated,
  isSure,
  isTelling,
  isUnset,
  isZero,
  unanimousAmong,
  type Witness,
  witnessesAmong,
} from "./witness.js";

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
  const unanimous = unanimousAmong(witnesses, claim);
  const defaults = witnesses
    .filter((witness) => isDefault(witness, claim) || unanimous.includes(witness))
    .sort(byCloseness);
  const closest = defaults.find(({ actual }) => actual?.type === stated.type);
  if (!closest?.actual || !differs(closest, claim) || facts.isUnwanted(page, owner, entry.name)) return [];
  const disagreement = { entry, stated, actual: closest.actual, written: closest.value, file: closest.file };
  const reason = mayBeCredential(disagreement)
    ? "has a default that may be a credential"
    : reasonToTrust(claim, closest, witnesses, defaults);
  const doubt = reason ?? (await doubtAbout(claim, closest, facts));
  if (doubt) facts.drop({ rule: RULE, page: page.path, name: entry.name, reason: doubt });
  return reason ? [] : [{ ...defaultFinding(disagreement, closest.line, page, owner), ...(doubt && { isLead: true }) }];
}

/** Where the page's other defaults do not show that the two mean one thing, history must: the code once had the stated value. */
async function doubtAbout(claim: Claim, closest: Witness, { input }: Facts): Promise<string | undefined> {
  const { page, entry, stated } = claim;
  const isProven = closest.right >= (closest.isHome ? 2 : 4) && closest.wrong <= 1 && closest.standing !== "zero";
  if (isProven || (closest.isOwn && closest.standing === "declared" && isTelling(entry))) return undefined;
  const time = await input.editedAt?.(page.path, ownLine(page, entry.default?.line ?? entry.line));
  if (time === undefined) return undefined;
  const before = (await closest.file.tree.readAt?.(closest.file.path, time)) ?? "";
  const wasStated = ({ value }: Assignment): boolean => {
    const constant = /[A-Za-z]\w*(?=(\(\))?$)/.exec(value)?.[0];
    const then = readValue((constant && valuesOfConstant(constant, before)[0]) || value);
    return then !== undefined && agree(stated, then) === true;
  };
  const assignments = assignmentsOf(wordsOf(lastPart(entry.name)))(before);
  return assignments.some(wasStated) ? undefined : "did not have the stated value when the page was written either";
}

/** A variant such as `Mode::Fast` is spelled as users write it, if the page has that word. */
function differs({ actual, agrees }: Place, { stated, page }: Claim): boolean {
  // Code writes -1 for "not set" where a page writes 0.
  if (actual?.type !== "text" || !actual.isSymbol) return agrees === false && !(isZero(actual) && isZero(stated));
  const isOnPage = new RegExp(`[\`"']${wordsOf(actual.text).join("[-_]?")}[\`"']`, "i").test(page.text);
  return agree(stated, { ...actual, isSymbol: !isOnPage }) === false;
}

/** Why the page may be right although the `closest` of the code's `defaults` differs. */
function reasonToTrust({ stated }: Claim, closest: Witness, all: Witness[], defaults: Witness[]): string | undefined {
  const isRival = (other: Witness): boolean => 1.5 * closeness(other) >= closeness(closest);
  const gives = (other: Witness): boolean => {
    // As in `int(getenv("WAIT", 10))`.
    if (!other.actual && stated.type === "number" && isStated(other))
      return other.value.split(/[^\w.]+/).includes(String(stated.amount));
    if (!other.agrees) return false;
    if (stated.type !== "boolean") return !isSure(closest) || other.isHome || other.file === closest.file;
    // Somewhere or other, every switch is turned the other way.
    if (other.standing === "plain") return !isStated(closest) && isRival(other);
    return isStated(other) && (!closest.isHome || closest.standing === "zero" || isRival(other));
  };
  const isBetter = ({ agrees, standing, right, wrong }: Witness): boolean =>
    agrees === true && standing !== "zero" && right - wrong > Math.max(1, closest.right - 3 * closest.wrong);
  if (all.some(gives) || defaults.some(isBetter)) return "is given the stated value elsewhere in the code";

  const isOther = (other: Witness): boolean =>
    isStated(other) &&
    isRival(other) &&
    !!other.actual &&
    !isUnset(other) &&
    agree(other.actual, closest.actual as Value) === false;
  if (!isSure(closest) && all.some(isOther)) return "has several defaults in the code";
  const mayBeReplaced = isUnset(closest) || isZero(closest.actual);
  const isComputed = (other: Witness): boolean =>
    isStated(other) &&
    !other.actual &&
    /[!.(]/.test(other.value) &&
    (mayBeReplaced || closeness(other) > closeness(closest));
  const near = all.filter((other) => other.file === closest.file || defaults.includes(other));
  return near.some(isComputed) ? "has a computed default" : undefined;
}
