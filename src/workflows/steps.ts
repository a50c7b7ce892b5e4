import { type ActivityOptions, proxyActivities } from "@temporalio/workflow";
import type { Activities } from "../activities/index.js";
import { summary } from "./contract.js";

/** The activities, labelled for the web UI's timeline. */
export function steps(label: string, options: ActivityOptions = {}): Activities {
  return proxyActivities<Activities>({
    summary: summary(label),
    // A dead worker shows by its silence. The steps set their own time limits, and a model call may take hours.
    heartbeatTimeout: "15 seconds",
    startToCloseTimeout: "24 hours",
    // Each activity decides from its error whether and when to try again, so this applies only after a lost worker.
    retry: { initialInterval: "500 milliseconds", backoffCoefficient: 1 },
    // A cancelled audit has ended only when nothing writes any more.
    cancellationType: "WAIT_CANCELLATION_COMPLETED",
    ...options,
  });
}

/** Works through `queue` in order, `limit` at once, while `goOn` holds. What was not begun stays in the queue. */
export async function drain<Item>(
  queue: Item[],
  limit: number,
  goOn: () => boolean,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const lane = async (): Promise<void> => {
    while (queue.length > 0 && goOn()) await work(queue.shift() as Item);
  };
  const lanes = await Promise.allSettled(Array.from({ length: limit }, lane));
  for (const ended of lanes) if (ended.status === "rejected") throw ended.reason;
}
