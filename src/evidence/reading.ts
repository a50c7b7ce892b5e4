import fs from "node:fs";
import type { FileRef } from "../code/code-file.js";
import { isOnShelf } from "../code/codebase.js";
import type { Span } from "../code/excerpt.js";
import type { Definition } from "./definitions.js";
import { entriesOf, mergeWatched, type Watched, watchedOf } from "./memory.js";
import type { Sources } from "./sources.js";

/** What has become of the definitions that a model read. */
export interface Reading {
  /** Those that stand under the same name with other content. */
  edited: Definition[];
  /** Whether any was edited or has gone. */
  hasChanged: boolean;
  /** The same definitions, as they are today. */
  current: Watched;
}

/** The definitions of the product that overlap some lines. */
export async function definitionsAt(sources: Sources, places: (FileRef & { spans: Span[] })[]): Promise<Definition[]> {
  const found = new Set<Definition>();
  for (const place of places.filter(({ path }) => isOnShelf(path, "code"))) {
    for (const definition of await sources.definitionsAt(place)) {
      if (place.spans.some(({ from, to }) => from <= definition.to && definition.from <= to)) found.add(definition);
    }
  }
  return [...found];
}

/** `mayRead` says which files the page's manifest still allows. */
export async function reread(sources: Sources, read: Watched, mayRead: (file: FileRef) => boolean): Promise<Reading> {
  const reading: Reading = { edited: [], hasChanged: false, current: {} };
  for (const { file, definitions } of entriesOf(read).filter(({ file }) => mayRead(file))) {
    const key = `${file.repo}:${file.path}`;
    // A repository that is away says nothing of its code.
    if (!fs.existsSync(sources.repoNamed(file.repo)?.root ?? "")) {
      reading.current[key] = read[key] ?? [];
      continue;
    }
    const today = await sources.definitionsAt(file);
    const ids = new Set(definitions.map(({ id }) => id));
    const lost = definitions.filter(({ id }) => !today.some((one) => one.id === id));
    const edited = today.filter(({ id, symbol }) => !ids.has(id) && lost.some((one) => one.symbol === symbol));
    reading.edited.push(...edited);
    reading.hasChanged ||= lost.length > 0;
    reading.current = mergeWatched(reading.current, watchedOf([...today.filter(({ id }) => ids.has(id)), ...edited]));
  }
  return reading;
}
