import type { Node } from "web-tree-sitter";
import { type Declaration, declarationsIn } from "../extract/declarations.js";
import { SourceText } from "../extract/source-text.js";
import { Syntax } from "../extract/syntax.js";
import type { Declared, Language } from "../languages/language.js";
import { type Comment, commentAt, commentRanges, type Range, withoutRanges } from "./comments.js";
import { type Import, pythonImports, scriptImports } from "./imports.js";
import { type Parameter, parametersOf } from "./parameters.js";

const MODULE_DOCSTRING = /^(?:[ \t]*(?:#[^\n]*)?\n)*([rRuU]?("""|''')[\s\S]*?\2)/d;

export interface Member extends Omit<Declared, "doc" | "parent"> {
  line: number;
  endLine: number;
  isPublic: boolean;
  parent: Member | undefined;
  comment: Comment | undefined;
  /** Read only for a function that is documented, or whose type is. */
  parameters: Parameter[] | undefined;
}

/** What one parse tells of a source file. It holds no syntax node, so it outlives the tree. */
export interface Module {
  path: string;
  /** The grammar, with `javascript` standing for TypeScript too. */
  family: string;
  /** Not redacted. */
  lines: string[];
  /** `lines` without comments and docstrings. */
  code: string[];
  comments: Comment[];
  /** Declarations outside function bodies and tests, parents first. */
  members: Member[];
  /** Only for JavaScript, TypeScript and Python. */
  imports: Import[];
}

export function moduleOf(path: string, text: string, language: Language, root: Node): Module {
  const family = /^(typescript|tsx)$/.test(language.grammar) ? "javascript" : language.grammar;
  const source = new SourceText(text);
  const declarations = declarationsIn(new Syntax(language, source), root).filter(({ role }) => role !== "parameter");
  const docstrings = new Map(declarations.map((declaration) => [declaration, docstringOf(declaration, text)]));
  const opening = language.hasDocstrings ? MODULE_DOCSTRING.exec(text)?.indices?.[1] : undefined;
  const ranges = [...commentRanges(root, source), opening, ...docstrings.values()]
    .filter((range) => range !== undefined)
    .sort((a, b) => a[0] - b[0]);
  const comments = new Map(ranges.map((range) => [range, commentAt(source, range)]));
  const byEnd = new Map([...comments.values()].map((comment) => [comment.line + comment.lines.length, comment]));

  const exported = language.exports?.(text);
  const members = new Map<Declaration | undefined, Member>();
  for (const declaration of declarations) {
    const { name, role, type, prefix, suffix, hasBody, section, receiver, node, at, doc } = declaration;
    const docstring = docstrings.get(declaration);
    const above = doc === "" ? undefined : byEnd.get(source.rowAt(at - prefix.length) + 1);
    const comment = docstring ? comments.get(docstring) : above?.isTrailing ? undefined : above;
    const parent = members.get(declaration.parent);
    const isDescribed = role === "function" && (comment || (name === "__init__" && parent?.comment));
    members.set(declaration, {
      ...{ name, role, type, prefix, suffix, hasBody, section, receiver, parent, comment },
      line: source.rowAt(at) + 1,
      endLine: source.rowAt(Math.max(at, node.endIndex - 1)) + 1,
      isPublic: language.isPublic(declaration, exported),
      parameters: isDescribed ? parametersOf(node) : undefined,
    });
  }
  return {
    path,
    family,
    lines: text.split("\n"),
    code: withoutRanges(text, ranges).split("\n"),
    comments: [...comments.values()],
    members: [...members.values()],
    imports: family === "python" ? pythonImports(root) : family === "javascript" ? scriptImports(root, text) : [],
  };
}

function docstringOf({ doc, at }: Declaration, text: string): Range | undefined {
  const start = /^[rRuU]?["']/.test(doc) ? text.indexOf(doc, at) : -1;
  return start < 0 ? undefined : [start, start + doc.length];
}
