import { z } from "zod";
import { retryAfterMs } from "../common/http.js";

const optionalText = z.coerce.string().optional().catch(undefined);
const errorSchema = z.object({
  message: z.unknown().optional(),
  /** Mistral, and other servers built on FastAPI. */
  detail: z.unknown().optional(),
  /** Gemini says here which quota is spent, and for how long. */
  details: z.unknown().optional(),
  type: optionalText,
  code: optionalText,
  param: optionalText,
  /** OpenRouter. Its `flagged_input` quotes the request, and is left alone. */
  metadata: z.object({ raw: z.unknown().optional(), reasons: z.unknown().optional() }).nullish().catch(undefined),
});

/** What a server said in place of an answer. Providers wrap that in many ways, of which the SDK knows one. */
export class Refusal extends Error {
  /** The message and all codes, to be searched. */
  readonly facts: string;
  readonly retryAfterMs: number | undefined;

  constructor(
    readonly status: number,
    body: unknown,
    headers?: Pick<Headers, "get">,
  ) {
    const { words, codes } = unwrap(body);
    super(`${status} ${words}`.trim());
    this.facts = `${words} ${codes}`;
    const seconds = /"retryDelay":"([\d.]+)s"/.exec(codes)?.[1];
    this.retryAfterMs = retryAfterMs(headers) ?? (seconds ? Number(seconds) * 1000 : undefined);
  }
}

function unwrap(body: unknown): { words: string; codes: string } {
  if (typeof body === "string") {
    try {
      return unwrap(JSON.parse(body));
    } catch {
      return { words: /<title>([^<]*)/i.exec(body)?.[1] ?? body.slice(0, 2000), codes: "" };
    }
  }
  if (Array.isArray(body)) return unwrap(body[0]);
  if (body && typeof body === "object" && "error" in body && body.error) return unwrap(body.error);
  const { message, detail, metadata, ...codes } = errorSchema.safeParse(body).data ?? {};
  const cause = metadata?.raw ? unwrap(metadata.raw) : undefined;
  const words = [message, detail, metadata?.reasons, cause?.words].filter(Boolean).map(spelled).join(": ");
  return { words, codes: `${JSON.stringify(codes)} ${cause?.codes ?? ""}` };
}

/** A validation error quotes the request as `input`. */
function spelled(part: unknown): string {
  return typeof part === "string" ? part : JSON.stringify(part, (key, value) => (key === "input" ? undefined : value));
}
