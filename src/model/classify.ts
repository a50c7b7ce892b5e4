import { codeOf, messageOf } from "../common/errors.js";
import { NetworkError, rootCause } from "../common/http.js";
import { oneLine } from "../common/text.js";
import { ModelError } from "./errors.js";
import { Refusal } from "./refusal.js";
import type { ModelSettings } from "./settings.js";

const MODERATED = /moderation|flagged|guardrail|content[_ ](filter|policy|management policy)/i;
const OVERFLOW =
  /context[_ ](length|window|size|limit)|(prompt|input) is too long|request too large|input token count/i;
const QUOTA =
  /insufficient_quota|credit.balance|(spend|usage)_limit_exceeded|PerDay|per-day|limit: 0\b|key limit exceeded/i;
/** Gemini says this of a minute's allowance too. */
const VAGUE_QUOTA = /exceeded your current quota/i;
const BAD_KEY = /invalid_api_key|API key (not valid|expired)|API_KEY_INVALID|pass a valid API key/i;
const UNKNOWN_MODEL = /model_not_found|(invalid|unknown|not a valid) model|model\b.{0,80}(not found|does not exist)/i;

/** Turns whatever a call threw into an error that says whether to try again, and what to do otherwise. */
export function classify(error: unknown, settings: ModelSettings): ModelError {
  if (error instanceof Refusal) return classifyRefusal(error, settings);
  const { origin } = new URL(settings.base_url);
  if (error instanceof SyntaxError) return new ModelError("malformed", `${origin} sent a body that is not JSON.`);
  const cause = rootCause(error);
  const why = quoteServer(
    error instanceof NetworkError ? error.message : (codeOf(cause) ?? messageOf(cause)),
    settings,
  );
  return new ModelError(
    "unreachable",
    `Cannot reach the model at ${origin} (${why}). Check OPENAI_BASE_URL and that the server runs.`,
  );
}

function classifyRefusal({ status, facts, message, retryAfterMs }: Refusal, settings: ModelSettings): ModelError {
  const { origin } = new URL(settings.base_url);
  const said = `(${quoteServer(message, settings)})`;
  const isToldToWait = retryAfterMs !== undefined || /PerMinute/.test(facts);
  if ((status === 400 || status === 403) && MODERATED.test(facts))
    return new ModelError(
      "rejected",
      `The content filter of ${origin} refused this request ${said}. Use another model for it.`,
    );
  if (status === 402 && isToldToWait)
    return new ModelError(
      "rate_limit",
      `${origin} has no credit free for now ${said}. Lower [model] concurrency.`,
      retryAfterMs,
    );
  if (status === 402 || QUOTA.test(facts) || (VAGUE_QUOTA.test(facts) && !isToldToWait))
    return new ModelError(
      "quota",
      `The account's quota is spent ${said}. Add credit or raise its limit, then run again.`,
    );
  if (status === 413 || OVERFLOW.test(facts)) {
    return new ModelError(
      "overflow",
      `The request is too large for the model ${said}. Give the model more context, or lower [model] max_answer_tokens.`,
    );
  }
  if (status === 429)
    return new ModelError("rate_limit", `${origin} is rate limiting ${said}. Lower [model] concurrency.`, retryAfterMs);
  if (status >= 500 || status === 408 || status === 409)
    return new ModelError("server", `${origin} failed ${said}.`, retryAfterMs);
  if (status === 404 || UNKNOWN_MODEL.test(facts)) {
    return new ModelError(
      "unknown_model",
      `${origin} has no model "${settings.name}" ${said}. Set DOCS_AUDIT_OPENAI_MODEL or [model] name, and check the endpoint's path, which mostly ends in /v1.`,
    );
  }
  const keyRemedy = `Set OPENAI_API_KEY to a key that may use "${settings.name}"`;
  // These answers often quote part of the key.
  if (status === 401 || BAD_KEY.test(facts))
    return new ModelError("auth", `${origin} refused the API key (${status}). ${keyRemedy}.`);
  // A region, a firewall or a proxy may be the cause as well.
  if (status === 403)
    return new ModelError("auth", `${origin} refused access ${said}. ${keyRemedy}, from this network.`);
  return new ModelError("rejected", `${origin} rejected the request ${said}. Check the [model] settings.`);
}

/** A server's words, fit for logs and workflow history. */
export function quoteServer(text: string, { apiKey }: ModelSettings): string {
  return oneLine(apiKey ? text.replaceAll(apiKey, "[key]") : text).slice(0, 240);
}
