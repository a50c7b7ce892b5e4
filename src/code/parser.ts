import { createRequire } from "node:module";
import type { Parser, Tree } from "web-tree-sitter";
import { cached } from "../common/collections.js";
import type { Language } from "./languages/language.js";

/** Error recovery can take quadratic time on text that is not the language at all. */
const MAX_PARSE_MS = 10_000;

// Compiled code, the same for every audit of a process.
let runtime: Promise<typeof import("web-tree-sitter")> | undefined;
const parsers = new Map<string, Promise<Parser>>();

/** The syntax tree, which the caller must delete. Undefined when parsing takes too long. */
export async function parse(language: Language, text: string): Promise<Tree | undefined> {
  const parser = await cached(parsers, language.grammar, () => loadParser(language.grammar));
  const parsable = language.unparsable ? text.replace(language.unparsable, (word) => " ".repeat(word.length)) : text;
  const deadline = Date.now() + MAX_PARSE_MS;
  const tree = parser.parse(parsable, null, { progressCallback: () => Date.now() > deadline });
  // A cancelled parse would otherwise resume in the next file.
  if (!tree) parser.reset();
  return tree ?? undefined;
}

async function loadParser(grammar: string): Promise<Parser> {
  runtime ??= import("web-tree-sitter").then(async (module) => {
    await module.Parser.init();
    return module;
  });
  const { Language, Parser } = await runtime;
  const file = createRequire(import.meta.url).resolve(`@vscode/tree-sitter-wasm/wasm/tree-sitter-${grammar}.wasm`);
  return new Parser().setLanguage(await Language.load(file));
}
