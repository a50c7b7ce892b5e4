import { stripVTControlCharacters } from "node:util";

/** Letters and digits only, so that snake, camel, kebab and upper case compare equal. */
export function squash(text: string): string {
  const lower = text.toLowerCase();
  // Most names are plain, and the pattern for all scripts is slow.
  return /[^\w -]/.test(lower) ? lower.replace(/[^\p{L}\p{N}]+/gu, "") : lower.replace(/[_ -]/g, "");
}

/** Text that cannot drive a terminal or reorder what it shows. Keeps tabs and line ends. */
export function printable(text: string): string {
  return stripVTControlCharacters(text).replace(/[^\P{Cc}\t\n]|[\u202A-\u202E\u2066-\u2069]/gu, "");
}

/** Printable text on one line. */
export function oneLine(text: string): string {
  return printable(text).replace(/\s+/g, " ").trim();
}

/** Groups digits by hand: `toLocaleString` loads ICU, which takes 20 ms. */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? noun : nouns}`;
}

/** The bytes that a value takes in compact JSON. */
export function jsonBytes(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

/** The source of a pattern that matches `text` as it stands. */
export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/** Whether the start of a line leaves a span of backticks open. */
export function opensCodeSpan(lead: string): boolean {
  return (lead.match(/`+/g)?.length ?? 0) % 2 === 1;
}
