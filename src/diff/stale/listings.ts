import { cached } from "../../common/collections.js";
import { lazy } from "../../common/sharing.js";
import { squash } from "../../common/text.js";
import { type Entry, listsOn } from "../../names/lists/index.js";
import { idOf, wordsOf } from "../../names/spelling.js";
import type { Page } from "../docs.js";
import { type Mention, mentionsOf, TOKEN } from "./mentions.js";
import type { Row } from "./rows.js";

const MIN_LISTED = 4;
const MIN_SHARE = 0.8;

/** A page that lists the neighbours of a row. */
export interface Listing {
  page: Page;
  /** The listed neighbours, nearest first. */
  siblings: { row: Row; entry: Entry }[];
  entries: ReadonlyMap<string, Entry>;
}

/** What the pages name and list, by id: a squashed name. Each part is read when it is first asked for. */
export class Listings {
  readonly #entries = new Map<Page, Map<string, Entry>>();
  readonly #index = lazy(() => {
    const [index, ids] = [new Map<string, Set<Page>>(), new Map<string, string>()];
    for (const page of this.pages)
      for (const token of new Set(page.text.replaceAll("\\_", "_").match(TOKEN)))
        cached(
          index,
          cached(ids, token, () => squash(token)),
          () => new Set(),
        ).add(page);
    return index;
  });

  constructor(private readonly pages: Page[]) {}

  pagesWith(id: string): ReadonlySet<Page> {
    return this.#index().get(id) ?? new Set();
  }

  mentionsOf(id: string): Mention[] {
    return mentionsOf([...this.pagesWith(id)], new Set([id])).get(id) ?? [];
  }

  /** The pages that have nearly all of a row's neighbours as entries, the fullest first. */
  of(neighbours: Row[]): Listing[] {
    // Common words stand side by side in many places.
    const isTelling = (some: Row[]): boolean =>
      some.length >= Math.max(MIN_LISTED, MIN_SHARE * neighbours.length) &&
      some.filter(({ name }) => wordsOf(name).length > 1).length >= 2;
    const pages = isTelling(neighbours) ? new Set(neighbours.flatMap(({ id }) => [...this.pagesWith(id)])) : [];
    const listings = [...pages].flatMap((page) => {
      if (!isTelling(neighbours.filter(({ id }) => this.pagesWith(id).has(page)))) return [];
      const entries = this.entriesOf(page);
      const listed = neighbours.filter(({ id }) => entries.has(id));
      const siblings = listed.map((row) => ({ row, entry: entries.get(row.id) as Entry }));
      return isTelling(listed) ? { page, siblings, entries } : [];
    });
    return listings.sort((a, b) => b.siblings.length - a.siblings.length || b.entries.size - a.entries.size);
  }

  /** An entry that states a default wins, and a heading, row or item wins over a sample's key. */
  entriesOf(page: Page): ReadonlyMap<string, Entry> {
    return cached(this.#entries, page, () => {
      const { lists } = listsOn(page.path, page.text);
      const entries = ["sample", "entries"].flatMap((form) =>
        lists.flatMap((list) => (list.form === form ? list.entries : [])),
      );
      entries.sort((a, b) => Number(!!a.default) - Number(!!b.default));
      const idsOf = ({ name, aliases }: Entry): string[] =>
        [name, ...aliases].flatMap((one) => [squash(one), idOf(one)]);
      return new Map(entries.flatMap((entry) => idsOf(entry).map((id) => [id, entry] as const)));
    });
  }
}
