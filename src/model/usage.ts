import { sum } from "../common/collections.js";
import type { Usage } from "../workspace/runs.js";
import type { ModelSettings } from "./settings.js";

/** Typical for source code inside JSON. */
const BYTES_PER_TOKEN = 3.5;

export function estimateTokens(text: string): number {
  return tokensIn(Buffer.byteLength(text));
}

export function tokensIn(bytes: number): number {
  return Math.ceil(bytes / BYTES_PER_TOKEN);
}

export function tokensOf(usage: Usage | undefined): number {
  return usage ? usage.input_tokens + usage.output_tokens : 0;
}

/** The sum of `usages`. It has a cost if any of them does. */
export function sumUsage(usages: Usage[]): Usage {
  const isPriced = usages.some(({ cost }) => cost !== undefined);
  return {
    calls: sum(usages, (usage) => usage.calls),
    input_tokens: sum(usages, (usage) => usage.input_tokens),
    cached_tokens: sum(usages, (usage) => usage.cached_tokens),
    output_tokens: sum(usages, (usage) => usage.output_tokens),
    cost: isPriced ? sum(usages, ({ cost = 0 }) => cost) : undefined,
  };
}

/** `usage` with its cost, where prices are configured. */
export function priced(usage: Usage, prices: ModelSettings): Usage {
  if (prices.input_price === undefined && prices.output_price === undefined) return usage;
  const { input_price: input = 0, output_price: output = 0, cached_input_price: cached = input } = prices;
  const microDollars =
    (usage.input_tokens - usage.cached_tokens) * input + usage.cached_tokens * cached + usage.output_tokens * output;
  return { ...usage, cost: Math.round(microDollars) / 1e6 };
}
