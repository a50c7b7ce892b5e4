import { sum } from "../common/collections.js";
import type { Placed } from "./packer.js";
import type { Profile } from "./profile.js";
import type { Topic } from "./topic.js";

/** The closeness at which a unit bears on a page. What is discovered or second-hand must be closer. */
const CLOSE = 0.75;
const CLOSE_IF_INDIRECT = 1.25;
/** About what one bundle holds. Units that score nearly as well as the last of these are watched too. */
const WATCHED = 150;
const NEAR_TIE = 0.25;

export interface Entry extends Placed {
  profile: Profile;
  /** Among the units of the page's files. */
  position: number;
}

export interface Ranked {
  /** The entries that bear on the topic, best first. */
  relevant: Entry[];
  /** Those of them whose change is a change of the page. */
  watched: Set<Entry>;
}

interface Scored {
  entry: Entry;
  score: number;
}

/**
 * A unit's own score depends on no other unit and on no layout. So the watched units change only when one of them is
 * edited, added or removed: no edit elsewhere moves a unit across the line.
 */
export function rank(pool: Entry[], topic: Topic): Ranked {
  const scored: Scored[] = [];
  for (const entry of pool) {
    const near = closeness(entry.profile, topic);
    if (isRelevant(entry, near, topic)) scored.push({ entry, score: near + worth(entry, topic) });
  }
  scored.sort(bestFirst);
  const least = (scored[WATCHED - 1]?.score ?? Number.NEGATIVE_INFINITY) - NEAR_TIE;
  // A definition of what the page discusses may add little, but a change to it can make the page wrong.
  const isDiscussed = ({ profile, discovered }: Entry): boolean =>
    !discovered && profile.publicNames.some((name) => topic.discussed.has(name));
  const watched = new Set(
    scored.filter(({ entry, score }) => score >= least || isDiscussed(entry)).map(({ entry }) => entry),
  );
  return { relevant: diversify(scored, topic), watched };
}

/** Reorders: a unit gains for quoting a value, and for words that neither the page nor a better unit has. */
function diversify(scored: Scored[], topic: Topic): Entry[] {
  for (const one of scored) if (one.entry.profile.hasLiteral) one.score += 0.5;
  const uses = new Map<string, number>();
  for (const one of scored.sort(bestFirst)) {
    const { words } = one.entry.profile;
    for (const word of words) {
      const times = uses.get(word) ?? (topic.weights.has(word) ? 2 : 0);
      uses.set(word, times + 1);
      one.score += 2 / (1 + times) / (words.length + 3);
    }
  }
  return scored.sort(bestFirst).map(({ entry }) => entry);
}

function bestFirst(a: Scored, b: Scored): number {
  return b.score - a.score;
}

function isRelevant({ profile, discovered }: Entry, near: number, topic: Topic): boolean {
  const { scope, names, publicNames, isSecondHand } = profile;
  if (near >= (discovered || isSecondHand ? CLOSE_IF_INDIRECT : CLOSE)) return true;
  if (isSecondHand) return false;
  if (discovered) return [scope, ...publicNames].some((name) => topic.discussed.has(name));
  return (
    [scope, ...publicNames].some((name) => topic.names.has(name)) || names.some((name) => topic.discussed.has(name))
  );
}

/** How near a unit is to what the page is about. */
function closeness({ words, symbolWords, scope, scopeWords, fileWords }: Profile, topic: Topic): number {
  let [title, key, heading] = [0, 0, 0];
  for (const list of [words, symbolWords]) {
    for (const word of list) {
      if (topic.titleWords.has(word)) title++;
      if (topic.keyWords.has(word)) key++;
      if (topic.headingWords.has(word)) heading++;
    }
  }
  return (
    Math.min(1, key / 3) +
    sum(scopeWords, (word) => topic.weights.get(word) ?? 0) / (scopeWords.length + 0.5) +
    0.5 * (topic.names.get(scope) ?? 0) +
    0.5 * Math.min(1, title) +
    0.5 * Math.min(1, heading / 3) +
    0.5 * Number(fileWords.some((word) => topic.titleWords.has(word)))
  );
}

/** How likely a unit is, for its size, to state something that a reader needs and the page lacks. */
function worth({ unit, profile, discovered }: Entry, topic: Topic): number {
  return (
    0.5 * profile.prose +
    0.5 * Number(profile.publicNames.some((name) => !topic.mentioned.has(name))) +
    0.25 * Number(unit.kind === "guard" || unit.kind === "branch") -
    0.5 * Number(profile.words.every((word) => topic.weights.has(word))) -
    0.5 * Number(profile.isSecondHand) -
    Number(profile.isSample) -
    Number(discovered) -
    0.5 * Math.log(profile.size + 50)
  );
}
