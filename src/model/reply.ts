import { z } from "zod";
import type { Usage } from "../workspace/runs.js";
import { quoteServer } from "./classify.js";
import { ModelError } from "./errors.js";
import { messagesOf, promptTokens, type Question } from "./question.js";
import { Refusal } from "./refusal.js";
import type { ModelSettings } from "./settings.js";
import { estimateTokens } from "./usage.js";

export interface Reply {
  text: string;
  /** `starved`: cut off because reasoning took most of the cap. */
  ending: "complete" | "cut_off" | "starved" | "refused" | "out_of_context";
  usage: Usage;
}

const count = z.number().min(0).nullish();
/** Mistral gives a list of parts, of which some are thoughts. */
const contentSchema = z.union([
  z.string(),
  z
    .array(z.object({ type: z.string().optional(), text: z.string().optional() }))
    .transform((parts) => parts.map(({ type = "text", text = "" }) => (type === "text" ? text : "")).join("")),
]);
const failureSchema = z.looseObject({ code: z.unknown().optional() });
const completionSchema = z.object({
  error: z.union([failureSchema, z.string()]).nullish(),
  choices: z
    .array(
      z.object({
        finish_reason: z.string().nullish(),
        message: z.object({ content: contentSchema.nullish(), refusal: z.string().nullish() }).nullish(),
        error: failureSchema.nullish(),
      }),
    )
    .nullish(),
  usage: z
    .object({
      prompt_tokens: count,
      completion_tokens: count,
      total_tokens: count,
      prompt_tokens_details: z.object({ cached_tokens: count }).nullish(),
    })
    .nullish(),
});

/** What tokenizers cut text into before they start: a word, up to three digits, a run of signs or of blanks. */
const PIECE = /[^\r\n\p{L}\p{N}]?[\p{L}\p{M}]+|\p{N}{1,3}| ?[^\s\p{L}\p{N}]+[\r\n]*|\s+/gu;
/** Half of the smallest context in use. A lower count is a server that does not count. */
const LEAST_CUT_PROMPT = 1000;

/** Reads the body of a 200. Throws `Refusal` or `ModelError` when it holds no completion. */
export function toReply(response: unknown, question: Question, cap: number, settings: ModelSettings): Reply {
  const { choices, usage, error } = completionSchema.safeParse(response).data ?? {};
  const choice = choices?.[0];
  const finish = choice?.finish_reason;
  // Gateways report an upstream failure inside a 200.
  const failure = choice?.error ?? error;
  if (failure || finish === "error") {
    const code = Number(typeof failure === "object" && failure?.code);
    throw new Refusal(code >= 400 && code < 600 ? code : 502, failure ?? "the provider broke off its answer");
  }
  if (!choice || !(choice.message || finish)) {
    const start = quoteServer(JSON.stringify(response) ?? "", settings).slice(0, 80);
    throw new ModelError(
      "malformed",
      `The endpoint did not answer like an OpenAI-compatible API (${start}). Check OPENAI_BASE_URL.`,
    );
  }
  const text = choice.message?.content ?? "";
  const input = usage?.prompt_tokens ?? promptTokens(question);
  // Some providers count reasoning in the total only.
  const output = Math.max(usage?.completion_tokens ?? estimateTokens(text), (usage?.total_tokens ?? 0) - input);
  let ending: Reply["ending"] = "complete";
  if (finish === "length") {
    const said = estimateTokens(text.replace(/^\s*<think>[\s\S]*?(<\/think>|$)/, ""));
    ending = said <= output / 2 ? "starved" : "cut_off";
    // llama.cpp also says "length" when the answer runs into the end of its context, a round number of tokens.
    if (output < cap && (input + output) % 256 === 0) ending = "out_of_context";
  }
  if (choice.message?.refusal || finish?.startsWith("content_filter")) ending = "refused";
  if (finish === "model_length" || wasTruncated(input, question)) ending = "out_of_context";
  const cached = usage?.prompt_tokens_details?.cached_tokens ?? 0;
  return { text, ending, usage: { calls: 1, input_tokens: input, cached_tokens: cached, output_tokens: output } };
}

/**
 * Ollama cuts a prompt that does not fit to half its context, and answers as if it had read it all. The only sign is a
 * count lower than any tokenizer gives: under one token for each piece, and for every five bytes.
 */
function wasTruncated(counted: number, question: Question): boolean {
  const prompt = messagesOf(question)
    .map(({ content }) => content)
    .join("");
  if (counted <= LEAST_CUT_PROMPT || counted >= Buffer.byteLength(prompt) / 5) return false;
  return counted < (prompt.match(PIECE)?.length ?? 0) * 0.9;
}
