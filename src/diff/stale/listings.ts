import { cached, sum } from "../../common/collections.js";
import { lazy } from "../../common/sharing.js";
import { squash } from "../../common/text.js";
import { type Entry, listsOn, MIN_ENTRIES } from "../../names/lists/index.js";
import { idOf, wordsOf } from "../../names/spelling.js";
import type { Page } from "../docs.js";
import { type Mention, mentionsOf, TOKEN } from "./mentions.js";
import type { Row } from "./rows.js";

const MIN_SHARE = 0.65;
/** A few common words stand side by side in many places. A name counts for two words at most. */
const MIN_WORDS = 5;
/** An item, row or heading that starts with a name in code or in bold, whatever follows it. */
const LEADING_NAME = /^[ \t]*(?:[|*+-]|#+)[ \t]*(?:\w+: )?(?:`+|\*\*)[*`]*(-{0,2}[A-Za-z][\w.-]*)/;
const HELP_LINE = /^[ \t]+([A-Za-z]+[_-][\w-]+) {2,}[A-Za-z]/;

/** A page that lists the neighbours of a row. */
export interface Listing {
  page: Page;
  /** The listed neighbours, nearest first. */
  siblings: { row: Pick<Row, "name">; entry: Entry }[];
  entries: ReadonlyMap<string, Entry>;
}

/** What the pages name and list, by id: a squashed name. Each part is read when it is first asked for. */
export class Listings {
  readonly #entries = new Map<Page, Map<string, Entry>>();
  readonly #mentions = new Map<string, Mention[]>();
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
    return cached(this.#mentions, id, () => mentionsOf([...this.pagesWith(id)], new Set([id])).get(id) ?? []);
  }

  /** The pages that have most of a row's neighbours as entries, the fullest first. */
  of(neighbours: Row[]): Listing[] {
    const isTelling = (some: Row[]): boolean =>
      some.length >= Math.max(MIN_ENTRIES, MIN_SHARE * neighbours.length) &&
      sum(some, ({ name }) => Math.min(wordsOf(name).length, 2)) >= MIN_WORDS;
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

  /** The pages that list several names which start with `prefix`, the fullest first. A script's own do not count. */
  withPrefix(prefix: string): Listing[] {
    const listings = this.pages.flatMap((page) => {
      const entries = page.text.includes(prefix) ? this.entriesOf(page) : new Map<string, Entry>();
      const alike = [...new Set(entries.values())].filter(
        ({ name }) => name.startsWith(prefix) && !page.text.includes(`$${name}`) && !page.text.includes(`\${${name}`),
      );
      const siblings = alike.map((entry) => ({ row: { name: entry.name }, entry }));
      return siblings.length >= MIN_ENTRIES ? { page, siblings, entries } : [];
    });
    return listings.sort((a, b) => b.siblings.length - a.siblings.length);
  }

  /** An entry that states a default wins, and a heading, row or item wins over a sample's key. */
  entriesOf(page: Page): ReadonlyMap<string, Entry> {
    return cached(this.#entries, page, () => {
      const { lists } = listsOn(page.path, page.text);
      const ofForm = (form: string): Entry[] => lists.flatMap((list) => (list.form === form ? list.entries : []));
      const leading = page.text.split("\n").flatMap((text, at) => {
        const name = (LEADING_NAME.exec(text) ?? HELP_LINE.exec(text))?.[1];
        return name ? { name, aliases: [], line: at + 1 } : [];
      });
      const entries: Entry[] = [...ofForm("sample"), ...leading, ...ofForm("entries")];
      entries.sort((a, b) => Number(!!a.default) - Number(!!b.default));
      const idsOf = ({ name, aliases }: Entry): string[] =>
        [name, ...aliases].flatMap((one) => [squash(one), idOf(one)]);
      return new Map(entries.flatMap((entry) => idsOf(entry).map((id) => [id, entry] as const)));
    });
  }
}
