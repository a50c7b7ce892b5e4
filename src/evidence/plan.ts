import { digest } from "../common/hash.js";
import { sectionsOf } from "../docs/sections.js";
import type { Coverage } from "../workspace/runs.js";
import { type Bundle, type Candidate, framesOf, unitIds } from "./bundle.js";
import { editedSpans } from "./changes.js";
import type { Definition } from "./definitions.js";
import { excerptOf, fill } from "./fill.js";
import { contentDigest } from "./layout.js";
import type { Agenda, Material } from "./material.js";
import { earlierMarks, idsOf, type PageMemory, pack, unpack, watchedOf } from "./memory.js";
import type { Reading } from "./reading.js";

export interface PlanOptions {
  /** As many bundles as it takes to show every related definition. */
  deep: boolean;
  /** Also show changes that were too slight to make the page due. */
  rotation: boolean;
}

export interface ReviewPlan {
  /** At least one, unless the page cannot be read. */
  bundles: Bundle[];
  /** False when there is nothing new: make no call. */
  needsReview: boolean;
  /** The page's text is not what a model last read. */
  isEdited: boolean;
  /** To store once reviewed, by way of `afterReview`. */
  memory: PageMemory;
  /** As if all bundles were reviewed. */
  coverage: Coverage;
}

export function planReview(
  material: Material,
  memory: PageMemory | undefined,
  reading: Reading,
  options: PlanOptions,
): ReviewPlan {
  const { frame, related, names, budget } = material;
  const agenda = agendaOf(material, memory, reading, options);
  const { fresh, unseen, removed, candidates } = agenda;
  const sections = sectionsOf(frame.page.text);
  const isEdited = pack(sections.map(contentDigest)) !== memory?.sections;
  const hasCode = material.all.length > 0 || fresh.length > 0 || material.isLeftToLookups;
  const needsReview = hasCode && (isEdited || [fresh, unseen, removed, candidates].some(({ length }) => length > 0));

  const isUpdate = memory !== undefined && unseen.length === 0;
  const frames = framesOf(isUpdate && needsReview ? excerptOf(material, agenda) : frame, budget);
  const bundles = needsReview ? fill(material, agenda, frames, options.deep) : frames.slice(0, 1);

  const fitted = new Set(unitIds(bundles));
  const shown = new Set(memory?.shown);
  const known = unpack(memory?.known);
  const freshIds = new Set(fresh.map(({ id }) => id));
  // What is new and was not shown stays new, so that it leads a later visit.
  const isSettled = ({ id }: Definition): boolean =>
    !memory || known.has(id) || shown.has(id) || fitted.has(id) || (isEdited && !freshIds.has(id));
  const judged = new Set([...unpack(memory?.judged), ...bundles.flatMap((one) => one.candidates.map(candidateDigest))]);
  const ids = [...new Set([...related.map(({ id }) => id), ...idsOf(reading.current)])];
  return {
    bundles,
    needsReview,
    isEdited,
    // What is gone is forgotten, so that memory does not grow with the years.
    memory: {
      fingerprint: material.fingerprint,
      shown: ids.filter((id) => shown.has(id)).sort(),
      known: pack(related.filter(isSettled).map(({ id }) => id)),
      sections: pack(sections.map(contentDigest)),
      judged: pack(material.candidates.map(candidateDigest).filter((id) => judged.has(id))),
      defined: pack(material.all.flatMap(({ defines }) => defines.filter((name) => names.discussed.has(name)))),
      about: watchedOf(material.watched),
      read: reading.current,
    },
    coverage: {
      relevant: ids.length,
      fitted: ids.filter((id) => fitted.has(id)).length,
      reviewed: ids.filter((id) => fitted.has(id) || shown.has(id)).length,
    },
  };
}

function agendaOf(material: Material, memory: PageMemory | undefined, reading: Reading, options: PlanOptions): Agenda {
  const { related, watched, all, names, hasLookups } = material;
  const seen = new Set([...unpack(memory?.known), ...(memory?.shown ?? [])]);
  const shown = new Set(memory?.shown);
  const sectionsRead = unpack(memory?.sections);
  const judged = unpack(memory?.judged);
  const defined = new Set(all.flatMap(({ defines }) => defines));
  const added = memory ? (options.rotation || options.deep ? related : watched).filter(({ id }) => !seen.has(id)) : [];
  const fresh = [...new Set([...reading.edited, ...added])];
  // A model that could look for itself has seen what it wanted to.
  const isThorough = !memory || options.deep || (options.rotation && !hasLookups);
  return {
    fresh,
    unseen: isThorough ? related.filter((one) => !shown.has(one.id) && !fresh.includes(one)) : [],
    isUnread: (section) => !sectionsRead.has(contentDigest(section)),
    spansOf: (one) =>
      memory && hasLookups && fresh.includes(one) ? editedSpans(one, earlierMarks(memory, one)) : [one],
    removed: [...unpack(memory?.defined)].flatMap((name) => (!defined.has(name) && names.discussed.get(name)) || []),
    candidates: material.candidates.filter((candidate) => !judged.has(candidateDigest(candidate))),
  };
}

/** A candidate that gains or loses a name is a new question. */
function candidateDigest({ id, names }: Candidate): string {
  return digest(JSON.stringify([id, names.toSorted()]), 8);
}
