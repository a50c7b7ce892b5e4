import { isDeepStrictEqual } from "node:util";
import OpenAI, { type ClientOptions } from "openai";
import { KnownError } from "../common/errors.js";
import { type HttpOptions, httpFetch, type Response } from "../common/http.js";
import { classify } from "./classify.js";
import { adapt, type Body, type Dialect, guessDialect, requestBody } from "./dialect.js";
import { ModelError } from "./errors.js";
import type { Question } from "./question.js";
import { Refusal } from "./refusal.js";
import { type Reply, toReply } from "./reply.js";
import type { ModelSettings } from "./settings.js";

/** The first guess, and a change to each part of a dialect. */
const MAX_DIALECTS = 4;

/** What worked, by endpoint, model and kind of question. It only spares later calls a refused request. */
const learned = new Map<string, Dialect>();

/** One Chat Completions call. It is repeated only in another form; retries are the caller's. */
export async function chat(
  settings: ModelSettings,
  question: Question,
  maxAnswerTokens: number,
  signal?: AbortSignal,
): Promise<Reply> {
  // The SDK's own limit does not cover a body that stalls.
  const deadline = AbortSignal.timeout(Math.ceil(settings.timeout_minutes * 60_000));
  const key = JSON.stringify([settings.base_url, settings.name, question.name]);
  const tried: Dialect[] = [];
  for (let dialect = learned.get(key) ?? guessDialect(settings); ; ) {
    tried.push(dialect);
    const cap = Math.min(maxAnswerTokens, dialect.maxCap);
    try {
      const body = requestBody(settings, dialect, question, cap);
      const response = await post(settings, body, signal ? AbortSignal.any([deadline, signal]) : deadline);
      const reply = toReply(response, question, cap, settings);
      if (tried.length > 1) learned.set(key, dialect);
      return reply;
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof KnownError) throw error;
      if (deadline.aborted) {
        const remedy = "If it needs longer, raise [model] timeout_minutes.";
        throw new ModelError("timeout", `The model gave no answer in ${settings.timeout_minutes} minutes. ${remedy}`);
      }
      const failure = classify(error, settings);
      const next = failure.kind === "rejected" && error instanceof Refusal && adapt(dialect, error.facts, cap);
      if (!next || tried.length === MAX_DIALECTS || tried.some((one) => isDeepStrictEqual(one, next))) throw failure;
      dialect = next;
    }
  }
}

async function post(settings: ModelSettings, body: Body, signal: AbortSignal): Promise<unknown> {
  const { base_url, apiKey, env, timeout_minutes } = settings;
  const { origin, pathname, hostname, searchParams } = new URL(base_url);
  const isAzure = searchParams.has("api-version") || /\.azure\.\w+$/.test(hostname);
  // The SDK would drop most of a refusal's body, and the cause of a failed connection.
  let failure: unknown;
  const fetch = async (url: string, init: HttpOptions): Promise<Response> => {
    try {
      // Its signal does not outlast the headers.
      const response = await httpFetch(url, { ...init, env, signal });
      if (response.ok) return response;
      throw new Refusal(response.status, await response.text(), response.headers);
    } catch (error) {
      failure = error;
      throw error;
    }
  };
  const client = new OpenAI({
    // Azure's portal gives the URL of the call itself.
    baseURL: origin + pathname.replace(/\/chat\/completions\/?$/, ""),
    defaultQuery: Object.fromEntries(searchParams),
    defaultHeaders: isAzure ? { "api-key": apiKey } : undefined,
    apiKey: apiKey ?? "none",
    maxRetries: 0,
    timeout: Math.ceil(timeout_minutes + 1) * 60_000,
    logLevel: "off",
    fetch: fetch as unknown as ClientOptions["fetch"],
  });
  return client.chat.completions.create(body).catch((error: unknown) => Promise.reject(failure ?? error));
}
