import { z } from "zod";
import { ID_LENGTH } from "../code/blocks.js";
import type { FileRef } from "../code/code-file.js";
import { marksOf } from "./changes.js";
import type { Definition } from "./definitions.js";

/** Definitions by `repo:path`, each as its id, the marks of its lines, a space and its symbol. */
export const watchedSchema = z.record(z.string(), z.array(z.string()));

/** What reviews have seen of a page. Lists that only this folder reads are joined by spaces, to keep state short. */
export const pageMemorySchema = z.object({
  fingerprint: z.string(),
  /** Ids of the definitions that a model was shown, or read. */
  shown: z.array(z.string()),
  /** Ids of the definitions that had to do with the page at its last review. Any other is new. */
  known: z.string().default(""),
  /** Digests of the page's sections. */
  sections: z.string().default(""),
  /** Digests of the candidates that a model has judged. */
  judged: z.string().default(""),
  /** The squashed names of the definitions that the page discussed. */
  defined: z.string().default(""),
  /** The definitions that the page is about. */
  about: watchedSchema.default({}),
  /** What a model read or cited. A change to it makes the page due, wherever it is. */
  read: watchedSchema.default({}),
});

export type PageMemory = z.output<typeof pageMemorySchema>;
export type Watched = z.output<typeof watchedSchema>;

export function pack(ids: Iterable<string>): string {
  return [...new Set(ids)].sort().join(" ");
}

export function unpack(packed = ""): Set<string> {
  return new Set(packed.match(/\S+/g));
}

export function watchedOf(definitions: Definition[]): Watched {
  const entryOf = (one: Definition): Watched => ({
    [`${one.file.repo}:${one.file.path}`]: [`${one.id}${marksOf(one)} ${one.symbol}`],
  });
  return mergeWatched(...definitions.map(entryOf));
}

/** The marks of what stood under a definition's name at the last review. Empty if that was short, or nothing did. */
export function earlierMarks({ about, read }: PageMemory, { file, symbol }: Definition): string {
  const key = `${file.repo}:${file.path}`;
  const entries = [...(about[key] ?? []), ...(read[key] ?? [])].map(parseEntry);
  return entries.flatMap((entry) => (entry.symbol === symbol ? entry.marks : [])).join("");
}

function parseEntry(entry: string): { id: string; marks: string; symbol: string } {
  const space = entry.indexOf(" ");
  return { id: entry.slice(0, ID_LENGTH), marks: entry.slice(ID_LENGTH, space), symbol: entry.slice(space + 1) };
}

export function mergeWatched(...lists: Watched[]): Watched {
  const merged: Watched = {};
  for (const [file, entries] of lists.flatMap(Object.entries<string[]>))
    merged[file] = [...new Set([...(merged[file] ?? []), ...entries])].sort();
  return merged;
}

export function entriesOf(watched: Watched): { file: FileRef; definitions: { id: string; symbol: string }[] }[] {
  return Object.entries(watched).map(([key, entries]) => ({
    file: { repo: key.slice(0, key.indexOf(":")), path: key.slice(key.indexOf(":") + 1) },
    definitions: entries.map(parseEntry),
  }));
}

/** The memory of a page once a model has been shown the units `shown`, and has `read` more. */
export function afterReview(memory: PageMemory, shown: string[], read: Watched = {}): PageMemory {
  return {
    ...memory,
    shown: [...new Set([...memory.shown, ...shown, ...idsOf(read)])].sort(),
    read: mergeWatched(memory.read, read),
  };
}

export function idsOf(watched: Watched): string[] {
  return entriesOf(watched).flatMap(({ definitions }) => definitions.map(({ id }) => id));
}
