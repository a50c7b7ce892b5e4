import { sum } from "../common/collections.js";
import type { Usage } from "../workspace/runs.js";
import type { ModelSettings } from "./settings.js";

/** Typical for source code inside JSON. */
const BYTES_PER_TOKEN = 3.5;

export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / BYTES_PER_TOKEN);
}

export function tokensOf(usage: Usage | undefined): number {
  return usage ? usage.input_tokens + usage.output_tokens : 0;
}

/** The sum of `calls`, with its cost where prices are configured. */
export function totalUsage(calls: Usage[], prices: ModelSettings): Usage {
  const total = {
    calls: sum(calls, (usage) => usage.calls),
    input_tokens: sum(calls, (usage) => usage.input_tokens),
    cached_tokens: sum(calls, (usage) => usage.cached_tokens),
    output_tokens: sum(calls, (usage) => usage.output_tokens),
  };
  if (prices.input_price === undefined && prices.output_price === undefined) return total;
  const { input_price: input = 0, output_price: output = 0, cached_input_price: cached = input } = prices;
  const microDollars =
    (total.input_tokens - total.cached_tokens) * input + total.cached_tokens * cached + total.output_tokens * output;
  return { ...total, cost: Math.round(microDollars) / 1e6 };
}
