import type { History } from "../checks/history.js";

const YEAR = 365 * 86_400;

/** In seconds since 1970, a year before the last commit, so that the same commit always gives the same result. */
export function yearBefore({ commits }: History): number {
  return (commits[0]?.time ?? 0) - YEAR;
}

/** How many commits touched a file in that year. */
export function churnOf(history: History, path: string): number {
  return history.touches.get(path)?.filter(({ time }) => time > yearBefore(history)).length ?? 0;
}
