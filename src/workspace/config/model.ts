import { z } from "zod";

const price = z.number().min(0).optional();

export const modelSchema = z.strictObject({
  name: z.string().min(1).default("gpt-5.5").describe("The model. `DOCS_AUDIT_OPENAI_MODEL` overrides it."),
  base_url: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe("An OpenAI-compatible endpoint. `OPENAI_BASE_URL` overrides it."),
  reasoning_effort: z
    .string()
    .min(1)
    .optional()
    .describe("Sent as given. `DOCS_AUDIT_OPENAI_REASONING_EFFORT` overrides it."),
  concurrency: z.int().min(1).max(64).default(8).describe("Model calls at once, per worker."),
  rounds: z
    .int()
    .min(0)
    .max(3)
    .default(3)
    .describe("Rounds in which the model may search and read before it answers. Give a weak model 0."),
  timeout_minutes: z.number().positive().max(240).default(20).describe("The time limit of one call."),
  max_answer_tokens: z
    .int()
    .min(256)
    .default(16_000)
    .describe(
      "The cap on one answer, reasoning included. An answer that reasoning starves is asked once more, at four times this (25,000 at least).",
    ),
  max_tokens_per_run: z.int().min(1).optional().describe("A hard budget for one audit. Pages beyond it are deferred."),
  input_price: price.describe("Dollars per million prompt tokens."),
  cached_input_price: price.describe("Dollars per million cached prompt tokens. Default: `input_price`."),
  output_price: price.describe("Dollars per million answer tokens."),
});
