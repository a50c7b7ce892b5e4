import fs from "node:fs";
import path from "node:path";
import { groupBy } from "../common/collections.js";
import { codeOf } from "../common/errors.js";
import { lazy } from "../common/sharing.js";
import { filesUnder, matchFiles } from "./files.js";
import { git, splitNul } from "./git.js";
import { type Departures, findDepartures, pairByName } from "./moves.js";
import { staleSubmodules, submodulesOf } from "./submodules.js";

/** A folder or file of a repository that is not on disk as it should be. Its absence proves nothing. */
export interface BlindSpot {
  /** Empty for the whole repository. */
  path: string;
  /** A sentence. */
  why: string;
}

/** Tells a file that has moved or gone from one that we merely cannot see. */
export class Whereabouts {
  /** `files` gives the sorted listing. It is asked for only when something is missing. */
  constructor(
    private readonly repo: { name: string; root: string },
    private readonly files: () => readonly string[],
    private readonly signal?: AbortSignal,
  ) {}

  has(file: string): boolean {
    return fs.existsSync(path.join(this.repo.root, file));
  }

  /** False also for a file that git ignores. */
  lists(file: string): boolean {
    return matchFiles(this.files(), file)[0] === file;
  }

  readonly blindSpots = lazy(async (): Promise<BlindSpot[]> => {
    const { name, root } = this.repo;
    if (this.files().length === 0) return [{ path: "", why: `The repository \`${name}\` is not on disk.` }];
    const index = splitNul(await this.#ask(["ls-files", "-z", "-t", "--stage"])).map((entry) => ({
      entry,
      file: entry.slice(entry.indexOf("\t") + 1),
    }));
    const listed = index.filter(({ entry }) => entry.startsWith("160000", 2)).map(({ file }) => file);
    const isEmpty = (folder: string): boolean => filesUnder(this.files(), folder).length === 0;
    const nested = (folder: string): string[] =>
      submodulesOf(path.join(root, folder))
        .map((inner) => path.posix.join(folder, inner))
        .filter((inner) => inner !== folder)
        .flatMap((inner) => [inner, ...nested(inner)]);
    const absent = [...new Set([...listed, ...nested(".")])].filter(
      (folder) => isEmpty(folder) && (listed.includes(folder) || this.has(folder)),
    );
    const stale = await staleSubmodules(root).catch(() => []);
    const sparse = index.filter(({ entry, file }) => entry.startsWith("S") && !this.has(file));
    return [
      ...absent.map((folder) => ({ path: folder, why: `The submodule \`${folder}\` is not checked out.` })),
      ...stale.map((folder) => ({
        path: folder,
        why: `The submodule \`${folder}\` is not at the commit that its repository records.`,
      })),
      ...sparse.map(({ file }) => ({ path: file, why: `A sparse checkout leaves out \`${file}\`.` })),
    ];
  });

  /** Why `place`, or something under it, may be there all the same. Undefined when what is on disk can be believed. */
  async whyUnseen(place: string): Promise<string | undefined> {
    const isUnder = (inner: string, outer: string): boolean => outer === "" || `${inner}/`.startsWith(`${outer}/`);
    const spot = (await this.blindSpots()).find((each) => isUnder(place, each.path) || isUnder(each.path, place));
    if (spot) return spot.why;
    const obstacle = this.#obstacleOn(place);
    if (obstacle !== undefined) return `\`${obstacle}\` cannot be opened.`;
    if (place === "" || (this.has(place) && fs.statSync(path.join(this.repo.root, place)).isFile())) return undefined;
    // `check-ignore` refuses the literal pathspecs that all other commands are given.
    const isIgnored = await this.#ask(["check-ignore", "--", `./${place}`, `./${place}/`], {
      GIT_LITERAL_PATHSPECS: "0",
    });
    return isIgnored ? `Git ignores \`${place}\`, so it may only not have been built.` : undefined;
  }

  /** A shallow clone cannot tell a deletion from a rename. */
  readonly isShallow = lazy(async () => (await this.#ask(["rev-parse", "--is-shallow-repository"])).trim() === "true");

  /** What became of the files at or under the missing `places`. Each submodule is asked about its own. */
  async departures(places: string[]): Promise<Departures> {
    const all: Departures = { moved: new Map(), deleted: new Set() };
    for (const [prefix, group] of groupBy(places, (place) => this.#checkoutOf(place))) {
      const inner = (file: string): string => file.slice(prefix.length);
      const files = filesUnder(this.files(), prefix.slice(0, -1)).map(inner);
      const { moved, deleted } = await findDepartures(
        path.join(this.repo.root, prefix),
        files,
        group.map(inner),
        this.signal,
      );
      for (const [from, to] of moved) all.moved.set(prefix + from, prefix + to);
      for (const file of deleted) all.deleted.add(prefix + file);
    }
    const untold = places.filter((place) => !all.moved.has(place) && !all.deleted.has(place));
    if (untold.length > 0 && (await this.isShallow()))
      for (const [from, to] of pairByName(untold, this.files())) all.moved.set(from, to);
    return all;
  }

  /** The innermost repository that holds a place: empty, or a folder with a trailing slash. */
  #checkoutOf(place: string): string {
    const folder = stepsTo(place)
      .slice(0, -1)
      .findLast((step) => this.has(`${step}/.git`));
    return folder === undefined ? "" : `${folder}/`;
  }

  /** A link that leads nowhere, as to a volume that is not mounted, or a folder that we may not enter. */
  #obstacleOn(place: string): string | undefined {
    return stepsTo(place).find((step) => {
      try {
        fs.lstatSync(path.join(this.repo.root, step));
        return !this.has(step);
      } catch (error) {
        return !["ENOENT", "ENOTDIR"].includes(codeOf(error) ?? "");
      }
    });
  }

  /** Empty where git has no answer. */
  async #ask(args: string[], env?: Record<string, string>): Promise<string> {
    const output = await git(this.repo.root, args, { signal: this.signal, env }).catch(() => "");
    this.signal?.throwIfAborted();
    return output;
  }
}

/** For `a/b/c`: `a`, `a/b` and `a/b/c`. */
function stepsTo(place: string): string[] {
  return place.split("/").map((_, at, parts) => parts.slice(0, at + 1).join("/"));
}
