import { z } from "zod";
import { estimateTokens } from "./usage.js";

/** One request to a model, and the shape that its answer must have. */
export interface Question<Answer = unknown> {
  /** Names the schema in the request. */
  name: string;
  /** The same for every call of its kind, and sent first, so that providers can cache it. */
  instructions: string;
  input: string;
  /** The earlier rounds of a conversation: what the model answered, and what it was told in reply. */
  followUps?: { answer: string; reply: string }[];
  schema: z.ZodType<Answer>;
}

export interface Message {
  role: "system" | "user" | "assistant";
  content: string;
}

/** Each is refused by some provider. `parseAnswer` still applies them. */
const FANCY_KEYWORDS = `default format pattern minLength maxLength minItems maxItems uniqueItems
  minimum maximum exclusiveMinimum exclusiveMaximum multipleOf`.split(/\s+/);

export function jsonSchemaOf({ schema }: Question): Record<string, unknown> {
  const { $schema, ...plain } = z.toJSONSchema(schema, {
    override: ({ jsonSchema }) => {
      for (const keyword of FANCY_KEYWORDS) delete jsonSchema[keyword];
    },
  });
  return plain;
}

/** Each round only adds to the end, so providers can cache all that went before. */
export function messagesOf({ instructions, input, followUps = [] }: Question): Message[] {
  return [
    { role: "system", content: instructions },
    { role: "user", content: input },
    ...followUps.flatMap(({ answer, reply }): Message[] => [
      { role: "assistant", content: answer },
      { role: "user", content: reply },
    ]),
  ];
}

export function promptTokens(question: Question): number {
  const texts = messagesOf(question).map(({ content }) => content);
  return estimateTokens(texts.join("") + JSON.stringify(jsonSchemaOf(question)));
}

/** The answer in `text`, or what is wrong with it. */
export function parseAnswer<Answer>(
  { schema }: Question<Answer>,
  text: string,
): { answer: Answer } | { problem: string } {
  // Servers that ignore the schema let a model think aloud, or put a fence around its JSON.
  const body = text.replace(/^\s*<think>[\s\S]*?<\/think>/, "");
  let value: unknown;
  try {
    value = JSON.parse(body.slice(body.indexOf("{"), body.lastIndexOf("}") + 1));
  } catch {
    return { problem: "was not a JSON object" };
  }
  const parsed = schema.safeParse(value);
  if (parsed.success) return { answer: parsed.data };
  const [issue] = parsed.error.issues;
  return { problem: `did not fit the schema at ${z.core.toDotPath(issue?.path ?? [])} (${issue?.message})` };
}
