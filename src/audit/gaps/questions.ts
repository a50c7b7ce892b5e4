import { z } from "zod";
import { digest } from "../../common/hash.js";
import { bundleSchema } from "../../evidence/bundle.js";
import { loadPrompts } from "../../model/prompts.js";
import type { Question } from "../../model/question.js";
import { modelSettings } from "../../model/settings.js";
import type { Workspace } from "../../workspace/workspace.js";

const passageSchema = z.object({ path: z.string(), text: z.string() });

/** A bundle with the page's open findings, so that the model neither repeats them nor misses that they were fixed. */
export const requestSchema = bundleSchema.extend({
  earlier: z.array(z.object({ id: z.string(), message: z.string(), passages: z.array(passageSchema) })).optional(),
});

/** Servers that follow the schema stop a small model from listing for ever; a longer list is still read. */
function listOf<Item extends z.ZodType>(item: Item, maxItems: number): z.ZodArray<Item> {
  return z.array(item).meta({ maxItems });
}

const gapSchema = z.object({
  kind: z.enum(["api", "option", "default", "constraint", "behaviour", "contradiction"]),
  names: listOf(z.string(), 8).default([]),
  units: listOf(z.string(), 4),
  quote: z.string(),
  page_quote: z.string().default(""),
  message: z.string(),
  severity: z.enum(["high", "medium", "low"]).default("medium"),
});

export const reviewSchema = z.object({
  code_claims: listOf(z.string(), 8).default([]),
  doc_claims: listOf(z.string(), 8).default([]),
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
  gaps: listOf(gapSchema, 6),
  covered: z.array(z.object({ id: z.string(), docs_quote: z.string() })).default([]),
});

const judgementSchema = z.object({
  verdicts: z.array(
    z.object({
      id: z.string(),
      reason: z.string().default(""),
      verdict: z.enum(["gap", "documented", "unsupported", "internal"]),
    }),
  ),
});

export type PageRequest = z.output<typeof requestSchema>;
export type Gap = z.output<typeof gapSchema>;
export type Review = z.output<typeof reviewSchema>;

export function unitIds(requests: PageRequest[]): string[] {
  return [...new Set(requests.flatMap(({ evidence }) => evidence.flatMap(({ units }) => units.map(({ id }) => id))))];
}

export function reviewQuestion(workspace: Workspace, request: PageRequest): Question<Review> {
  // Parsing fixes the order of keys, so a stored request hashes like a fresh one.
  const input = JSON.stringify(requestSchema.parse(request));
  return { name: "page_review", instructions: reviewInstructions(workspace), input, schema: reviewSchema };
}

export function judgeQuestion(workspace: Workspace, input: object): Question<z.output<typeof judgementSchema>> {
  return {
    name: "gap_verdicts",
    instructions: loadPrompts(workspace, "judge.md"),
    input: JSON.stringify(input),
    schema: judgementSchema,
  };
}

/** Names the model and its prompts; when it changes, every page is due again. Undefined without a model. */
export function reviewerOf(workspace: Workspace): string | undefined {
  const settings = modelSettings(workspace);
  return (
    settings && `${settings.name} ${digest(reviewInstructions(workspace) + loadPrompts(workspace, "judge.md"), 8)}`
  );
}

function reviewInstructions(workspace: Workspace): string {
  return loadPrompts(workspace, "review.md", "page_audit_guidelines.md");
}
