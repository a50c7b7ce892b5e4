import { oneLine } from "../common/text.js";

const MAX_LINE = 100;

/** A TOML string for any text. JSON's escapes are TOML's too, but for DEL and half a surrogate pair. */
export function quoted(text: string): string {
  return JSON.stringify(text.replace(/\p{Cs}/gu, "\uFFFD")).replace(
    /[\u007F-\u009F\u2028-\u202E\u2066-\u2069]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function list(texts: string[]): string {
  const items = texts.map(quoted);
  const line = `[${items.join(", ")}]`;
  return line.length <= MAX_LINE ? line : `[\n${items.map((item) => `  ${item},\n`).join("")}]`;
}

export function comment(text: string): string {
  return `# ${oneLine(text)}`;
}
