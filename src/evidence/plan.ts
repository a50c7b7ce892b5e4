import { groupBy, sum } from "../common/collections.js";
import { digest } from "../common/hash.js";
import type { Coverage } from "../workspace/runs.js";
import { type Bundle, type Candidate, framesOf } from "./bundle.js";
import { contentDigest } from "./layout.js";
import { type PageMemory, pack, unpack } from "./memory.js";
import { Packer } from "./packer.js";
import type { Placed } from "./pool.js";
import { sectionsOf } from "./sections.js";
import type { Lexicon } from "./terms.js";
import { nearestText } from "./topic.js";

/** Candidates may take this share of the room for evidence; those left over wait for the next visit. */
const CANDIDATE_SHARE = 0.25;
/** How many units that do not fit end the search for a smaller one that does. */
const MAX_MISFITS = 20;
/** An edited page is shown with facts from among its best, and with the very best whatever the edit was. */
const TOUCHED_AMONG = 150;
const ALWAYS_TOUCHED = 10;

/** Units that say the same, best first. One of them stands for all. */
export type Fact = [Placed, ...Placed[]];

export interface Proposal {
  candidate: Candidate;
  proof: Placed[];
}

/** All that a page could be shown with. */
export interface Material {
  /** The whole page, with no evidence. */
  frame: Bundle;
  fingerprint: string;
  /** Best first. */
  facts: Fact[];
  /** The ids of the units that the fingerprint covers. */
  watched: Set<string>;
  proposals: Proposal[];
  budget: number;
  lexicon: Lexicon;
}

export interface PlanOptions {
  /** As many bundles as it takes to show every fact. */
  deep: boolean;
  /** Also show facts that are not new, but were never shown. */
  rotation: boolean;
}

export interface ReviewPlan {
  /** At least one, unless the page cannot be read. */
  bundles: Bundle[];
  /** False when there is nothing new or unseen: make no call. */
  needsReview: boolean;
  /** To store once reviewed, with the ids that were really shown added to `shown`. */
  memory: PageMemory;
  /** As if all bundles were reviewed. */
  coverage: Coverage;
}

/** What is waiting to be shown, each list best first. */
interface Queue {
  fresh: Placed[];
  proposals: Proposal[];
  rest: Placed[];
}

export function planReview(material: Material, memory: PageMemory | undefined, options: PlanOptions): ReviewPlan {
  const { frame, facts, watched, budget, lexicon } = material;
  const known = unpack(memory?.known);
  const shown = new Set(memory?.shown);
  const judged = unpack(memory?.judged);
  const relevant: string[] = [];
  for (const fact of facts) for (const { id } of fact) relevant.push(id);
  const added = new Set(memory && relevant.filter((id) => !known.has(id) && !shown.has(id)));
  const isNew = (id: string): boolean => added.has(id);
  const has = (fact: Fact, test: (id: string) => boolean): boolean => fact.some(({ id }) => test(id));

  const sections = sectionsOf(frame.page.text);
  const isThorough = memory === undefined || options.deep || options.rotation;
  const isFresh = (id: string): boolean => isNew(id) && (isThorough || watched.has(id));
  const touched = memory ? touchedFacts(material, sections, memory) : new Set<Fact>();
  const isDue = (fact: Fact): boolean => touched.has(fact) || (isThorough && !has(fact, (id) => shown.has(id)));
  const queue: Queue = {
    fresh: facts.map((fact) => fact.find(({ id }) => isFresh(id))).filter((placed) => placed !== undefined),
    proposals: material.proposals.filter(({ candidate }) => !judged.has(candidateDigest(candidate))),
    rest: facts.filter((fact) => isDue(fact) && !has(fact, isFresh)).map(([best]) => best),
  };

  const frames = framesOf(frame, budget);
  const queues = frames.length === 1 ? [queue] : dealOut(queue, frames, lexicon);
  const bundles = frames.flatMap((part, index) =>
    fill(() => new Packer(part, budget, isNew), queues[index] as Queue, options.deep),
  );

  const fitted = new Set(bundles.flatMap(({ evidence }) => evidence.flatMap(({ units }) => units.map(({ id }) => id))));
  const isFitted = (id: string): boolean => fitted.has(id);
  const sent = new Set(bundles.flatMap(({ candidates }) => candidates.map(candidateDigest)));
  // What is new and found no room stays new, so that it leads the next visit.
  const waiting = facts.filter((fact) => has(fact, isNew) && !has(fact, (id) => isNew(id) && isFitted(id)));
  const stillNew = new Set(waiting.flatMap((fact) => fact.map(({ id }) => id).filter(isNew)));
  return {
    bundles: bundles.length > 0 ? bundles : frames.slice(0, 1),
    needsReview: bundles.length > 0,
    memory: {
      fingerprint: material.fingerprint,
      // Units that are gone are forgotten, so that memory does not grow with the years.
      shown: relevant.filter((id) => shown.has(id)).sort(),
      known: pack(relevant.filter((id) => !stillNew.has(id))),
      sections: pack(sections.map(contentDigest)),
      judged: pack(
        material.proposals
          .map(({ candidate }) => candidateDigest(candidate))
          .filter((id) => judged.has(id) || sent.has(id)),
      ),
    },
    coverage: {
      relevant: facts.length,
      fitted: sum(facts, (fact) => Number(has(fact, isFitted))),
      reviewed: sum(facts, (fact) => Number(has(fact, (id) => isFitted(id) || shown.has(id)))),
    },
  };
}

