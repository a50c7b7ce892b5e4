import type { CodeSpan, Page } from "../docs/markdown/page.js";

const SHELLS = /^(|sh|bash|zsh|fish|shell|console|shell-?session|sh-session|terminal|powershell|pwsh|ps1?|cmd|bat)$/;

export interface ShellCommand {
  words: string[];
  line: number;
  /** Where `cd` has led within the same block or span; "" when nowhere. */
  folder: string;
  /** Set when it is inline code. */
  span?: CodeSpan;
}

/** The simple commands in those of a page's shell blocks and inline code that match `wanted`, in order. */
export function shellCommands(page: Page, wanted: RegExp): ShellCommand[] {
  const inBlocks = page.code
    .filter(({ language, text }) => SHELLS.test(language) && wanted.test(text))
    .flatMap(({ text, line }) => commandsOf(text, line + 1));
  const inline = page.spans
    .filter(({ text }) => wanted.test(text))
    .flatMap((span) => commandsOf(span.text, span.line).map((command) => ({ ...command, span })));
  return [...inBlocks, ...inline].sort((a, b) => a.line - b.line);
}

function commandsOf(script: string, firstLine: number): ShellCommand[] {
  // Where there are prompts, the other lines are output.
  const hasPrompts = /^[ \t]*[$%] /m.test(script);
  const commands: ShellCommand[] = [];
  let folder = "";
  let isContinued = false;
  script.split("\n").forEach((text, at) => {
    const isCommand = !isContinued && (!hasPrompts || /^\s*[$%] /.test(text));
    isContinued = text.endsWith("\\");
    if (!isCommand) return;
    const outer = folder;
    const code = text.replace(/^\s*[$%>] /, "").replace(/(^|\s)#.*/, "");
    for (const part of code.split(/&&|\|\|?|;/)) {
      const all = (part.replace(/^\s*\(|\)\s*$/g, "").match(/"[^"]*"|'[^']*'|\S+/g) ?? []).map((word) =>
        word.replace(/^(["'])(.*)\1$/, "$2"),
      );
      const start = all.findIndex((word) => !/^(\w+=.*|sudo|time|env|corepack)$/.test(word));
      const words = start < 0 ? [] : all.slice(start);
      if (words[0] === "cd" || words[0] === "pushd") folder = `${folder}${words[1] ?? "~"}/`;
      if (words.length > 0) commands.push({ words, line: firstLine + at, folder });
    }
    if (code.trimStart().startsWith("(")) folder = outer;
  });
  return commands;
}
