import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Codebase } from "../code/codebase.js";
import { digest } from "../common/hash.js";
import { jsonBytes, plural } from "../common/text.js";
import { budgetOf } from "../model/budget.js";
import type { Conversation } from "../model/conversation.js";
import { ModelError } from "../model/errors.js";
import { loadPrompts } from "../model/prompts.js";
import { jsonSchemaOf, type Question } from "../model/question.js";
import { readStored, writeStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Limits, mostTokens, roomAfter } from "./limits.js";
import { type Lookup, lookupSchema } from "./lookups.js";
import { bytesOf, type Round, roundSchema, runLookups, type Shown } from "./round.js";

/** Results that still overflow a model's context at this size are not what fills it. */
const SMALLEST_ROUND = 1000;

const transcriptSchema = z.object({ opening: z.string(), rounds: z.array(roundSchema) });

/** A question that a model may answer after looking things up. */
export interface Opening<Answer extends object> {
  name: string;
  /** They describe the answer's type. How to look things up is added. */
  instructions: string;
  input: string;
  schema: z.ZodObject & z.ZodType<Answer>;
  /** The answer that says nothing, which a request for look-ups stands in for. */
  blank: Answer;
  limits: Limits;
}

export interface Setting {
  conversation: Conversation;
  /** All that look-ups can reach. */
  codebase: Codebase;
  /** The file where rounds are stored. Give each audit its own, since results age. */
  transcript: string;
  /** The lines that `input` already holds. */
  shown?: Shown[];
  onRound?(round: number): void;
}

type Step<Answer> = Answer & { lookups?: Lookup[] };

/**
 * Asks, runs the look-ups that the model wants, and asks again, until it answers. Answers and results are stored as
 * they come, so a repeat pays for nothing twice and shows the model the same. Throws `ModelError` or `BudgetSpent`.
 */
export function inquire<Answer extends object>(
  opening: Opening<Answer>,
  setting: Setting,
): Promise<{ answer: Answer; rounds: Round[] }> {
  const { workspace, auditId, subject, settings, signal } = setting.conversation.asker;
  const first = firstQuestion(workspace, opening);
  const work = (): ReturnType<typeof converse<Answer>> => converse(opening, first, setting);
  const need = { subject, promptTokens: mostTokens(first, opening.limits), answerTokens: settings.max_answer_tokens };
  return budgetOf(workspace, auditId)?.admit(need, work, signal) ?? work();
}

/** The opening request, as it is sent. */
export function firstQuestion<Answer extends object>(
  workspace: Workspace,
  { name, instructions, input, schema, blank, limits }: Opening<Answer>,
): Question<Step<Answer>> {
  if (limits.rounds === 0) return { name, instructions, input, schema };
  const stepSchema = z.object({ lookups: z.array(lookupSchema).default([]), ...schema.shape });
  const allowance = `You have up to ${plural(limits.rounds, "round")}, and ${kilobytes(limits.lookupBytes)} of results in all.`;
  return {
    name,
    instructions: [instructions, loadPrompts(workspace, "lookups.md"), allowance].join("\n\n"),
    input,
    // Servers that ignore the schema let a model leave the answer's keys out while it looks.
    schema: z.preprocess(
      (value: Step<object> | undefined) => (value?.lookups?.length ? { ...blank, ...value } : value),
      stepSchema,
    ) as unknown as z.ZodType<Step<Answer>>,
  };
}

/** The rounds that an inquiry stored. */
export function readRounds(transcript: string): Round[] {
  return readTranscript(transcript)?.rounds ?? [];
}

async function converse<Answer extends object>(
  { limits, blank }: Opening<Answer>,
  first: Question<Step<Answer>>,
  { conversation, codebase, transcript, shown = [], onRound }: Setting,
): Promise<{ answer: Answer; rounds: Round[] }> {
  const key = digest(first.instructions + first.input);
  const stored = readTranscript(transcript);
  const kept = stored?.opening === key ? stored.rounds : [];
  const rounds: Round[] = [];
  const openingBytes = Buffer.byteLength(first.instructions + first.input) + jsonBytes(jsonSchemaOf(first));
  const roomAt = (done: Round[]): number => roomAfter(openingBytes, done.map(sizeOfRound), limits);
  const save = (): void => writeStored(transcript, { opening: key, rounds });

  const play = async (lookups: Lookup[], room: number, mustEnd = false): Promise<void> => {
    const results = await runLookups(codebase, lookups, [...shown, ...rounds.flatMap((round) => round.results)], room);
    const left = mustEnd ? 0 : roomAt([...rounds, { lookups, results, isLast: false }]);
    const next =
      left > 0 ? `Answer now, or look up ${kilobytes(left)} more at most.` : "No look-ups are left. Answer now.";
    rounds.push({ lookups, results: [...results, { text: `## ${next}` }], isLast: left === 0 });
    save();
  };
  const isSilent = ({ lookups, ...answer }: Step<Answer>): boolean =>
    !!lookups?.length && isDeepStrictEqual(answer, blank);

  for (;;) {
    const last = rounds.at(-1);
    // Asking for more at the end must not pass for having found nothing.
    const schema = last?.isLast ? first.schema.refine((step) => !isSilent(step), "no look-ups are left") : first.schema;
    try {
      const { lookups = [], ...answer } = await conversation.ask({ ...first, schema, followUps: rounds.map(followUp) });
      if (lookups.length === 0 || last?.isLast) {
        // A transcript of an earlier opening would pass for this one's.
        if (stored && stored.opening !== key) save();
        return { answer: answer as Answer, rounds };
      }
      const again = kept[rounds.length];
      if (again) rounds.push(again);
      else await play(lookups, roomAt(rounds));
      onRound?.(rounds.length);
    } catch (error) {
      const isOverflow = error instanceof ModelError && error.kind === "overflow";
      if (!isOverflow || !last || bytesOf(last.results) < 2 * SMALLEST_ROUND) throw error;
      rounds.pop();
      await play(last.lookups, bytesOf(last.results) / 3, true);
    }
  }
}

function readTranscript(file: string): z.output<typeof transcriptSchema> | undefined {
  return readStored(file, transcriptSchema, "Delete it; the look-ups will be made again.");
}

function followUp({ lookups, results }: Round): { answer: string; reply: string } {
  const unset = lookupSchema.parse({ tool: "list" });
  const short = lookups.map((lookup) =>
    Object.fromEntries(
      Object.entries(lookup).filter(([key, value]) => key === "tool" || value !== unset[key as keyof Lookup]),
    ),
  );
  return { answer: JSON.stringify({ lookups: short }), reply: results.map(({ text }) => text).join("\n") };
}

export function sizeOfRound(round: Round): number {
  const { answer, reply } = followUp(round);
  return Buffer.byteLength(answer + reply);
}

function kilobytes(bytes: number): string {
  return `${Math.round(bytes / 1000)} kB`;
}
