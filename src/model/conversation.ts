import path from "node:path";
import { z } from "zod";
import { digest } from "../common/hash.js";
import { withLock } from "../workspace/lock.js";
import { type Usage, usageSchema } from "../workspace/runs.js";
import { readStored, writeStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { BudgetSpent, budgetOf } from "./budget.js";
import { ModelError } from "./errors.js";
import { messagesOf, parseAnswer, promptTokens, type Question } from "./question.js";
import type { Reply } from "./reply.js";
import type { ModelSettings } from "./settings.js";
import { priced, sumUsage, tokensOf } from "./usage.js";

const recordSchema = z.object({
  /** Every call that was paid for, with the audit that paid and, if the answer was unusable, why. */
  calls: z.array(z.object({ audit_id: z.string(), usage: usageSchema, problem: z.string().optional() })),
  answer: z.unknown().optional(),
});

const UNUSABLE = {
  cut_off: "was cut off at the token limit",
  starved: "was cut off, since reasoning took up the token limit",
  refused: "was a refusal",
  out_of_context: "did not fit the context",
} as const;

/** The room that OpenAI advises for reasoning and answer. */
const LEAST_RAISED_CAP = 25_000;

export interface Asker {
  workspace: Workspace;
  settings: ModelSettings;
  auditId: string;
  /** What the questions are about, as `Budget.hold` names it. */
  subject: string;
  signal?: AbortSignal;
}

/**
 * The questions about one subject. Each answer is stored under its question's hash, behind a lock,
 * so neither a retry nor another process pays for a finished call again.
 */
export class Conversation {
  readonly #paid: Usage[] = [];

  constructor(readonly asker: Asker) {}

  /** What this audit has paid for these questions, earlier attempts included. */
  get usage(): Usage {
    return priced(sumUsage(this.#paid), this.asker.settings);
  }

  /** Throws `ModelError` or `BudgetSpent`. */
  ask<Answer>(question: Question<Answer>): Promise<Answer> {
    const { workspace, settings, signal } = this.asker;
    const texts = messagesOf(question).map(({ content }) => content);
    const key = digest(JSON.stringify([settings.name, settings.reasoning_effort, ...texts]), 32);
    return withLock(workspace, key, () => this.#answer(question, key), signal);
  }

  async #answer<Answer>(question: Question<Answer>, key: string): Promise<Answer> {
    const { workspace, settings, auditId, subject, signal } = this.asker;
    const file = path.join(workspace.paths.answers, `${key}.json`);
    const record = readStored(file, recordSchema, "Delete it; the question will be asked again.") ?? { calls: [] };
    const ours = record.calls.filter((call) => call.audit_id === auditId);
    this.#paid.push(...ours.map((call) => call.usage));
    const stored = question.schema.safeParse(record.answer);
    if (stored.success) return stored.data;

    const asked = withReminder(question, ours.at(-1)?.problem);
    const budget = budgetOf(workspace, auditId);
    const wasStarved = record.calls.some((call) => call.problem === UNUSABLE.starved);
    const usual = settings.max_answer_tokens;
    const answerTokens = wasStarved ? Math.max(4 * usual, LEAST_RAISED_CAP) : usual;
    const call = { lock: key, subject, promptTokens: promptTokens(asked), answerTokens };
    const cap = (await budget?.reserve(call, signal)) ?? call.answerTokens;
    const { chat } = await import("./client.js");
    const reply = await chat(settings, asked, cap, signal).catch(async (error: unknown) => {
      // A call that we walked away from may still be billed, so its reservation stands.
      if (error instanceof ModelError && error.kind !== "timeout") await budget?.settle(key, 0);
      throw error;
    });

    const { answer, problem } = read(question, reply);
    writeStored(file, { calls: [...record.calls, { audit_id: auditId, usage: reply.usage, problem }], answer });
    this.#paid.push(reply.usage);
    await budget?.settle(key, tokensOf(reply.usage));
    if (answer !== undefined) return answer;
    if (isCut(reply.ending) && cap < answerTokens) throw new BudgetSpent();
    if (reply.ending === "out_of_context") {
      throw new ModelError(
        "overflow",
        `The model's context was full at ${tokensOf(reply.usage)} tokens. Give it more (on Ollama, OLLAMA_CONTEXT_LENGTH).`,
      );
    }
    if (!isCut(reply.ending))
      throw new ModelError("malformed", `The model's answer ${problem}. Use a more capable model if this repeats.`);
    // Each such try costs a whole cap, so there is one more at most.
    const isFinal = reply.ending === "starved" ? wasStarved : ours.some((call) => call.problem === problem);
    const remedy = `Raise [model] max_answer_tokens${reply.ending === "starved" ? ", or lower reasoning_effort" : ""}`;
    throw new ModelError(isFinal ? "rejected" : "malformed", `The model's answer ${problem} (${cap}). ${remedy}.`);
  }
}

const isCut = (ending: Reply["ending"]): boolean => ending === "cut_off" || ending === "starved";

function read<Answer>(question: Question<Answer>, { text, ending }: Reply): { answer?: Answer; problem?: string } {
  if (ending === "complete") return parseAnswer(question, text);
  // A small model may pad a whole answer with blanks until the cap.
  const parsed = isCut(ending) ? parseAnswer(question, text) : undefined;
  return parsed && "answer" in parsed ? parsed : { problem: UNUSABLE[ending] };
}

/** The same question would get the same answer from a model that does not sample. */
function withReminder<Answer>(question: Question<Answer>, problem: string | undefined): Question<Answer> {
  if (problem === undefined) return question;
  const reply = `Your last answer ${problem}. Answer with one short JSON object of the shape described.`;
  // As a round of its own: the cached prefix stays whole, and some chat templates demand that roles alternate.
  return { ...question, followUps: [...(question.followUps ?? []), { answer: "(unusable)", reply }] };
}
