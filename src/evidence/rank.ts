import { sum } from "../common/collections.js";
import type { Lexicon, NameId, WordId } from "../common/terms.js";
import type { Entry } from "./pool.js";
import type { Profile } from "./profile.js";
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

/** The parts that a word or a name can play on a page, as bits. */
const WORD = { key: 1, title: 2, heading: 4 };
const NAME = { used: 1, discussed: 2, mentioned: 4 };

/** A topic in arrays by id, which is what makes ranking fast. */
interface Lookup {
  weights: Float32Array;
  wordParts: Uint8Array;
  nameParts: Uint8Array;
  nameWeights: Map<NameId, number>;
}

/**
 * A unit's own score depends on no other unit and on no layout. So the watched units change only when one of them is
 * edited, added or removed: no edit elsewhere moves a unit across the line.
 */
export function rank(entries: Entry[], topic: Topic, lexicon: Lexicon): Ranked {
  const page = lookupOf(topic, lexicon);
  const scored: Scored[] = [];
  const distant: Entry[] = [];
  for (const entry of entries) {
    if (entry.profile.isBare) continue;
    const near = closeness(entry.profile, page);
    if (isRelevant(entry, near, page)) scored.push({ entry, score: near + worth(entry, page) });
    else if (!entry.discovered) distant.push(entry);
  }
  const scores = new Float64Array(scored.map(({ score }) => score)).sort();
  const least = (scores.at(-WATCHED) ?? Number.NEGATIVE_INFINITY) - NEAR_TIE;
  // A definition of what the page discusses may add little, but a change to it can make the page wrong.
  const watched = scored
    .filter(
      ({ entry, score }) =>
        score >= least || (!entry.discovered && hasAny(page, NAME.discussed, entry.profile.publicNames)),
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
  const part = discovered ? NAME.discussed : NAME.used;
  return (
    plays(page, part, scope) || hasAny(page, part, publicNames) || (!discovered && hasAny(page, NAME.discussed, names))
  );
}

/** How near a unit is to what the page is about. */
function closeness({ words, symbolWords, scope, scopeWords, fileWords }: Profile, page: Lookup): number {
  const { wordParts } = page;
  let keyWords = 0;
  let headingWords = 0;
  let parts = 0;
  for (let index = 0; index < words.length + symbolWords.length; index++) {
    const word = index < words.length ? words[index] : symbolWords[index - words.length];
    const part = wordParts[word as WordId] as number;
    if (part === 0) continue;
    if (part & WORD.key) keyWords++;
    if (part & WORD.heading) headingWords++;
    parts |= part;
  }
  return (
    Math.min(1, keyWords / 3) +
    total(scopeWords, page.weights) / (scopeWords.length + 0.5) +
    0.5 * (plays(page, NAME.used, scope) ? (page.nameWeights.get(scope) as number) : 0) +
    (parts & WORD.title ? 0.5 : 0) +
    0.5 * Math.min(1, headingWords / 3) +
    (fileWords.some((word) => (wordParts[word] as number) & WORD.title) ? 0.5 : 0)
  );
}

/** How likely a unit is, for its size, to state something that a reader needs and the page lacks. */
function worth({ profile, discovered }: Entry, page: Lookup): number {
  return (
    0.5 * profile.prose +
    (profile.publicNames.every((name) => plays(page, NAME.mentioned, name)) ? 0 : 0.5) +
    (profile.isCondition ? 0.25 : 0) -
    (profile.words.every((word) => page.weights[word]) ? 0.5 : 0) -
    (profile.isSecondHand ? 0.5 : 0) -
    (profile.isSample ? 1 : 0) -
    (discovered ? 1 : 0) -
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
  // A difference would be a new object on the heap for each comparison.
  return a.score > b.score ? -1 : Number(a.score < b.score);
}

function plays({ nameParts }: Lookup, part: number, name: NameId): boolean {
  return ((nameParts[name] as number) & part) !== 0;
}

function hasAny(page: Lookup, part: number, names: NameId[]): boolean {
  for (const name of names) if (plays(page, part, name)) return true;
  return false;
}

function total(terms: WordId[], amounts: Float32Array): number {
  let result = 0;
  for (let index = 0; index < terms.length; index++) result += amounts[terms[index] as WordId] as number;
  return result;
}

function lookupOf(topic: Topic, lexicon: Lexicon): Lookup {
  const weights = new Float32Array(lexicon.size);
  for (const [word, weight] of topic.weights) weights[lexicon.idOf(word)] = weight;
  const wordParts = new Uint8Array(lexicon.size);
  const nameParts = new Uint8Array(lexicon.nameCount);
  const mark = (parts: Uint8Array, terms: Iterable<string>, part: number): void => {
    for (const term of terms) {
      const id = parts === wordParts ? lexicon.idOf(term) : lexicon.nameIdOf(term);
      parts[id] = (parts[id] ?? 0) | part;
    }
  };
  mark(wordParts, topic.keyWords, WORD.key);
  mark(wordParts, topic.titleWords, WORD.title);
  mark(wordParts, topic.headingWords, WORD.heading);
  mark(nameParts, topic.names.keys(), NAME.used);
  mark(nameParts, topic.discussed, NAME.discussed);
  mark(nameParts, topic.mentioned, NAME.mentioned);
  const nameWeights = new Map(Array.from(topic.names, ([name, weight]) => [lexicon.nameIdOf(name), weight]));
  return { weights, wordParts, nameParts, nameWeights };
}
