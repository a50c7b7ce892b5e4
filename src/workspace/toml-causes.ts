import type { TomlError } from "smol-toml";
import { z } from "zod";
import type { KeyPath } from "./toml-lines.js";

/** What word processors, chats and web pages put in place of a plain character. */
const LOOKALIKES: [RegExp, string][] = [
  [/[\u00a0\u202f\u2007]/, "a no-break space"],
  [/[^\S \t]|\p{Cf}|[^\P{Cc}\t]/u, "an invisible character"],
  [/[“”„‘’«»]/, "a curly quote"],
];

/** What is wrong where the parser stopped, and the remedy. It quotes nothing, since the file may hold a secret. */
export function explainSyntax(text: string, error: TomlError): string {
  const line = text.split("\n")[error.line - 1] ?? "";
  const [summary = ""] = error.message.split("\n");
  const code = line.replace(/"(?:\\.|[^"\\])*"|'[^']*'|#.*/g, (skipped) => " ".repeat(skipped.length));
  if (/^([<=>|])\1{6}/.test(line)) return "This is a mark of an unfinished merge. Resolve the conflict.";
  if (line.startsWith("```")) return "This is the fence of a Markdown code block. Delete it, and its twin.";
  if (/^\s*\{/.test(text)) return "This looks like JSON. Write it as TOML.";
  const odd = lookalikeIn(code, [...LOOKALIKES, [/\P{ASCII}/u, "a character that TOML allows only inside quotes"]]);
  if (odd) return `Column ${odd.column} holds ${odd.name}. Type it again in plain ASCII.`;
  return `${summary}. ${remedyFor(summary, line, code) ?? `Mend the syntax near column ${error.column}.`}`;
}

function lookalikeIn(text: string, kinds = LOOKALIKES): { name: string; column: number } | undefined {
  for (const [pattern, name] of kinds) {
    const at = text.search(pattern);
    const point = text.codePointAt(at)?.toString(16).toUpperCase().padStart(4, "0");
    if (point) return { name: `${name} (U+${point})`, column: at + 1 };
  }
  return undefined;
}

/** `code` is the line without its strings and comment. */
function remedyFor(summary: string, line: string, code: string): string | undefined {
  if (/redefine/.test(summary)) return "Keep one of the two. A table that repeats is written [[name]].";
  if (/escape/.test(summary) || /\\"\s*[,\]]?\s*$/.test(line))
    return "Write paths with forward slashes, or in 'single quotes'.";
  if (/["']/.test(code)) return "Close the quote.";
  if (/^\s*(;|\/\/)/.test(code)) return "Start a comment with #.";
  if (/^\s*[\w.-]+\s*:/.test(code)) return "Write key = value, not key: value.";
  if (/=\s*(true|false|yes|no|on|off)\s*$/i.test(code)) return "Write true or false, in lower case.";
  if (/=\s*\d+,\d+\s*$/.test(code)) return "Write a number with a decimal point and no comma.";
  if (/=[\s[]*[a-z./~\\*]/i.test(code)) return 'Put text in "quotes".';
  return undefined;
}

/** What is wrong with a value, and the remedy. */
export function explainIssue(issue: z.core.$ZodIssue): string {
  const key = z.core.toDotPath(issue.path);
  if (issue.code === "invalid_type" && issue.input === undefined) return `${key} is missing. Add it.`;
  const { input } = issue;
  const expected = issue.code === "invalid_value" ? typeof issue.values[0] : "expected" in issue && issue.expected;
  const unquoted = expected === "number" ? /^\d+(\.\d+)?$/ : expected === "boolean" && /^(true|false)$/;
  if (typeof input === "string" && unquoted && unquoted.test(input))
    return `${key}: expected ${expected}, received string. Write ${input} without quotes.`;
  if (issue.code === "too_small" && input === "") return `${key} is empty. Fill it in, or remove the line.`;
  const odd = typeof input === "string" && issue.code !== "invalid_type" && lookalikeIn(input);
  if (odd) return `${key} holds ${odd.name}. Type it again in plain ASCII.`;
  const isTable = (value: unknown): boolean => Object.prototype.toString.call(value) === "[object Object]";
  if (expected === "array" && isTable(input)) return `${key} is a list of tables. Start each with [[${key}]].`;
  if ((expected === "record" || expected === "object") && Array.isArray(input) && isTable(input[0]))
    return `${key} is no list. Start it with [${key}${expected === "record" ? ".NAME" : ""}], in single brackets.`;
  // A newer release can help only with a higher number.
  if (key === "version" && !(typeof input === "number" && input > 1)) return "version: write version = 1.";
  const detail = issue.code === "invalid_key" ? (issue.issues[0]?.message ?? issue.message) : issue.message;
  return `${key}: ${detail.replace(/^Invalid (input|option): /, "").replace(/\.?$/, ".")}`;
}

/** The keys of paths such as "docs\new", in which TOML has taken a backslash and a letter for a control character. */
export function mangledPaths(value: unknown, key: KeyPath = []): KeyPath[] {
  if (typeof value === "string") {
    const name = String(key.findLast((part) => typeof part === "string"));
    return /(paths?|_dir|_file|_pages|binary)$/.test(name) && /\p{Cc}/u.test(value) ? [key] : [];
  }
  if (Array.isArray(value)) return value.flatMap((item, index) => mangledPaths(item, [...key, index]));
  return Object.entries(value ?? {}).flatMap(([name, item]) => mangledPaths(item, [...key, name]));
}
