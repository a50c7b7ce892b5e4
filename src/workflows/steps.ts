import { type ActivityOptions, proxyActivities, workflowInfo } from "@temporalio/workflow";
import type { Activities } from "../activities/index.js";
import { areaWorkflowId, summary } from "./contract.js";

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

/** Our workflow ids start with it. `taskQueue` would do, but a replay makes that up. */
export function queueName(): string {
  const { workflowId, taskQueue } = workflowInfo();
  return /^(.+?)\//.exec(workflowId)?.[1] ?? taskQueue;
}

/** Gives the child `name` of an audit or a job the id under which clients look for its progress. */
export function childOptions(
  ownerId: string,
  name: string,
  label: string,
): { workflowId: string; staticSummary: string } {
  return { workflowId: areaWorkflowId(queueName(), ownerId, name), staticSummary: summary(label) };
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
