import { lineFinder } from "../../docs/lines.js";
import type { Member } from "./set.js";
import { remarksAt, withdrawalIn } from "./withdrawal.js";

const NAME = String.raw`([A-Z][A-Z\d_]{2,80})\b`;
const LITERAL = String.raw`("[^"\n]*"|'[^'\n]*'|[\w.]+(?= *[,;)\n]))`;
/** A call or an index of something that is named after the environment, with the fallback that follows. */
const READ = new RegExp(
  String.raw`(?:env(?:iron(?:ment)?)?(?:::|\.)?\w{0,16}[([] ?["']|\benv\??\.|\benv(?:var)?(?: ?= ?|:)")${NAME}` +
    String.raw`(?:["']?[\])]? *(?:\|\||\?\?|\?:|or|(?<=["']),) *${LITERAL})?`,
  "gi",
);
const TAKEN = /\{([^{}]{1,2000})\}\s*=\s*(?:\w+\.)*env\b/g;
/** `${NAME:-default}`: a script that gives a fallback expects the variable from outside. */
const EXPANDED = new RegExp(String.raw`\$\{${NAME}:?[-=?]([^}\n]*)\}`, "g");
const WRITTEN = new RegExp(
  String.raw`(?:set_?env\w*|putenv|set_var|\.env)\(\s*["']${NAME}|\benv(?:iron)?(?:\.|\[["'])${NAME}["']?\]? *=[^=]`,
  "gi",
);
const COMMENT = /^\s*(\/\/|\/?\*|#(?!\[)|>>>)/;

/** The environment variables that a file reads. One that the file also sets is its own business. */
export function variablesIn(path: string, text: string): Member[] {
  const isScript = /\.(ba|z)?sh$/.test(path) || /^#!.*\b(ba|z)?sh\b/.test(text);
  const reads = [...text.matchAll(isScript ? EXPANDED : READ)].map(({ 1: name = "", 2: value, index }) => ({
    name,
    value: isScript && !value?.includes("$") ? JSON.stringify(value?.replace(/^["']|["']$/g, "")) : value,
    index,
  }));
  if (/\}\s*=\s*[\w.]*env\b/.test(text))
    for (const { 1: names = "", index } of text.matchAll(TAKEN))
      for (const taken of names.matchAll(new RegExp(`\\b${NAME}(?: *= *${LITERAL})?`, "g")))
        reads.push({ name: taken[1] as string, value: taken[2], index: index + 1 + taken.index });
  if (reads.length === 0) return [];

  const [lines, lineAt] = [text.split("\n"), lineFinder(text)];
  const written = new Set([...text.matchAll(WRITTEN)].map((match) => match[1] ?? match[2]));
  const found = new Map<string, Member>();
  for (const { name, value, index } of reads.sort((a, b) => a.index - b.index)) {
    const line = lineAt(index);
    const code = lines[line - 1] ?? "";
    if (name !== name.toUpperCase() || name.endsWith("_") || found.has(name) || COMMENT.test(code)) continue;
    const hidden = written.has(name) ? "is set by the program" : withdrawalIn(code, remarksAt(lines, line));
    // `A || B` reads one setting under two names.
    const aliases = code
      .match(/\b[A-Z][A-Z\d]*_[A-Z\d_]+\b/g)
      ?.filter((other) => other !== name && /\|\||\?\?| or /.test(code));
    found.set(name, { name, kind: "env", line, value, hidden, aliases });
  }
  return [...found.values()];
}
