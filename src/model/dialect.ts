import type OpenAI from "openai";
import { jsonSchemaOf, messagesOf, type Question } from "./question.js";
import { type ModelSettings, OPENAI_URL } from "./settings.js";

export type Body = OpenAI.ChatCompletionCreateParamsNonStreaming;

/** How an endpoint wants a request. A model's name does not tell: on Azure it is whatever its deployment is called. */
export interface Dialect {
  capField: "max_tokens" | "max_completion_tokens";
  /** The highest cap on an answer that it takes. */
  maxCap: number;
  takesSchema: boolean;
}

export function guessDialect({ base_url, name }: ModelSettings): Dialect {
  // OpenAI's reasoning models refuse `max_tokens`, and say so. Ollama ignores the other field, and says nothing.
  const isOpenAIs = base_url.startsWith(OPENAI_URL) || /(^|\/)(gpt-[5-9]|o\d)/.test(name);
  return { capField: isOpenAIs ? "max_completion_tokens" : "max_tokens", maxCap: Infinity, takesSchema: true };
}

/** The dialect that a server's complaint asks for. Undefined when it is about something else. */
export function adapt(dialect: Dialect, complaint: string, cap: number): Dialect | undefined {
  if (/max_?(completion_|output_?)?tokens/i.test(complaint)) {
    const numbers = complaint.replaceAll(/"code":"\d+"/g, "").match(/(?<![\w-])\d{4,6}(?![\w-])/g) ?? [];
    // A range may exclude its end.
    const maxCap =
      Math.max(...numbers.map(Number).filter((number) => number < cap)) - Number(/exclusive/.test(complaint));
    if (maxCap > 0 && !/unsupported|not supported|unrecognized|extra/i.test(complaint)) return { ...dialect, maxCap };
    return { ...dialect, capField: dialect.capField === "max_tokens" ? "max_completion_tokens" : "max_tokens" };
  }
  // The instructions describe the shape too.
  return /response.format|schema|structured.output/i.test(complaint) ? { ...dialect, takesSchema: false } : undefined;
}

export function requestBody(settings: ModelSettings, dialect: Dialect, question: Question, cap: number): Body {
  const format = { name: question.name, strict: true, schema: jsonSchemaOf(question) };
  return {
    model: settings.name,
    messages: messagesOf(question),
    response_format: dialect.takesSchema ? { type: "json_schema", json_schema: format } : undefined,
    [dialect.capField]: cap,
    reasoning_effort: settings.reasoning_effort as Body["reasoning_effort"],
    // OpenAI may keep requests unless told not to; Gemini rejects the key.
    store: settings.base_url.startsWith(OPENAI_URL) ? false : undefined,
  };
}
