import type { TomlError } from "smol-toml";
import type { KeyPath } from "./toml-lines.js";

/** What word processors, chats and web pages put in place of a plain character. */
const LOOKALIKES: [RegExp, string][] = [
  [/[\u00a0\u202f\u2007]/, "a no-break space"],
  [/[^\S \t]|\p{Cf}|[^\P{Cc}\t]/u, "an invisible character"],
  [/[“”„‘’«»]/, "a curly quote"],
  [/\P{ASCII}/u, "a character that TOML allows only inside quotes"],
];

/** What is wrong where the parser stopped, and the remedy. It quotes nothing, since the file may hold a secret. */
export function explainSyntax(text: string, error: TomlError): string {
  const line = text.split("\n")[error.line - 1] ?? "";
  const [summary = ""] = error.message.split("\n");
  const code = line.replace(/"(?:\\.|[^"\\])*"|'[^']*'|#.*/g, (skipped) => " ".repeat(skipped.length));
  if (/^([<=>|])\1{6}/.test(line)) return "This is a mark of an unfinished merge. Resolve the conflict.";
  if (line.startsWith("```")) return "This is the fence of a Markdown code block. Delete it, and its twin.";
  for (const [pattern, name] of LOOKALIKES) {
    const found = pattern.exec(code);
    const point = found && code.codePointAt(found.index)?.toString(16).toUpperCase().padStart(4, "0");
    if (found) return `Column ${found.index + 1} holds ${name} (U+${point}). Type it again in plain ASCII.`;
  }
  return `${summary}. ${remedyFor(summary, line, code) ?? `Mend the syntax near column ${error.column}.`}`;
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

/** The keys of paths such as "docs\new", in which TOML has taken a backslash and a letter for a control character. */
export function mangledPaths(value: unknown, key: KeyPath = []): KeyPath[] {
  if (typeof value === "string") {
    const name = String(key.findLast((part) => typeof part === "string"));
    return /(paths?|_dir|_file|_pages|binary)$/.test(name) && /\p{Cc}/u.test(value) ? [key] : [];
  }
  if (Array.isArray(value)) return value.flatMap((item, index) => mangledPaths(item, [...key, index]));
  return Object.entries(value ?? {}).flatMap(([name, item]) => mangledPaths(item, [...key, name]));
}
