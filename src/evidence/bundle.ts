import { z } from "zod";
import { jsonBytes } from "../common/text.js";
import { splitText } from "../docs/sections.js";

/** Below this, a request holds too little to judge anything by. */
const MIN_BUNDLE_BYTES = 1500;

/** A definition as a request shows it: whole, or where a long one was edited, a run of its lines. */
const shownUnitSchema = z.object({
  id: z.string(),
  line: z.int(),
  /** The last line that `text` reaches. It leaves out blank lines and the samples in comments. */
  to: z.int().optional(),
  symbol: z.string().optional(),
  /** Added or changed since the page's last review. */
  new: z.literal(true).optional(),
  text: z.string(),
});

const shownFileSchema = z.object({
  repo: z.string(),
  path: z.string(),
  /** Found by name; the manifest does not map it to this page. */
  discovered: z.literal(true).optional(),
  units: z.array(shownUnitSchema),
});

/** A rule finding for the model to confirm or reject. */
const candidateSchema = z.object({
  /** The `key` of its `NameGroup`. */
  id: z.string(),
  owner: z.string(),
  names: z.array(z.string()),
  /** The ids of those units of the bundle that define the names. */
  units: z.array(z.string()),
  message: z.string().optional(),
  code: z.object({ repo: z.string(), path: z.string(), line: z.int(), quote: z.string() }).optional(),
});

/** The opening request about a page. */
export const bundleSchema = z.object({
  area: z.string(),
  audience: z.string().optional(),
  exclude_topics: z.array(z.string()).optional(),
  page: z.object({
    id: z.string(),
    title: z.string(),
    path: z.string(),
    /** Such as "2 of 3", when `text` is not the whole page. */
    part: z.string().optional(),
    text: z.string(),
  }),
  /** The page was reviewed before, and only what has changed since is asked about. */
  update: z.literal(true).optional(),
  candidates: z.array(candidateSchema),
  /** Names on the page that no source file has. */
  unknown_names: z.array(z.string()).optional(),
  /** Definitions that the page names, and that have gone since its last review. */
  removed: z.array(z.string()).optional(),
  /** The page's source files, and those of their symbols that `evidence` does not hold, with their lines. */
  map: z.array(z.object({ repo: z.string(), path: z.string(), symbols: z.string().optional() })).optional(),
  evidence: z.array(shownFileSchema),
});

export type ShownUnit = z.output<typeof shownUnitSchema>;
export type ShownFile = z.output<typeof shownFileSchema>;
export type Candidate = z.output<typeof candidateSchema>;
export type Bundle = z.output<typeof bundleSchema>;

export function unitIds(bundles: Bundle[]): string[] {
  return [...new Set(bundles.flatMap(({ evidence }) => evidence.flatMap(({ units }) => units.map(({ id }) => id))))];
}

/** The page with nothing beside it: whole if that leaves a third of `budget`, and otherwise in parts that do. */
export function framesOf({ area, audience, exclude_topics, page, update }: Bundle, budget: number): Bundle[] {
  const frame = (text: string, part?: string): Bundle => ({
    area,
    ...(audience && { audience }),
    ...(exclude_topics && { exclude_topics }),
    page: { id: page.id, title: page.title, path: page.path, ...(part && { part }), text },
    ...(update && { update }),
    candidates: [],
    evidence: [],
  });
  const room = budget - jsonBytes(frame("", `${page.part} of 10000`));
  if (jsonBytes(page.text) <= (room * 2) / 3) return [frame(page.text, page.part)];
  const texts = splitText(page.text, Math.max((room * 2) / 3, 250));
  const within = page.part === undefined ? "" : ` of part ${page.part}`;
  return texts.map((text, index) => frame(text, `${index + 1} of ${texts.length}${within}`));
}

/** For a model whose context is too small: bundles of half the size, with all of the page and the leading evidence. */
export function shrinkBundle(bundle: Bundle): Bundle[] | undefined {
  const budget = Math.floor(jsonBytes(bundle) / 2);
  if (budget < MIN_BUNDLE_BYTES) return undefined;
  const smaller = framesOf(bundle, budget).map((frame) => {
    let room = budget - jsonBytes(frame);
    const fits = (value: unknown): boolean => {
      const bytes = jsonBytes(value) + 1;
      if (bytes > room) return false;
      room -= bytes;
      return true;
    };
    for (const file of bundle.evidence) {
      const kept: ShownFile = { ...file, units: [] };
      for (const unit of file.units)
        if (fits(kept.units.length > 0 ? unit : { ...file, units: [unit] })) kept.units.push(unit);
      if (kept.units.length > 0) frame.evidence.push(kept);
    }
    frame.candidates = bundle.candidates.filter(fits);
    return frame;
  });
  return smaller.every(({ evidence }) => evidence.length > 0 || bundle.evidence.length === 0) ? smaller : undefined;
}
