import { UsageError } from "../common/errors.js";
import type { Config } from "../workspace/config/schema.js";
import type { Environment, Workspace } from "../workspace/workspace.js";

export const OPENAI_URL = "https://api.openai.com/v1";

export type ModelSettings = Config["model"] & { base_url: string; apiKey: string | undefined; env: Environment };

/** Undefined when neither a key nor an endpoint is set: then rules alone review. */
export function modelSettings({ config, env }: Workspace): ModelSettings | undefined {
  const endpoint = env.OPENAI_BASE_URL ?? config.model.base_url;
  const apiKey = env.OPENAI_API_KEY?.trim();
  if (!endpoint && !apiKey) return undefined;
  const url = URL.parse(endpoint ?? OPENAI_URL);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new UsageError(
      "The model's endpoint must be a URL with no password, such as http://localhost:8080/v1. Check OPENAI_BASE_URL and [model] base_url.",
    );
  }
  // fetch would refuse such a header with an error that quotes it.
  if (apiKey && /[^\x21-\x7e]/.test(apiKey)) {
    throw new UsageError("OPENAI_API_KEY holds a space or a character that no key has. Copy it again.");
  }
  return {
    ...config.model,
    base_url: url.href,
    apiKey,
    env,
    name: env.DOCS_AUDIT_OPENAI_MODEL ?? config.model.name,
    reasoning_effort: env.DOCS_AUDIT_OPENAI_REASONING_EFFORT ?? config.model.reasoning_effort,
  };
}
