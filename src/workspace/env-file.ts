import fs from "node:fs";
import { UsageError } from "../common/errors.js";
import { readSettingsFile } from "../repos/text.js";

const QUOTED = /"((?:\\"|[^"])*)"|'([^']*)'|`([^`]*)`|[“”„‘]([^\n]*?)[”“’]/.source;
const BLANKS = /[^\S\n]*/.source;
/** `NAME=value`, also as a shell or PowerShell would have it. A value in quotes may run over several lines. */
const ASSIGNMENT = new RegExp(
  `${BLANKS}(?:(?:export|set)[ \\t]+|\\$env:)?([\\w.-]+)${BLANKS}=` +
    `(?:${BLANKS}(?:${QUOTED})${BLANKS}(?:#.*)?|(?!${BLANKS}["'\`“”„‘])(.*))(?:\\n|$)`,
  "y",
);
const OUR_NAME = /(?:OPENAI|DOCS_AUDIT|TEMPORAL)_\w+|(?:https?|no)_proxy/i.source;

/**
 * The variables of a `.env` file. The file may serve other programs too, so their syntax is passed over, but a line
 * that may hold one of our settings is read or refused: a lost endpoint would send code to OpenAI.
 */
export function readEnvFile(file: string): [string, string][] {
  // Python's virtual environments often have this name.
  const isFolder = fs.existsSync(file) && fs.statSync(file).isDirectory();
  // Pasting, and joining files, leaves characters of no width.
  const text = (isFolder ? "" : (readSettingsFile(file)?.text ?? ""))
    .replace(/\p{Cf}/gu, "")
    .replace(/[\u2028\u2029]/g, "\n");
  const variables: [string, string][] = [];
  for (let at = 0; at < text.length; ) {
    const refuse = (why: string): UsageError =>
      new UsageError(`${file}:${text.slice(0, at).split("\n").length}: ${why}`);
    ASSIGNMENT.lastIndex = at;
    const match = ASSIGNMENT.exec(text);
    const line = match?.[0] ?? text.slice(at, text.indexOf("\n", at) + 1 || undefined);
    if (match) {
      const [, name = "", double, single, backtick, curly, bare = ""] = match;
      const swallowed = new RegExp(`\\n\\s*(?:export )?(${OUR_NAME})\\s*=`, "i").exec(line)?.[1];
      if (swallowed) throw refuse(`The value of ${name} runs on over ${swallowed}. Close its quote.`);
      const unescaped = double?.replace(/\\([n"])/g, (_, char: string) => (char === "n" ? "\n" : char));
      variables.push([name, unescaped ?? single ?? backtick ?? curly ?? bare.replace(/(^|\s)#.*/, "").trim()]);
    } else if (!/^\s*(#|;|\/\/)/.test(line) && new RegExp(`${OUR_NAME}|^\\s*["']?https?://`, "i").test(line)) {
      // The line is not quoted, since it may hold a key.
      throw refuse("Write this as NAME=value on one line, with any quotes closed, or start it with # to leave it out.");
    }
    at += line.length;
  }
  return variables;
}
