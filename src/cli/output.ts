import { printable } from "../common/text.js";
import { toJson } from "../reports/json.js";

export const EXIT = { done: 0, findings: 1, usage: 2, incomplete: 3 } as const;

/** Results go to stdout. */
export function print(text: string): void {
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

export function printJson(value: object): void {
  print(toJson(value));
}

/** Progress and warnings go to stderr. */
export function log(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}
