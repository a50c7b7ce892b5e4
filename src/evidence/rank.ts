import { sum } from "../common/collections.js";
import type { Entry } from "./pool.js";
import type { Profile } from "./profile.js";
import type { Lexicon, WordId } from "./terms.js";
import type { Topic } from "./topic.js";

/** The closeness at which a unit bears on a page. What is discovered or second-hand must be closer. */
const CLOSE = 0.75;
const CLOSE_IF_INDIRECT = 1.25;
/** About what one bundle holds. Units that score nearly as well as the last of these are watched too. */
const WATCHED = 150;
const NEAR_TIE = 0.25;
/**
 * Up to how many public units a mapping is small: about a quarter and a half of a bundle. The limits differ so that
 * crossing one costs no call: at the first no unit is new, and at the second the fingerprint stays.
 */
const SURFACE_WATCHED = 60;
const SURFACE_SHOWN = 120;
/** A page that nothing bears on is still reviewed, with this many of its mapped units. */
const LAST_RESORT = 20;

interface Ranked {
  /** The entries that bear on the topic, best first. */
  relevant: Entry[];
  /** Those of them whose change is a change of the page. */
  watched: Entry[];
}

interface Scored {
  entry: Entry;
  score: number;
}

type WordTable = "weights" | "titleWords" | "keyWords" | "headingWords";

/** A topic with its words in arrays by id, which is what makes ranking fast. */
type Lookup = Omit<Topic, WordTable> & Record<WordTable, Float32Array>;

/**
 * A unit's own score depends on no other unit and on no layout. So the watched units change only when one of them is
 * edited, added or removed: no edit elsewhere moves a unit across the line.
 */
export function rank(entries: Entry[], topic: Topic, lexicon: Lexicon): Ranked {
  const page = lookupOf(topic, lexicon);
  const scored: Scored[] = [];
  const distant: Entry[] = [];
  for (const entry of entries) {
    // A bare heading, such as `module Upload`, states nothing.
    if (entry.unit.kind === "type" && /^\w+\s+\w+[\s:{]*$/.test(entry.unit.text)) continue;
    const near = closeness(entry.profile, page);
    if (isRelevant(entry, near, page)) scored.push({ entry, score: near + worth(entry, page) });
    else if (!entry.discovered) distant.push(entry);
  }
  const scores = Float64Array.from(scored.map(({ score }) => score)).sort();
  const least = (scores.at(-WATCHED) ?? Number.NEGATIVE_INFINITY) - NEAR_TIE;
  // A definition of what the page discusses may add little, but a change to it can make the page wrong.
  const watched = scored
    .filter(
      ({ entry, score }) => score >= least || (!entry.discovered && hasAny(page.discussed, entry.profile.publicNames)),
    )
    .map(({ entry }) => entry);

  // Who maps little code to a page means all that it offers, whatever its words.
  const surfaceSize = sum(entries, ({ profile, discovered }) => Number(profile.isSurface && !discovered));
  const offered = surfaceSize <= SURFACE_SHOWN ? distant.filter(({ profile }) => profile.isSurface) : [];
  if (surfaceSize <= SURFACE_WATCHED) watched.push(...offered.filter(({ isOwn }) => isOwn));
  const score = (entry: Entry): Scored => ({ entry, score: closeness(entry.profile, page) + worth(entry, page) });
  scored.push(...offered.map(score));
  if (scored.length === 0) scored.push(...distant.map(score).sort(bestFirst).slice(0, LAST_RESORT));
  return { relevant: diversify(scored, page), watched };
}

function isRelevant({ profile, discovered }: Entry, near: number, page: Lookup): boolean {
  const { scope, names, publicNames, isSecondHand } = profile;
  if (near >= (discovered || isSecondHand ? CLOSE_IF_INDIRECT : CLOSE)) return true;
  if (isSecondHand) return false;
  const named = discovered ? page.discussed : page.names;
  return named.has(scope) || hasAny(named, publicNames) || (!discovered && hasAny(page.discussed, names));
}

/** How near a unit is to what the page is about. */
function closeness({ words, symbolWords, scope, scopeWords, fileWords }: Profile, page: Lookup): number {
  return (
    Math.min(1, (total(words, page.keyWords) + total(symbolWords, page.keyWords)) / 3) +
    total(scopeWords, page.weights) / (scopeWords.length + 0.5) +
    0.5 * (page.names.get(scope) ?? 0) +
    0.5 * Math.min(1, total(words, page.titleWords) + total(symbolWords, page.titleWords)) +
    0.5 * Math.min(1, (total(words, page.headingWords) + total(symbolWords, page.headingWords)) / 3) +
    0.5 * Math.min(1, total(fileWords, page.titleWords))
  );
}

/** How likely a unit is, for its size, to state something that a reader needs and the page lacks. */
function worth({ unit, profile, discovered }: Entry, page: Lookup): number {
  return (
    0.5 * profile.prose +
    0.5 * Number(profile.publicNames.some((name) => !page.mentioned.has(name))) +
    0.25 * Number(unit.kind === "guard" || unit.kind === "branch") -
    0.5 * Number(profile.words.every((word) => page.weights[word])) -
    0.5 * Number(profile.isSecondHand) -
    Number(profile.isSample) -
    Number(discovered) -
    0.5 * Math.log(profile.size + 50)
  );
}

/** Orders: a unit gains for quoting a value, and for words that neither the page nor a better unit has. */
function diversify(scored: Scored[], page: Lookup): Entry[] {
  for (const one of scored) if (one.entry.profile.hasLiteral) one.score += 0.5;
  const uses = new Int32Array(page.weights.length);
  for (const one of scored.sort(bestFirst)) {
    const { words } = one.entry.profile;
    let unsaid = 0;
    for (const word of words) {
      const times = uses[word] ?? 0;
      uses[word] = times + 1;
      unsaid += 1 / (times + (page.weights[word] ? 3 : 1));
    }
    one.score += (2 * unsaid) / (words.length + 3);
  }
  return scored.sort(bestFirst).map(({ entry }) => entry);
}

function bestFirst(a: Scored, b: Scored): number {
  return b.score - a.score;
}

function hasAny(known: { has(name: string): boolean }, names: string[]): boolean {
  return names.some((name) => known.has(name));
}

function total(terms: WordId[], amounts: Float32Array): number {
  let result = 0;
  for (let index = 0; index < terms.length; index++) result += amounts[terms[index] as WordId] as number;
  return result;
}

function lookupOf(topic: Topic, lexicon: Lexicon): Lookup {
  const { size } = lexicon;
  const table = (terms: Set<string> | Map<string, number>): Float32Array => {
    const amounts = new Float32Array(size);
    for (const [term, weight] of terms.entries()) amounts[lexicon.idOf(term)] = typeof weight === "number" ? weight : 1;
    return amounts;
  };
  return {
    ...topic,
    weights: table(topic.weights),
    titleWords: table(topic.titleWords),
    keyWords: table(topic.keyWords),
    headingWords: table(topic.headingWords),
  };
}
