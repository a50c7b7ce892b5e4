import { groupBy } from "../common/collections.js";
import { lazy } from "../common/sharing.js";
import { allAreas, enabledAreas, type Manifest, readableManifests } from "../workspace/manifest.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Entry } from "./entry.js";
import type { FileMoves } from "./renames.js";
import { scopeOfRepo } from "./scope.js";

type Listing = Required<Pick<Entry, "scope" | "repo" | "path" | "area" | "page_id">>;

/** Where an entry belongs today. */
interface Home extends Pick<Entry, "scope" | "repo" | "path" | "area" | "page_id"> {
  /** Why nothing will look for it again. */
  retire?: string;
  /** Why nothing looks for it for now. */
  hold?: string;
}

/** Finds each entry's page in today's manifests. */
export class Homes {
  readonly #areas: Set<string>;
  readonly #enabled: Set<string>;
  readonly #manifests: Manifest[];
  readonly listings: Listing[];
  /** By where each page is today: a manifest that was not refreshed lists an old path. Ask once `moves` knows the listings. */
  readonly #byFile = lazy(() => groupBy(this.listings, (listing) => `${listing.repo}:${this.moves.pathOf(listing)}`));
  readonly #byId: Map<string, Listing[]>;
  /** A manifest that is broken or lost may list any page. */
  readonly #areAllRead: boolean;

  constructor(
    private readonly workspace: Workspace,
    private readonly moves: FileMoves,
  ) {
    this.#enabled = new Set(enabledAreas(workspace));
    this.#areas = new Set([...this.#enabled, ...allAreas(workspace)]);
    this.#manifests = readableManifests(workspace, [...this.#areas]);
    this.#areAllRead = this.#areas.size > 0 && this.#manifests.length === this.#areas.size;
    this.listings = this.#manifests.flatMap(({ area, docsRepo, pages }) =>
      pages.map(({ id, path }) => ({ scope: area, area, page_id: id, repo: docsRepo.name, path })),
    );
    this.#byId = groupBy(this.listings, ({ page_id }) => page_id);
  }

  of(entry: Entry): Home {
    const { scope, repo, area, page_id, evidence } = entry;
    const here = { scope, repo, area, page_id, path: this.moves.pathOf(entry) };
    const kind = scopeOfRepo(scope)?.kind;
    const home: Home =
      kind === undefined ? this.#ofPage(entry, here) : { ...here, retire: this.#whyUnwatched(entry, kind) };
    const isRemoved = (place: { repo: string }): boolean => !this.workspace.repos.has(place.repo);
    const isOrphan = isRemoved(home) || (evidence.length > 0 && evidence.every(isRemoved));
    return isOrphan ? { ...home, retire: "its repository was removed from the config." } : home;
  }

  #ofPage(entry: Entry, here: Home): Home {
    if (this.#areas.has(entry.scope) && !this.#manifests.some(({ area }) => area === entry.scope)) return here;
    const atPath = this.#byFile().get(`${here.repo}:${here.path}`) ?? [];
    const listed = this.#likeliest(entry, atPath) ?? this.#likeliest(entry, this.#namesakes(entry));
    if (listed === undefined) return { ...here, retire: this.#areAllRead ? this.#whyUnlisted(entry) : undefined };
    const home =
      atPath.includes(listed) || !this.moves.has(listed) ? { ...listed, repo: here.repo, path: here.path } : listed;
    if (this.moves.wasDeleted(home)) return { ...home, retire: "its page was removed." };
    return this.#enabled.has(home.scope) ? home : { ...home, hold: `Its area \`${home.scope}\` is not enabled.` };
  }

  /** Pages with its page's id, in its area or in one that may have taken its area's place. */
  #namesakes(entry: Entry): Listing[] {
    const all = this.#byId.get(entry.page_id ?? "") ?? [];
    if (this.#areas.has(entry.scope)) return all.filter(({ scope }) => scope === entry.scope);
    const hasMoved = (listing: Listing): boolean =>
      !this.moves.has(listing) || !(this.moves.has(entry) || this.moves.wasDeleted(entry));
    return all.length === 1 ? all.filter(hasMoved) : [];
  }

  /** An enabled area before a disabled one, and then its own before another. */
  #likeliest(entry: Entry, listings: Listing[]): Listing | undefined {
    const fit = ({ scope, page_id }: Listing): number =>
      4 * Number(this.#enabled.has(scope)) + 2 * Number(scope === entry.scope) + Number(page_id === entry.page_id);
    return listings.toSorted((a, b) => fit(b) - fit(a))[0];
  }

  #whyUnlisted(entry: Entry): string {
    if (!this.#areas.has(entry.scope)) return "its area was removed.";
    return this.moves.isGone(entry) ? "its page was removed." : "no manifest lists its page any more.";
  }

  /** Rules retire a removed file's findings themselves, since only they can see its faults turn up in another. */
  #whyUnwatched(entry: Entry, kind: string): string | undefined {
    // A rule may fault a file for not being there.
    if (kind !== "checks")
      return entry.origin === "model" && this.moves.isGone(entry) ? "its file was removed." : undefined;
    if (!this.workspace.config.checks.weekly) return "the weekly checks were turned off.";
    const holdsDocs = this.#manifests.some(({ docsRepo }) => docsRepo.name === entry.repo);
    return holdsDocs || !this.#areAllRead ? undefined : "no area has its pages in this repository any more.";
  }
}
