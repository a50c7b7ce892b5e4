import fs from "node:fs";
import path from "node:path";
import { cached, groupBy } from "../common/collections.js";
import { lazy } from "../common/sharing.js";
import { squash } from "../common/text.js";
import { listFiles } from "../repos/files.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Entry } from "./entry.js";
import type { Citation } from "./finding.js";
import { repoPaths } from "./ledger-files.js";
import { RepoView, TELLING_QUOTE } from "./repo-view.js";

type File = Pick<Citation, "repo" | "path">;
type Cited = File & { quote?: string };

/**
 * Today's names of the repositories that have left the config. One was renamed if another has its folder, or is new
 * and has most of its files. It is `unsure` while a new one is not on disk.
 */
export function renamedRepos(
  workspace: Workspace,
  entries: Entry[],
  reposAtLastRun: (scope: string) => Record<string, string> | undefined,
): { names: Map<string, string>; unsure: Set<string> } {
  const today = new Map(Object.entries(repoPaths(workspace)));
  const places = entries.flatMap((entry) =>
    [entry, ...entry.evidence].map(({ repo, path }) => ({ repo, path, entry })),
  );
  const answer = { names: new Map<string, string>(), unsure: new Set<string>() };
  const inUse = new Set(places.map(({ repo }) => repo));
  for (const [name, uses] of groupBy(
    places.filter(({ repo }) => !today.has(repo)),
    ({ repo }) => repo,
  )) {
    // What was retired with its repository is not claimed by one that comes later.
    if (uses.every(({ entry }) => entry.retired)) continue;
    const known = new Map(uses.flatMap(({ entry }) => Object.entries(reposAtLastRun(entry.scope) ?? {})));
    const added = [...workspace.repos.values()].filter((repo) => !known.has(repo.name) && !inUse.has(repo.name));
    const files = [...new Set(uses.map((use) => use.path))];
    const [likeliest] = added
      .map((repo) => ({ repo, count: files.filter((file) => fs.existsSync(path.join(repo.root, file))).length }))
      .filter(({ count }) => count > files.length / 2)
      .sort((a, b) => b.count - a.count);
    const heir = [...today].find(([, folder]) => folder === known.get(name))?.[0] ?? likeliest?.repo.name;
    if (heir !== undefined) answer.names.set(name, heir);
    else if (added.some(({ root }) => !fs.existsSync(root))) answer.unsure.add(name);
  }
  return answer;
}

/** What became of the files that entries name. */
export class FileMoves {
  readonly #views = new Map<string, RepoView | undefined>();
  readonly #moved = new Map<string, string>();
  /** `true` where git saw it deleted, `false` where it is only not there. */
  readonly #gone = new Map<string, boolean>();

  constructor(
    private readonly workspace: Workspace,
    private readonly signal?: AbortSignal,
  ) {}

  async lookUp(entries: Entry[], pages: File[]): Promise<void> {
    // Nothing will read the code of a closed finding again, but its page is how it is known if it comes back.
    const places = entries.flatMap((entry): Cited[] =>
      entry.retired ? [] : [entry, ...(entry.status === "resolved" ? [] : entry.evidence)],
    );
    for (const [repo, inRepo] of groupBy(places.concat(pages), (place) => place.repo)) {
      const view = this.#view(repo);
      if (!view) continue;
      const uses = groupBy(inRepo, (place) => place.path);
      const missing: string[] = [];
      for (const file of uses.keys()) if (!view.has(file) && !(await view.whyUnseen(file))) missing.push(file);
      const { moved, deleted } = await view.departures(missing);
      for (const file of missing) {
        const quotes = (uses.get(file) ?? []).flatMap(({ quote }) => quote ?? []);
        const to = moved.get(file) ?? (await onlyHolder(view, file, quotes));
        if (to === undefined) this.#gone.set(keyOf({ repo, path: file }), deleted.has(file));
        else this.#moved.set(keyOf({ repo, path: file }), to);
      }
    }
  }

  pathOf(file: File): string {
    return this.#moved.get(keyOf(file)) ?? file.path;
  }

  citation<Linked extends File & { url?: string }>(citation: Linked): Linked {
    const to = this.#moved.get(keyOf(citation));
    return to === undefined ? citation : { ...citation, path: to, url: undefined };
  }

  has(file: File): boolean {
    return this.#view(file.repo)?.has(file.path) ?? false;
  }

  /** It is not there, though we could look. */
  isGone(file: File): boolean {
    return this.#gone.has(keyOf(file));
  }

  wasDeleted(file: File): boolean {
    return this.#gone.get(keyOf(file)) ?? false;
  }

  #view(name: string): RepoView | undefined {
    return cached(this.#views, name, () => {
      const repo = this.workspace.repos.get(name);
      return (
        repo &&
        new RepoView(
          repo,
          lazy(() => withoutOwnFiles(this.workspace, repo.root, listFiles(repo.root))),
          this.signal,
        )
      );
    });
  }
}

/** Git misses a file that was split or much rewritten as it moved. What was quoted from it still shows where it went. */
async function onlyHolder(view: RepoView, file: string, quotes: string[]): Promise<string | undefined> {
  const holders = new Set<string>();
  for (const quote of new Set(quotes.filter((each) => squash(each).length >= TELLING_QUOTE)))
    for (const holder of await view.othersHolding(quote, { path: file })) holders.add(holder);
  return holders.size === 1 ? [...holders][0] : undefined;
}

function keyOf({ repo, path }: File): string {
  return `${repo}:${path}`;
}
