import { z } from "zod";

/** What reviews have seen of a page. Lists that only this folder reads are joined by spaces, to keep state short. */
export const pageMemorySchema = z.object({
  fingerprint: z.string(),
  /** Ids of the units that a model was shown. */
  shown: z.array(z.string()),
  /** Ids of the units that were relevant at the last review. Any other is new. */
  known: z.string().default(""),
  /** Digests of the page's sections. */
  sections: z.string().default(""),
  /** Digests of the candidates that a model has judged. */
  judged: z.string().default(""),
});

export type PageMemory = z.output<typeof pageMemorySchema>;

export function pack(ids: string[]): string {
  return ids.toSorted().join(" ");
}

export function unpack(packed = ""): Set<string> {
  return new Set(packed.match(/\S+/g));
}
