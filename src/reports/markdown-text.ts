import { oneLine } from "../common/text.js";
import { safeUrl, splitCode } from "./shown.js";

/** What a forge would turn into a link, a mention or a reference, escaped or not. */
const LIVE_WORD = /:\/\/|www\.|@[\p{L}\p{N}]|#\d/iu;
/** An underscore inside a word is no markup, and a price is no formula. */
const MARKUP = /[\\`*[\]<>&|~#{}]|(?<![a-z\d])_|_(?![a-z\d])|\$(?!\d)/gi;

/** Untrusted text for Markdown: it shows as written, and only its backticks are markup. */
export function prose(text: string): string {
  return splitCode(text)
    .map((part, at) => (at % 2 ? code(part) : part.replace(/\S+/g, inertWord)))
    .join("")
    .replace(/^[-+=]/, "\\$&")
    .replace(/^(\d+)([.)])(?= |$)/, "$1\\$2");
}

function inertWord(word: string, at: number, part: string): string {
  if (!LIVE_WORD.test(word)) return word.replace(MARKUP, "\\$&");
  // At either end of its part it could touch another code span, and the two would run together.
  return `${at === 0 ? " " : ""}${code(word)}${at + word.length === part.length ? " " : ""}`;
}

export function code(text: string): string {
  const line = oneLine(text);
  const ticks = fenceFor(line, 1);
  return line === "" ? " " : line.includes("`") ? `${ticks} ${line} ${ticks}` : `${ticks}${line}${ticks}`;
}

export function codeBlock(lines: string[], language: string): string[] {
  const fence = fenceFor(lines.join("\n"), 3);
  return [fence + language, ...lines, fence];
}

/** `label` is Markdown already. */
export function link(label: string, url: string | undefined): string {
  return safeUrl(url) === undefined ? label : `[${label}](${url})`;
}

/** Cells are Markdown already. Columns from `numericFrom` on are aligned right. */
export function table(head: string[], rows: string[][], numericFrom: number): string {
  const rule = head.map((_, at) => (at < numericFrom ? "---" : "--:"));
  // A pipe ends a cell even inside a code span.
  const cell = (text: string): string => text.replace(/\\.|\|/g, (found) => (found === "|" ? "\\|" : found));
  return [head, rule, ...rows].map((cells) => `| ${cells.map(cell).join(" | ")} |`).join("\n");
}

/** Joins the blocks that have content. */
export function document(blocks: (string | false | undefined)[]): string {
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function fenceFor(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(least, longest + 1));
}
