import OpenAI, { APIError, type ClientOptions } from "openai";
import { Agent, fetch } from "undici";
import { z } from "zod";
import type { Usage } from "../workspace/runs.js";
import { classify, quoteServer } from "./classify.js";
import { ModelError } from "./errors.js";
import { jsonSchemaOf, messagesOf, promptTokens, type Question } from "./question.js";
import { type ModelSettings, OPENAI_URL } from "./settings.js";
import { estimateTokens } from "./usage.js";

export interface Reply {
  text: string;
  ending: "complete" | "cut_off" | "refused" | "out_of_context";
  usage: Usage;
}

const count = z.number().min(0).nullish();
const completionSchema = z.object({
  choices: z
    .array(
      z.object({
        finish_reason: z.string().nullish(),
        message: z.object({ content: z.string().nullish(), refusal: z.string().nullish() }),
      }),
    )
    .min(1),
  usage: z
    .object({
      prompt_tokens: count,
      completion_tokens: count,
      total_tokens: count,
      prompt_tokens_details: z.object({ cached_tokens: count }).nullish(),
    })
    .nullish(),
});
const failureSchema = z.object({ error: z.looseObject({ code: z.unknown().optional() }) });

type Body = OpenAI.ChatCompletionCreateParamsNonStreaming;

/** One Chat Completions call, with no retries: those are the caller's. */
export async function chat(
  settings: ModelSettings,
  question: Question,
  maxAnswerTokens: number,
  signal?: AbortSignal,
): Promise<Reply> {
  const timeout = settings.timeout_minutes * 60_000;
  // The SDK's own limit does not cover a body that stalls.
  const deadline = AbortSignal.timeout(Math.ceil(timeout));
  // Node's fetch gives up after five minutes without headers, and a reasoning model may take longer.
  const dispatcher = new Agent({ headersTimeout: 0, bodyTimeout: 0 });
  const client = new OpenAI({
    baseURL: settings.base_url,
    apiKey: settings.apiKey ?? "none",
    maxRetries: 0,
    timeout: Math.ceil(timeout) + 1000,
    logLevel: "off",
    fetch: fetch as unknown as ClientOptions["fetch"],
    fetchOptions: { dispatcher } as ClientOptions["fetchOptions"],
  });
  const send = (body: Body): Promise<unknown> =>
    client.chat.completions.create(body, { signal: signal ? AbortSignal.any([deadline, signal]) : deadline });
  const body = requestBody(settings, question, maxAnswerTokens);
  try {
    const response = await send(body).catch((error: unknown) => {
      // The instructions describe the shape too, for servers that take no schema.
      const refusesSchema =
        error instanceof APIError && error.status === 400 && /response_format|json_schema/.test(error.message);
      if (refusesSchema) return send({ ...body, response_format: undefined });
      throw error;
    });
    return toReply(response, question, maxAnswerTokens, settings);
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof ModelError) throw error;
    if (!deadline.aborted) throw classify(error, settings);
    throw new ModelError(
      "timeout",
      `The model gave no answer in ${settings.timeout_minutes} minutes. If it needs longer, raise [model] timeout_minutes.`,
    );
  } finally {
    await dispatcher.destroy();
  }
}

function requestBody(settings: ModelSettings, question: Question, maxAnswerTokens: number): Body {
  const isOpenAI = settings.base_url.startsWith(OPENAI_URL);
  // Reasoning models reject `max_tokens`, and Ollama knows nothing else.
  const reasons = settings.reasoning_effort !== undefined || /(^|\/)(gpt-[5-9]|o\d)/.test(settings.name);
  return {
    model: settings.name,
    messages: messagesOf(question),
    response_format: {
      type: "json_schema",
      json_schema: { name: question.name, strict: true, schema: jsonSchemaOf(question) },
    },
    [isOpenAI || reasons ? "max_completion_tokens" : "max_tokens"]: maxAnswerTokens,
    reasoning_effort: settings.reasoning_effort as Body["reasoning_effort"],
    // OpenAI may keep requests unless told not to; Gemini rejects the key.
    store: isOpenAI ? false : undefined,
  };
}

function toReply(response: unknown, question: Question, cap: number, settings: ModelSettings): Reply {
  const completion = completionSchema.safeParse(response).data;
  const choice = completion?.choices[0];
  if (!completion || !choice) {
    // Gateways report an upstream failure inside a 200.
    const error = failureSchema.safeParse(response).data?.error;
    if (error)
      throw APIError.generate(typeof error.code === "number" ? error.code : 500, { error }, undefined, new Headers());
    const start = quoteServer(JSON.stringify(response) ?? "", settings).slice(0, 80);
    throw new ModelError(
      "malformed",
      `The endpoint did not answer like an OpenAI-compatible API (${start}). Check OPENAI_BASE_URL.`,
    );
  }
  const text = choice.message.content ?? "";
  const { usage } = completion;
  const expected = promptTokens(question);
  const input = usage?.prompt_tokens ?? expected;
  // Some providers count reasoning in the total only.
  const output = Math.max(usage?.completion_tokens ?? estimateTokens(text), (usage?.total_tokens ?? 0) - input);
  let ending: Reply["ending"] = "complete";
  // llama.cpp also says "length" when the answer runs into the end of its context, a round number of tokens.
  if (choice.finish_reason === "length")
    ending = output < cap && (input + output) % 256 === 0 ? "out_of_context" : "cut_off";
  if (choice.message.refusal || choice.finish_reason === "content_filter") ending = "refused";
  if (wasTruncated(input, expected)) ending = "out_of_context";
  return {
    text,
    ending,
    usage: {
      calls: 1,
      input_tokens: input,
      cached_tokens: usage?.prompt_tokens_details?.cached_tokens ?? 0,
      output_tokens: output,
    },
  };
}

/** Ollama cuts a prompt to its context size, a power of two, and answers as if it had read it all. */
function wasTruncated(counted: number, expected: number): boolean {
  const contextSize = 2 ** Math.round(Math.log2(counted));
  return contextSize >= 2048 && Math.abs(counted - contextSize) <= 16 && counted < expected * 0.7;
}
