import type { Node } from "web-tree-sitter";
import { languageOf } from "../code/languages/index.js";
import { parse } from "../code/parser.js";
import { isPagePath } from "../docs/pages.js";

const NEVER_RUN = /(^|\/)\.(git|docker)ignore$|\.[1-8]$/;
/** Comments that a compiler, a bundler or an interpreter obeys. */
const DIRECTIVE =
  /^(#!|\/\/go:|\/\/ ?\+build|\/\/export |\/\/\/ *<reference|\/\*!)|#(cgo|include)\b|coding[:=]|frozen_string_literal|[@#]__\w+__|@(jsx|ts-|vite-|flow)|webpack[A-Z]/;

/** Whether a change can alter what a program does. Only prose, comments and ignore lines cannot. */
export async function changesBehaviour(path: string, before: string, after: string): Promise<boolean> {
  if (isPagePath(path) || NEVER_RUN.test(path)) return false;
  const [was, is] = [await syntaxOf(path, before), await syntaxOf(path, after)];
  return was === undefined || was !== is;
}

/** The syntax tree as text, less comments and layout. Undefined for a language that we cannot parse. */
async function syntaxOf(path: string, text: string): Promise<string | undefined> {
  const language = languageOf(path);
  const tree = language && (await parse(language, text));
  if (!tree) return undefined;
  const spell = (node: Node): string[] => {
    if (node.type.includes("comment")) return DIRECTIVE.test(node.text) ? [node.text] : [];
    if (isDocstring(node)) return [];
    // Not all the text of a literal is in its children.
    if (node.childCount === 0 || /string|template|heredoc|regex/.test(node.type)) return [node.text];
    return [node.type, ...node.children.flatMap((child) => (child ? spell(child) : [])), "end"];
  };
  try {
    return JSON.stringify(spell(tree.rootNode));
  } finally {
    tree.delete();
  }
}

function isDocstring(node: Node): boolean {
  return (
    node.type === "expression_statement" &&
    node.childCount === 1 &&
    node.firstChild?.type === "string" &&
    /^r?("""|''')/.test(node.text)
  );
}
