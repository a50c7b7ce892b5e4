import { jsonBytes } from "../common/text.js";
import { sectionsOf } from "../docs/sections.js";
import { type Bundle, unitIds } from "./bundle.js";
import { type Definition, mostTelling } from "./definitions.js";
import type { Agenda, Material } from "./material.js";
import { addDefinitions, mapOf } from "./opening.js";
import { namesIn, namesOfPage } from "./page-names.js";

/** Shares of `[evidence] bundle_kb`. The rest is for the page, and for what the model looks up. */
const SHARE = { definitions: 0.1, changes: 0.25, map: 0.05, candidates: 0.06, excerpt: 0.08 };
const MAX_UNKNOWN_NAMES = 30;

/** Of a long page: what was edited, the sections that say most of what changed in the code, and the other headings. */
export function excerptOf(
  { frame, budget, hasLookups }: Material,
  { fresh, removed, candidates, isUnread }: Agenda,
): Bundle {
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

/** A bundle for each frame, and with `deep` as many more as the agenda takes. */
export function fill(material: Material, agenda: Agenda, frames: Bundle[], deep: boolean): Bundle[] {
  const { budget, hasLookups, isDiscovered } = material;
  const showing = {
    isDiscovered,
    spansOf: agenda.spansOf,
    isNew: (definition: Definition) => agenda.fresh.includes(definition),
  };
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
      frame.update && unread === "" ? [] : material.files,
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
