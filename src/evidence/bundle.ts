import { z } from "zod";
import { jsonBytes } from "../common/text.js";
import { splitText } from "../docs/sections.js";

/** Below this, a request holds too little to judge anything by. */
const MIN_BUNDLE_BYTES = 1500;

/** A unit as a request shows it. */
const shownUnitSchema = z.object({
  /** The start of the unit's hash. */
  id: z.string(),
  /** The line of the first line of `text`, whose lines are the file's own with less indentation. */
  line: z.int(),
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
  /** The ids of the units that define the names. */
  units: z.array(z.string()),
});

/** What one request shows of a page. Most valuable evidence first, so a file can come up more than once. */
export const bundleSchema = z.object({
  area: z.string(),
  audience: z.string().optional(),
  exclude_topics: z.array(z.string()).optional(),
  page: z.object({
    id: z.string(),
    title: z.string(),
    path: z.string(),
    /** Such as "2 of 3", when the page is too large for one bundle. */
    part: z.string().optional(),
    text: z.string(),
  }),
  candidates: z.array(candidateSchema),
  evidence: z.array(shownFileSchema),
});

export type ShownUnit = z.output<typeof shownUnitSchema>;
export type ShownFile = z.output<typeof shownFileSchema>;
export type Candidate = z.output<typeof candidateSchema>;
export type Bundle = z.output<typeof bundleSchema>;

/** The page whole if that leaves a third of `budget` for evidence; otherwise in parts that leave half. */
export function framesOf(whole: Bundle, budget: number): Bundle[] {
  const { page } = whole;
  const frame = (text: string, part?: string): Bundle => ({
    ...whole,
    page: { id: page.id, title: page.title, path: page.path, ...(part && { part }), text },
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
  const frames = framesOf(bundle, budget);
  const smaller = frames.map((frame) => {
    let room = budget - jsonBytes(frame);
    const fits = (value: unknown): boolean => {
      const bytes = jsonBytes(value) + 1;
      if (bytes > room) return false;
      room -= bytes;
      return true;
    };
    for (const file of bundle.evidence) {
      const kept: ShownFile = { ...file, units: [] };
      for (const unit of file.units) {
        const proven = bundle.candidates.filter(
          (one) => one.units.includes(unit.id) && !frame.candidates.includes(one),
        );
        if (!fits([kept.units.length > 0 ? unit : { ...file, units: [unit] }, ...proven])) continue;
        kept.units.push(unit);
        frame.candidates.push(...proven);
      }
      if (kept.units.length > 0) frame.evidence.push(kept);
    }
    return frame;
  });
  return smaller.every(({ evidence }) => evidence.length > 0 || bundle.evidence.length === 0) ? smaller : undefined;
}
