import { z } from "zod";
import { estimateTokens } from "./usage.js";

/** One request to a model, and the shape that its answer must have. */
export interface Question<Answer = unknown> {
  /** Names the schema in the request. */
  name: string;
  /** The same for every call of its kind, and sent first, so that providers can cache it. */
  instructions: string;
  input: string;
  schema: z.ZodType<Answer>;
}

export function jsonSchemaOf({ schema }: Question): Record<string, unknown> {
  const { $schema, ...jsonSchema } = z.toJSONSchema(schema, {
    // Strict mode takes no defaults; they only make us lenient with servers that ignore the schema.
    override: ({ jsonSchema }) => delete jsonSchema.default,
  });
  return jsonSchema;
}

export function promptTokens(question: Question): number {
  return estimateTokens(question.instructions + question.input + JSON.stringify(jsonSchemaOf(question)));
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
