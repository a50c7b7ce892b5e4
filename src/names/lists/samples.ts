import { keysIn } from "../../code/sets/keys.js";
import { is, itemsOf, type Token, tokenize } from "../../code/sets/tokens.js";
import { groupBy } from "../../common/collections.js";
import { defaultIn, type Entry, type List, saysWithdrawn } from "./entry.js";
import type { Sample } from "./outline.js";

const HELP_LINE = /^\s*(?:-\w(?: \S+?)?,? +)?--(?:\[no-\])?([A-Za-z][\w.-]*)(?!.*\\$)|^\s+-([a-z][\w.-]+)(?: \w+)?$/;
const WITH_KEYWORDS = /^(py|python3?|pycon|rb|ruby|)$/;

/** A call in a sample, with the keywords that it passes. */
export interface Call {
  /** With what stands before it, such as `client.send`. */
  callee: string;
  keywords: Entry[];
}

/** The lists in a block of code: pasted help text, or else its keys and the keywords of its calls. */
export function listsIn(sample: Sample): List[] {
  const flags = helpIn(sample);
  if (flags.length > 1) return [{ form: "entries", subjects: [], entries: flags }];
  const calls = callsIn(sample).map(
    ({ callee, keywords }): List => ({ form: "call", subjects: [callee], entries: keywords }),
  );
  return [...keyLists(sample), ...calls];
}

export function callsIn({ language, line, text }: Sample): Call[] {
  if (!WITH_KEYWORDS.test(language) || !text.includes("(")) return [];
  const calls: Call[] = [];
  const visit = (tokens: Token[]): void => {
    for (const [at, token] of tokens.entries()) {
      visit(token.inner);
      if (!is(token, "(") || tokens[at - 1]?.kind !== "word" || is(tokens[at - 2], "def", "class")) continue;
      const keywords = itemsOf(token.inner).flatMap(([name, mark]) =>
        name?.kind === "word" && is(mark, "=", ":")
          ? [{ name: name.text, aliases: [], line: line + name.line - 1 }]
          : [],
      );
      const callee = /[\w.]*$/.exec(text.slice(Math.max(0, token.start - 200), token.start))?.[0] ?? "";
      if (keywords.length > 0) calls.push({ callee: callee.replace(/\.new$/, ""), keywords });
    }
  };
  visit(tokenize("sample.py", text.replace(/^(\s*)(?:>>>|\.\.\.) /gm, "$1")));
  return calls;
}

function helpIn({ line, text }: Sample): Entry[] {
  const lines = text.split("\n");
  // The lines of a long command start with flags too.
  const starts = lines.flatMap((code, at) => (HELP_LINE.test(code) && !lines[at - 1]?.endsWith("\\") ? [at] : []));
  return starts.map((at, index) => {
    const [, long, single] = HELP_LINE.exec(lines[at] as string) ?? [];
    const body = lines.slice(at, starts[index + 1] ?? at + 3);
    return {
      name: long ? `--${long}` : `-${single}`,
      aliases:
        lines[at]
          ?.trim()
          .split("  ")[0]
          ?.match(/(?<=[,/|] ?)--[\w-]+/g) ?? [],
      line: line + at,
      default: defaultIn(body, line + at),
      isWithdrawn: saysWithdrawn(body.join()),
    };
  });
}

function keyLists({ line, text }: Sample): List[] {
  const lines = text.split("\n");
  return [...groupBy(keysIn(text), ({ parent }) => parent)].map(([parent, keys]) => ({
    form: "sample",
    subjects: parent ? [parent.name] : [],
    entries: keys.map((key) => {
      let first = key.line - 1;
      while (/^\s*(#|\/\/|\/?\*|;)/.test(lines[first - 1] ?? "") && !key.isCommentedOut) first--;
      const remarks = lines.slice(first, key.line).map((code) => /(?:#|\/\/|\*|^\s*;)(.*)/.exec(code)?.[1] ?? "");
      return { name: key.name, aliases: [], line: line + key.line - 1, default: defaultIn(remarks, line + first) };
    }),
  }));
}
