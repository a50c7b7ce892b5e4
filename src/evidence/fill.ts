import type { Bundle, Candidate } from "./bundle.js";
import { Packer } from "./packer.js";
import type { Placed } from "./pool.js";

/** Candidates may take this share of the room for evidence; those left over wait for the next visit. */
const CANDIDATE_SHARE = 0.25;
/** How many that do not fit end the search for a smaller one that does. */
const MAX_MISFITS = 20;

/** Units that say the same, best first. One of them stands for all. */
export type Fact = [Placed, ...Placed[]];

export interface Proposal {
  candidate: Candidate;
  proof: Placed[];
}

/** What is waiting to be shown, in this order, each list best first. */
export interface Queue {
  fresh: Placed[];
  proposals: Proposal[];
  rest: Fact[];
}

interface FillOptions {
  budget: number;
  isNew(id: string): boolean;
  deep: boolean;
}

/** One bundle, or with `deep` as many as the queue takes. None when there is nothing to show. */
export function fillBundles(frame: Bundle, queue: Queue, { budget, isNew, deep }: FillOptions): Bundle[] {
  const bundles: Bundle[] = [];
  const shown = new Set<string>();
  let { fresh, proposals, rest } = queue;
  do {
    const packer = new Packer(frame, budget, isNew);
    const isShown = ({ id }: Placed): boolean => packer.ids.has(id) || shown.has(id);
    fresh = leftOver(fresh, (placed) => isShown(placed) || packer.add([placed]));
    packer.startTier();
    const limit = Math.min(1, packer.fullness + (rest.length > 0 ? CANDIDATE_SHARE : 1));
    proposals = leftOver(proposals, ({ candidate, proof }) => packer.add(proof, { limit, candidate }));
    // Two tiers, so that the better half is what remains when the bundle has to shrink.
    let isFirstHalf = true;
    rest = leftOver(rest, (fact) => {
      if (isFirstHalf && packer.fullness > 0.5) {
        isFirstHalf = false;
        packer.startTier();
      }
      return fact.some(isShown) || packer.add([fact[0]]);
    });
    if (packer.ids.size === 0) break;
    bundles.push(packer.finish());
    for (const id of packer.ids) shown.add(id);
  } while (deep);
  return bundles;
}

function leftOver<Item>(items: Item[], take: (item: Item) => boolean): Item[] {
  const left: Item[] = [];
  for (const item of items) if (left.length >= MAX_MISFITS || !take(item)) left.push(item);
  return left;
}
