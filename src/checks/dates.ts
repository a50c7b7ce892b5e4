import type { History } from "./history.js";
import type { Context } from "./rule.js";

/** The history of the docs; undefined, with a notice, when there is none. */
export async function docsHistory(context: Context): Promise<History | undefined> {
  const history = await context.history(context.repo);
  if (history.problem) context.incomplete(history.problem);
  return history.problem ? undefined : history;
}

/** When a file was last committed; undefined when it is new or being changed now. */
export function lastChange(history: History, file: string): number | undefined {
  return history.uncommitted.has(file) ? undefined : history.touches.get(file)?.[0]?.time;
}

export function dateOf(time: number): string {
  return new Date(time * 1000).toISOString().slice(0, 10);
}
