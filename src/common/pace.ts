import { setImmediate } from "node:timers/promises";

const TURN_MS = 20;

/** Awaited between steps of CPU work, so that timers and heartbeats still run. */
export type Pace = () => Promise<void>;

/** All callers share one allowance, so the event loop waits no longer for seventy surveys than for one. */
export function createPace(): Pace {
  let turnEnds = 0;
  let nextTurn: Promise<void> | undefined;
  return async () => {
    while (performance.now() > turnEnds) {
      nextTurn ??= setImmediate().then(() => {
        nextTurn = undefined;
        turnEnds = performance.now() + TURN_MS;
      });
      await nextTurn;
    }
  };
}
