import { ApplicationFailure, Context } from "@temporalio/activity";
import { KnownError } from "../common/errors.js";
import { FAILURE, MAX_MESSAGE_LENGTH } from "./failures.js";
import type { Tally, Verdict } from "./retries.js";

const HEARTBEAT_MS = 1000;
/** Restarts are routine, but a task that takes its worker down every time must end. */
const MAX_LOST_ATTEMPTS = 25;

export interface Attempt<Result> {
  work(signal: AbortSignal, tally: Tally): Result | Promise<Result>;
  judge(error: unknown, tally: Tally): Verdict | Promise<Verdict>;
  /** Removes secrets from text that goes into history or a log. */
  scrub(text: string): string;
}

/** Runs one attempt of an activity: heartbeats while it works, and turns an error into Temporal's retry or failure. */
export async function attempt<Result>({ work, judge, scrub }: Attempt<Result>): Promise<Result> {
  const { info, heartbeat, cancellationSignal: signal, cancelled, log } = Context.current();
  const tally: Tally = { failures: 0, strikes: 0, blind: 0, waitedMs: 0, hasAnswered: false, ...info.heartbeatDetails };
  if (info.attempt - tally.failures > MAX_LOST_ATTEMPTS) {
    const message = `The worker was lost ${MAX_LOST_ATTEMPTS} times during ${info.activityType}. Check its log and its memory limit.`;
    throw ApplicationFailure.nonRetryable(message, FAILURE.step);
  }
  const started = performance.now();
  const timer = setInterval(() => heartbeat(tally), HEARTBEAT_MS);
  try {
    return await work(signal, tally);
  } catch (error) {
    signal.throwIfAborted();
    tally.failures++;
    tally.waitedMs += Math.round(performance.now() - started);
    const { type, message, retryInMs } = await Promise.race([judge(error, tally), cancelled]);
    tally.waitedMs += retryInMs ?? 0;
    heartbeat(tally);
    if (error instanceof Error && !(error instanceof KnownError)) log.error(scrub(error.stack ?? error.message));
    // The cause is left out: it may quote a request, and history is readable by everyone who can reach the server.
    const failure = ApplicationFailure.create({
      type,
      message: scrub(message).slice(0, MAX_MESSAGE_LENGTH),
      nonRetryable: retryInMs === undefined,
      nextRetryDelay: retryInMs && Math.ceil(retryInMs),
    });
    failure.stack = "";
    throw failure;
  } finally {
    clearInterval(timer);
  }
}
