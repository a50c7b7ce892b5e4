import type { CodeFile } from "../code/code-file.js";
import { digest } from "../common/hash.js";
import { jsonBytes } from "../common/text.js";
import { sectionsOf } from "../docs/sections.js";
import type { Coverage } from "../workspace/runs.js";
import { type Bundle, type Candidate, framesOf, unitIds } from "./bundle.js";
import { type Definition, mostTelling } from "./definitions.js";
import { contentDigest } from "./layout.js";
import { idsOf, type PageMemory, pack, unpack } from "./memory.js";
import { addDefinitions, mapOf } from "./opening.js";
import { namesIn, namesOfPage, type PageNames } from "./page-names.js";
import type { Reading } from "./reading.js";

/** Shares of `[evidence] bundle_kb`. The rest is for the page, and for what the model looks up. */
const SHARE = { definitions: 0.11, changes: 0.25, map: 0.06, candidates: 0.06, excerpt: 0.1 };
const MAX_UNKNOWN_NAMES = 30;

/** All that a page could be shown with. */
export interface Material {
  /** The whole page, with nothing beside it. */
  frame: Bundle;
  names: PageNames;
  fingerprint: string;
  files: CodeFile[];
  isDiscovered(file: CodeFile): boolean;
  /** Every definition of `files`. */
  all: Definition[];
  /** Those that have to do with the page. */
  related: Definition[];
  /** Those of them that the fingerprint covers. */
  watched: Definition[];
  candidates: Candidate[];
  unknownNames: string[];
  budget: number;
  /** Without look-ups, the model sees only what a bundle holds. */
  hasLookups: boolean;
  /** The page is worth a call even though no code was found for it. */
  isLeftToLookups: boolean;
}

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

/** What a review is to look at. */
interface Agenda {
  /** Added or changed since the last review. */
  fresh: Definition[];
  /** Unchanged, but not shown yet. */
  unseen: Definition[];
  /** Says which sections no model has read. */
  isUnread(section: string): boolean;
  removed: string[];
  candidates: Candidate[];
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
  const bundles = needsReview ? fill(material, agenda, frames, options) : frames.slice(0, 1);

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
    removed: [...unpack(memory?.defined)].flatMap((name) => (!defined.has(name) && names.discussed.get(name)) || []),
    candidates: material.candidates.filter((candidate) => !judged.has(candidateDigest(candidate))),
  };
}

/** Of a long page: what was edited, the sections that say most of what changed in the code, and the other headings. */
function excerptOf({ frame, budget, hasLookups }: Material, { fresh, removed, candidates, isUnread }: Agenda): Bundle {
  const update: Bundle = { ...frame, update: true };
  let room = budget * SHARE.excerpt;
  if (!hasLookups || jsonBytes(frame.page.text) <= room) return update;
  const changed = new Set([
    ...fresh.flatMap(({ name, defines }) => [name, ...defines]),
    ...namesIn([...removed, ...candidates.flatMap(({ owner, names }) => [owner, ...names])].join(" ")),
  ]);
  const nearby = new Set(fresh.flatMap(({ names }) => names));
  const sections = sectionsOf(frame.page.text);
  const ranked = sections
    .map((text) => {
      const names = [...namesOfPage(text).used];
      const count = (set: Set<string>): number => names.filter((name) => set.has(name)).length;
      return { text, direct: count(changed), indirect: count(nearby) };
    })
    .filter(({ direct, indirect }) => direct + indirect > 0)
    .sort((a, b) => b.direct - a.direct || b.indirect - a.indirect);
  const kept = new Set(sections.filter(isUnread));
  for (const { text } of ranked) {
    if (kept.has(text) || (kept.size > 0 && text.length > room)) continue;
    kept.add(text);
    room -= text.length;
  }
  if (kept.size === sections.length) return update;
  const text = sections.map((section) => (kept.has(section) ? section : `${section.split("\n", 1)[0]} …\n`)).join("");
  return { ...update, page: { ...frame.page, part: "the sections that bear on the change", text } };
}

function fill(material: Material, agenda: Agenda, frames: Bundle[], { deep }: PlanOptions): Bundle[] {
  const { budget, hasLookups, isDiscovered } = material;
  const showing = { isDiscovered, isNew: (definition: Definition) => agenda.fresh.includes(definition) };
  const bundles: Bundle[] = [];
  const without = (definitions: Definition[], among: Bundle[]): Definition[] => {
    const ids = new Set(unitIds(among));
    return definitions.filter(({ id }) => !ids.has(id));
  };
  const open = (frame: Bundle): Bundle => {
    const bundle = structuredClone(frame);
    const roomFor = (share: number): number => Math.min(budget * share, budget - jsonBytes(bundle) - 40);
    const unread = frame.update
      ? sectionsOf(material.frame.page.text).filter(agenda.isUnread).join("")
      : frame.page.text;
    const names = frames.length === 1 && !frame.update ? material.names : namesOfPage(unread);

    const asked = new Set(bundles.flatMap(({ candidates }) => candidates.map(({ id }) => id)));
    bundle.candidates = within(
      roomFor(SHARE.candidates * 2),
      agenda.candidates.filter(({ id }) => !asked.has(id)),
    );
    const unknown = material.unknownNames.filter((name) => unread.includes(name) && frame.page.text.includes(name));
    const lists = { unknown_names: unknown.slice(0, MAX_UNKNOWN_NAMES), removed: agenda.removed };
    for (const [key, list] of Object.entries(lists)) {
      if (list.length > 0) Object.assign(bundle, { [key]: within(roomFor(SHARE.candidates), list) });
    }
    const fresh = mostTelling(without(agenda.fresh, bundles), material.names);
    addDefinitions(bundle, fresh, roomFor(hasLookups && !deep ? SHARE.changes : 1), showing);
    // New text is judged against code that was shown before, too.
    const ofUnread = material.related.filter((one) => one.names.some((name) => names.used.has(name)));
    const others = frame.update ? (unread === "" ? [] : ofUnread) : without(agenda.unseen, deep ? bundles : []);
    const share = deep || !hasLookups ? 1 : SHARE.definitions;
    addDefinitions(bundle, mostTelling(others, names), roomFor(share), showing);
    if (!hasLookups) return bundle;
    const listed = frame.update ? agenda.fresh : [...material.watched, ...material.related, ...material.all];
    const map = mapOf(
      material.files,
      without([...new Set(listed)], [bundle]),
      roomFor(SHARE.map / (frame.update ? 3 : 1)),
    );
    return map.length > 0 ? { ...bundle, map } : bundle;
  };

  for (const frame of frames) bundles.push(open(frame));
  while (deep && without([...agenda.fresh, ...agenda.unseen], bundles).length > 0) {
    const bundle = open(frames[bundles.length % frames.length] as Bundle);
    if (unitIds([bundle, ...bundles]).length === unitIds(bundles).length) break;
    bundles.push(bundle);
  }
  return bundles;
}

function within<Item>(room: number, items: Item[]): Item[] {
  let left = room;
  return items.filter((item) => {
    left -= jsonBytes(item) + 1;
    return left >= 0;
  });
}

/** A candidate that gains or loses a name is a new question. */
function candidateDigest({ id, names }: Candidate): string {
  return digest(JSON.stringify([id, names.toSorted()]), 8);
}
