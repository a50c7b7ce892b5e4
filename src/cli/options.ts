import { type Command, InvalidArgumentError, Option } from "commander";

/** Parser for an option that may be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(value: string): number {
  if (!/^\d{1,6}$/.test(value)) throw new InvalidArgumentError("Give a whole number, such as 30.");
  return Number(value);
}

export function severityOption(flags: string, description: string): Option {
  return new Option(flags, description).choices(["critical", "high", "medium", "low"]);
}

export interface RefreshFlags {
  refresh?: boolean;
  simulateRefreshFailure?: string[];
}

export function addRefreshOptions(command: Command): Command {
  return command
    .option("--refresh", "fast-forward the repositories first")
    .option("--simulate-refresh-failure <repo>", "treat this repository's pull as failed (repeatable)", repeated);
}
