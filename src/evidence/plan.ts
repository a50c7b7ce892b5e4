import { groupBy } from "../common/collections.js";
import { digest } from "../common/hash.js";
import type { Lexicon } from "../common/terms.js";
import { sectionsOf } from "../docs/sections.js";
import type { Coverage } from "../workspace/runs.js";
import { type Bundle, type Candidate, framesOf } from "./bundle.js";
import { type Fact, fillBundles, type Proposal, type Queue } from "./fill.js";
import { contentDigest } from "./layout.js";
import { type PageMemory, pack, unpack } from "./memory.js";
import type { Placed } from "./pool.js";
import { nearestText } from "./topic.js";

/** An edited page is shown with those of its best facts that belong to the changed sections. */
const TOUCHED_AMONG = 150;
/** Text that no model has read is shown with the page's very best facts, whatever else goes with it. */
const ANCHORS = 10;

/** All that a page could be shown with. */
interface Material {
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

export function planReview(material: Material, memory: PageMemory | undefined, options: PlanOptions): ReviewPlan {
  const { frame, facts, watched, budget, lexicon } = material;
  const known = unpack(memory?.known);
  const shown = new Set(memory?.shown);
  const judged = unpack(memory?.judged);
  const relevant = idsOf(facts);
  const added = new Set(memory && without(without(relevant, known), shown));
  const isNew = (id: string): boolean => added.has(id);

  const sections = pack(sectionsOf(frame.page.text).map(contentDigest));
  const isEdited = sections !== memory?.sections;
  const sectionsRead = unpack(memory?.sections);
  const isUnread = (section: string): boolean => !sectionsRead.has(contentDigest(section));
  const touched = new Set(memory && isEdited ? touchedFacts(material, isUnread) : []);
  const isThorough = memory === undefined || options.deep || options.rotation;
  const fresh = isThorough ? added : new Set(only([...added], watched));
  const isDue = (fact: Fact): boolean => touched.has(fact) || (isThorough && !firstIn(fact, shown));
  const proposals = material.proposals.filter(({ candidate }) => !judged.has(candidateDigest(candidate)));
  const queue = { ...sortOut(facts, fresh, isDue), proposals };

  const frames = framesOf(frame, budget);
  const queues = frames.length === 1 ? [queue] : dealOut(queue, frames, lexicon);
  if (isEdited) {
    const unread = queues.filter((_, part) => sectionsOf(frames[part]?.page.text ?? "").some(isUnread));
    // An edit that only removed sections leaves none unread.
    for (const { rest } of unread.length > 0 ? unread : queues.slice(0, 1)) rest.push(...facts.slice(0, ANCHORS));
  }
  const bundles = frames.flatMap((part, index) =>
    fillBundles(part, queues[index] as Queue, { budget, isNew, deep: options.deep }),
  );

  const fitted = idsIn(bundles);
  const sent = new Set(bundles.flatMap(({ candidates }) => candidates.map(candidateDigest)));
  const candidates = material.proposals.map(({ candidate }) => candidateDigest(candidate));
  // What is new and was not shown stays new, so that it leads a later visit.
  const waiting = having(facts, added).filter((fact) => !fact.some(({ id }) => isNew(id) && fitted.has(id)));
  const stillNew = new Set(only(idsOf(waiting), added));
  return {
    bundles: bundles.length > 0 ? bundles : frames.slice(0, 1),
    needsReview: bundles.length > 0,
    // What is gone is forgotten, so that memory does not grow with the years.
    memory: {
      fingerprint: material.fingerprint,
      shown: only(relevant, shown).sort(),
      known: pack(without(relevant, stillNew)),
      sections,
      judged: pack(candidates.filter((id) => judged.has(id) || sent.has(id))),
    },
    coverage: {
      relevant: facts.length,
      fitted: having(facts, fitted).length,
      reviewed: having(facts, new Set([...fitted, ...shown])).length,
    },
  };
}

function sortOut(facts: Fact[], freshIds: Set<string>, isDue: (fact: Fact) => boolean): Omit<Queue, "proposals"> {
  const fresh: Placed[] = [];
  const rest: Fact[] = [];
  for (const fact of facts) {
    const placed = firstIn(fact, freshIds);
    if (placed) fresh.push(placed);
    else if (isDue(fact)) rest.push(fact);
  }
  return { fresh, rest };
}

function idsOf(facts: Fact[]): string[] {
  const ids: string[] = [];
  for (const fact of facts) for (const { id } of fact) ids.push(id);
  return ids;
}

function idsIn(bundles: Bundle[]): Set<string> {
  return new Set(bundles.flatMap(({ evidence }) => evidence.flatMap(({ units }) => units.map(({ id }) => id))));
}

function only(ids: string[], kept: Set<string>): string[] {
  return ids.filter((id) => kept.has(id));
}

function without(ids: string[], dropped: Set<string>): string[] {
  return ids.filter((id) => !dropped.has(id));
}

function having(facts: Fact[], ids: Set<string>): Fact[] {
  return facts.filter((fact) => firstIn(fact, ids));
}

function firstIn(fact: Fact, ids: Set<string>): Placed | undefined {
  if (ids.size > 0) for (const placed of fact) if (ids.has(placed.id)) return placed;
  return undefined;
}

function touchedFacts({ frame, facts, lexicon }: Material, isUnread: (section: string) => boolean): Fact[] {
  const sections = sectionsOf(frame.page.text);
  const unread = sections.map(isUnread);
  const sectionOf = nearestText(sections, lexicon);
  return facts.slice(0, TOUCHED_AMONG).filter(([best]) => unread[sectionOf(best.unit)]);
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
  const rest = groupBy(queue.rest, ([best]) => partOf(best));
  return frames.map((_, part) => ({
    fresh: fresh.get(part) ?? [],
    proposals: proposals.get(part) ?? [],
    rest: rest.get(part) ?? [],
  }));
}
