import { APIError } from "openai";
import { codeOf, messageOf } from "../common/errors.js";
import { oneLine } from "../common/text.js";
import { ModelError } from "./errors.js";
import type { ModelSettings } from "./settings.js";

const OVERFLOW =
  /context_length_exceeded|exceed_context_size|maximum context length|prompt is too long|request too large|context (window|size)|input token count/i;
const QUOTA = /insufficient_quota|credit.balance|(spend|usage)_limit_exceeded/i;
const BAD_KEY = /invalid_api_key|API key not valid|API_KEY_INVALID/i;
const UNKNOWN_MODEL = /model_not_found|(invalid|unknown|not a valid) model|model\b.{0,80}(not found|does not exist)/i;

/** Turns whatever the SDK threw into an error that says whether to try again, and what to do otherwise. */
export function classify(error: unknown, settings: ModelSettings): ModelError {
  const { origin } = new URL(settings.base_url);
  if (!(error instanceof APIError) || error.status === undefined) {
    if (error instanceof SyntaxError) return new ModelError("malformed", `${origin} sent a body that is not JSON.`);
    const why = quoteServer(rootCause(error), settings);
    return new ModelError(
      "unreachable",
      `Cannot reach the model at ${origin} (${why}). Check OPENAI_BASE_URL and that the server runs.`,
    );
  }
  const { status } = error;
  const facts = `${error.type} ${error.code} ${error.message}`;
  const said = `(${quoteServer(error.message, settings)})`;
  if (status === 402 || QUOTA.test(facts)) {
    return new ModelError(
      "quota",
      `The account's quota is spent ${said}. Add credit or raise its limit, then run again.`,
    );
  }
  if (status === 413 || OVERFLOW.test(facts)) {
    return new ModelError(
      "overflow",
      `The request is too large for the model ${said}. Give the model more context, or lower [model] max_answer_tokens.`,
    );
  }
  if (status === 429)
    return new ModelError(
      "rate_limit",
      `${origin} is rate limiting ${said}. Lower [model] concurrency.`,
      retryAfterMs(error.headers),
    );
  if (status >= 500 || status === 408 || status === 409)
    return new ModelError("server", `${origin} failed ${said}.`, retryAfterMs(error.headers));
  if (status === 404 || UNKNOWN_MODEL.test(facts)) {
    return new ModelError(
      "unknown_model",
      `${origin} has no model "${settings.name}" ${said}. Set DOCS_AUDIT_OPENAI_MODEL or [model] name, and check that the endpoint ends in /v1.`,
    );
  }
  if (status === 401 || status === 403 || BAD_KEY.test(facts)) {
    // These answers often quote part of the key.
    return new ModelError(
      "auth",
      `${origin} refused the API key (${status}). Set OPENAI_API_KEY to a key that may use "${settings.name}".`,
    );
  }
  return new ModelError("rejected", `${origin} rejected the request ${said}. Check the [model] settings.`);
}

/** A server's words, fit for logs and workflow history. */
export function quoteServer(text: string, { apiKey }: ModelSettings): string {
  return oneLine(apiKey ? text.replaceAll(apiKey, "[key]") : text).slice(0, 240);
}

function rootCause(error: unknown): string {
  return error instanceof Error && error.cause ? rootCause(error.cause) : (codeOf(error) ?? messageOf(error));
}

function retryAfterMs(headers: Headers | undefined): number | undefined {
  const after = headers?.get("retry-after") ?? "";
  const readings = [
    Number.parseFloat(headers?.get("retry-after-ms") ?? ""),
    after ? Number(after) * 1000 : Number.NaN,
    Date.parse(after) - Date.now(),
  ];
  const wait = readings.find(Number.isFinite);
  return wait === undefined ? undefined : Math.max(wait, 0);
}