/** The facts to judge an edited page by: the best of those that belong to its changed sections. */
function touchedFacts({ facts, lexicon }: Material, sections: string[], memory: PageMemory): Set<Fact> {
  const digests = sections.map(contentDigest);
  if (pack(digests) === memory.sections) return new Set();
  const before = unpack(memory.sections);
  const sectionOf = nearestText(sections, lexicon);
  const touched = facts.slice(0, TOUCHED_AMONG).filter(([best]) => !before.has(digests[sectionOf(best.unit)] ?? ""));
  return new Set([...touched, ...facts.slice(0, ALWAYS_TOUCHED)]);
}

/** A candidate that gains or loses a name is a new question. */
function candidateDigest({ id, names }: Candidate): string {
  return digest(JSON.stringify([id, names.toSorted()]), 8);
}

/** Each unit goes with the part of the page that it is closest to. */
function dealOut(queue: Queue, frames: Bundle[], lexicon: Lexicon): Queue[] {
  const nearest = nearestText(
    frames.map(({ page }) => page.text),
    lexicon,
  );
  const partOf = (placed: Placed | undefined): number => (placed ? nearest(placed.unit) : 0);
  const fresh = groupBy(queue.fresh, partOf);
  const proposals = groupBy(queue.proposals, ({ proof }) => partOf(proof[0]));
  const rest = groupBy(queue.rest, partOf);
  return frames.map((_, part) => ({
    fresh: fresh.get(part) ?? [],
    proposals: proposals.get(part) ?? [],
    rest: rest.get(part) ?? [],
  }));
}

/** One bundle, or with `deep` as many as the queue takes. None when there is nothing to show. */
function fill(newPacker: () => Packer, waiting: Queue, deep: boolean): Bundle[] {
  const bundles: Bundle[] = [];
  let queue = waiting;
  do {
    const packer = newPacker();
    const fresh = leftOver(queue.fresh, (placed) => packer.add([placed]));
    packer.startTier();
    const limit = Math.min(1, packer.fullness + (queue.rest.length > 0 ? CANDIDATE_SHARE : 1));
    const proposals = leftOver(queue.proposals, ({ candidate, proof }) => packer.add(proof, { limit, candidate }));
    // Two tiers, so that the better half is what remains when the bundle has to shrink.
    let isFirstHalf = true;
    const rest = leftOver(queue.rest, (placed) => {
      if (isFirstHalf && packer.fullness > 0.5) {
        isFirstHalf = false;
        packer.startTier();
      }
      return packer.add([placed]);
    });
    if (packer.ids.size === 0) break;
    bundles.push(packer.finish());
    const unshown = (units: Placed[]): Placed[] => units.filter(({ id }) => !packer.ids.has(id));
    queue = { fresh: unshown(fresh), proposals, rest: unshown(rest) };
  } while (deep);
  return bundles;
}

function leftOver<Item>(items: Item[], take: (item: Item) => boolean): Item[] {
  const left: Item[] = [];
  for (const item of items) if (left.length >= MAX_MISFITS || !take(item)) left.push(item);
  return left;
}
