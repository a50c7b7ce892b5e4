import path from "node:path";
import { z } from "zod";
import { digest } from "../../common/hash.js";
import { type Bundle, bundleSchema } from "../../evidence/bundle.js";
import { TIERS } from "../../findings/severity.js";
import type { Opening } from "../../inquiry/inquire.js";
import { limitsOf } from "../../inquiry/limits.js";
import { loadPrompts } from "../../model/prompts.js";
import { modelSettings } from "../../model/settings.js";
import { readOptionalText } from "../../repos/text.js";
import type { Workspace } from "../../workspace/workspace.js";

const passageSchema = z.object({ path: z.string(), text: z.string() });

/** A bundle with the page's open findings, so that the model neither repeats them nor misses that they were fixed. */
export const requestSchema = bundleSchema.extend({
  earlier: z.array(z.object({ id: z.string(), message: z.string(), passages: z.array(passageSchema) })).optional(),
});

const gapSchema = z.object({
  kind: z.enum(["api", "option", "default", "constraint", "behaviour", "contradiction"]),
  names: z.array(z.string()).default([]),
  path: z.string().default(""),
  line: z.number().default(0),
  /** Cites the bundle in place of `path`. */
  units: z.array(z.string()).default([]),
  quote: z.string().default(""),
  absent: z
    .object({ name: z.string(), within: z.string().default("") })
    .nullable()
    .default(null),
  page_quote: z.string().default(""),
  message: z.string(),
  // The description serves a workspace's own prompt that knows no tiers.
  tier: z
    .enum(TIERS)
    .default("feature")
    .describe("wrong: the page errs; list: its list lacks a member; note: a detail"),
  severity: z.enum(["high", "medium", "low"]).default("medium"),
});

export const reviewSchema = z.object({
  code_claims: z.array(z.string()).default([]),
  doc_claims: z.array(z.string()).default([]),
  candidates: z
    .array(
      z.object({
        id: z.string(),
        reason: z.string().default(""),
        verdict: z.enum(["confirm", "reject"]),
        names: z.array(z.string()).default([]),
      }),
    )
    .default([]),
  gaps: z.array(gapSchema),
  covered: z.array(z.object({ id: z.string(), docs_quote: z.string() })).default([]),
});

export type PageRequest = z.output<typeof requestSchema>;
export type Gap = z.output<typeof gapSchema>;
export type Review = z.output<typeof reviewSchema>;

/** An update asks about little, so it may look up little. */
const UPDATE_SCALE = 0.25;

/** Passages of other pages cost more than an update is worth, and only the page's own edit made it due. */
export function withEarlier(bundle: Bundle, earlier: PageRequest["earlier"] = []): PageRequest {
  if (earlier.length === 0) return bundle;
  return { ...bundle, earlier: bundle.update ? earlier.map((finding) => ({ ...finding, passages: [] })) : earlier };
}

export function reviewOpening(workspace: Workspace, request: PageRequest): Opening<Review> {
  return {
    name: "page_review",
    instructions: reviewInstructions(workspace),
    // Parsing fixes the order of keys, so a stored request hashes like a fresh one.
    input: JSON.stringify(requestSchema.parse(request)),
    schema: reviewSchema,
    blank: reviewSchema.parse({ gaps: [] }),
    limits: limitsOf(workspace, request.update ? UPDATE_SCALE : 1),
  };
}

/** A workspace's own `judge.md` asks for a second opinion on each gap. There is no packaged one. */
export function judgeInstructions({ paths }: Workspace): string | undefined {
  return readOptionalText(path.join(paths.prompts, "judge.md"))?.trim();
}

/** Names the model and how it is asked; when that changes, every page is due again. Undefined without a model. */
export function reviewerOf(workspace: Workspace): string | undefined {
  const settings = modelSettings(workspace);
  if (!settings) return undefined;
  const lookups = settings.rounds > 0 ? loadPrompts(workspace, "lookups.md") : "";
  return `${settings.name} ${digest([reviewInstructions(workspace), judgeInstructions(workspace), lookups].join(), 8)}`;
}

function reviewInstructions(workspace: Workspace): string {
  return loadPrompts(workspace, "review.md", "page_audit_guidelines.md");
}
