import { promptTokens, type Question } from "../model/question.js";
import { tokensIn } from "../model/usage.js";
import type { Workspace } from "../workspace/workspace.js";

/** A round with less room than this is not worth sending everything again. */
const LEAST_ROOM = 2000;

export interface Limits {
  rounds: number;
  /** The most that all look-ups together may return. */
  lookupBytes: number;
  /** Every round sends all that went before. No round but the first is offered if the sum would pass this. */
  sentBytes: number;
}

/** The limits that a workspace sets. `scale` fits them to a smaller or a larger question. */
export function limitsOf({ config }: Workspace, scale = 1): Limits {
  const bytes = config.evidence.bundle_kb * 1000 * scale;
  return { rounds: config.model.rounds, lookupBytes: Math.round(bytes * 0.33), sentBytes: bytes * 2 };
}

/** The room for the next round's results, given the size of the opening and of each round so far. 0 means no round. */
export function roomAfter(opening: number, rounds: number[], limits: Limits): number {
  if (rounds.length >= limits.rounds) return 0;
  if (rounds.length === 0) return limits.lookupBytes;
  let request = opening;
  let sent = opening;
  for (const bytes of rounds) {
    request += bytes;
    sent += request;
  }
  const room = Math.min(limits.lookupBytes - (request - opening), limits.sentBytes - sent - request);
  return room < LEAST_ROOM ? 0 : room;
}

/** The prompt tokens of an inquiry that uses all that its limits allow. */
export function mostTokens(opening: Question, { rounds, lookupBytes, sentBytes }: Limits): number {
  const first = promptTokens(opening);
  const withRounds = (count: number): number => first + count * (first + tokensIn(lookupBytes));
  return Math.min(withRounds(rounds), Math.max(withRounds(1), tokensIn(sentBytes)));
}
