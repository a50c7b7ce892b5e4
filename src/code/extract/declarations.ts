import type { Node } from "web-tree-sitter";
import type { Declared, Role } from "../languages/language.js";

import type { Item, Syntax } from "./syntax.js";

const MAX_DEPTH = 48;
const MAX_HEAD_LENGTH = 4000;
const DOCSTRING = /^[rRuU]?("""|''')/;

export interface Declaration extends Declared {
  parent: Declaration | undefined;
  /** The offset of the name. */
  at: number;
  /** Holds the parameters and the body. */
  node: Node;
  body: Node | undefined;
}

/** Where in the tree the walk is. */
interface Place {
  parent: Declaration | undefined;
  section: string;
  depth: number;
}

/** Every declaration outside function bodies and tests, parents first. */
export function declarationsIn(syntax: Syntax, root: Node): Declaration[] {
  const { wrappers, containers, labels } = syntax.language;
  const found: Declaration[] = [];

  const visitChildren = (node: Node, place: Place, wrapper?: Item): void => {
    if (place.depth > MAX_DEPTH) return;
    // Ruby's `class << self` starts as public again.
    const section = node.type === "singleton_class" ? "" : place.section;
    const inner = { parent: place.parent, section, depth: place.depth + 1 };
    for (const child of syntax.children(node)) {
      const label = labels?.includes(child.type) ? syntax.textOf(child.node) : "";
      if (/^(public|protected|private)$/.test(label)) inner.section = label;
      else visit(child, inner, wrapper);
    }
  };

  const visit = (item: Item, place: Place, wrapper?: Item): void => {
    if (wrappers.includes(item.type)) visitChildren(item.node, place, wrapper ?? item);
    else if (containers.includes(item.type)) visitChildren(item.node, place);
    else if (syntax.roleOf(item)) {
      const declaration = declare(syntax, item, wrapper, place.parent, place.section);
      if (declaration && syntax.language.test?.test(declaration.prefix + declaration.name)) return;
      if (declaration) found.push(declaration);
      // A destructured parameter has no name, but the keys in it are the function's options.
      const parent = declaration ?? (syntax.roleOf(item) === "parameter" ? place.parent : undefined);
      if (parent) visitParts(declaration?.node ?? item.node, { parent, section: "", depth: place.depth + 1 });
    }
  };

  const visitParts = (node: Node, place: Place): void => {
    const { parent } = place;
    if (parent?.role === "parameter" && !parent.suffix.includes("{")) return;
    for (const child of syntax.children(node)) {
      // Neither a function's body nor its return type holds its options.
      if (parent?.role === "function" && (child.node.id === parent.body?.id || child.type === "type_annotation"))
        continue;
      if (containers.includes(child.type)) visitChildren(child.node, place);
      // `typedef struct { … } name`
      else if (child.type.endsWith("_specifier")) visitParts(child.node, place);
    }
  };

  visitChildren(root, { parent: undefined, section: "", depth: 0 });
  return found;
}

/** What `item` declares. `wrapper` is the outermost node that adds modifiers to it. */
function declare(
  syntax: Syntax,
  item: Item,
  wrapper?: Item,
  parent?: Declaration,
  section = "",
): Declaration | undefined {
  const { language, source } = syntax;
  let role: Role | undefined = syntax.roleOf(item);
  const nameNode = role && syntax.nameOf(item);
  if (!role || !nameNode) return undefined;
  const value = role === "constant" || role === "field" ? lambdaIn(syntax, item) : undefined;
  if (value) role = "function";
  const node = value ?? item.node;
  const body = (role === "parameter" ? null : node.childForFieldName("body")) ?? undefined;
  const written = syntax.textOf(nameNode);
  const { name, receiver } = splitName(written);
  const nameEnd = nameNode.startIndex + written.length;
  const at = nameNode.startIndex + Math.max(0, written.lastIndexOf(name));
  // In a group such as Go's `const ( … )`, each entry has its own comments.
  const lead = item.start < item.codeStart || !wrapper ? item : wrapper;
  const headStart = Math.max(lead.codeStart, at - MAX_HEAD_LENGTH);
  const headEnd = Math.min(body?.startIndex ?? item.end, nameEnd + MAX_HEAD_LENGTH);
  const declaration: Declaration = {
    name,
    role,
    type: item.type,
    prefix: source.text.slice(headStart, at),
    suffix: source.text.slice(nameEnd, headEnd),
    doc: docstringOf(syntax, body) ?? source.text.slice(lead.start, lead.codeStart),
    section,
    hasBody: body !== undefined,
    receiver: role === "scope" ? "" : receiver || (role === "function" ? receiverOf(syntax, node) : ""),
    parent,
    at,
    node,
    body,
  };
  const corrected = language.roleOf ? language.roleOf(declaration) : role;
  if (!corrected || name === "") return undefined;
  declaration.role = corrected;
  return declaration;
}

function isDocstring(syntax: Syntax, start: number): boolean {
  return syntax.language.hasDocstrings === true && DOCSTRING.test(syntax.source.text.slice(start, start + 4));
}

function docstringOf(syntax: Syntax, body: Node | undefined): string | undefined {
  const first = body && isDocstring(syntax, body.startIndex) ? body.firstNamedChild : null;
  return first ? syntax.textOf(first) : undefined;
}

function lambdaIn(syntax: Syntax, { node }: Item): Node | undefined {
  const { lambdas } = syntax.language;
  const value = lambdas && (node.childForFieldName("value") ?? node.childForFieldName("right"));
  return value && lambdas?.includes(value.type) ? value : undefined;
}

/** `Client.prototype.send` and `Client::send` are `send` of `Client`. */
function splitName(written: string): { name: string; receiver: string } {
  if (/^\w+$/.test(written)) return { name: written, receiver: "" };
  if (written.includes("[")) return { name: "", receiver: "" };
  if (/^["']/.test(written)) return { name: written.slice(1, -1), receiver: "" };
  const parts = written.replace(/^:/, "").split(/\.|::/);
  const name = parts.pop() ?? "";
  return { name, receiver: parts.findLast((part) => !/^(prototype|module|exports|this)$/.test(part)) ?? "" };
}

function receiverOf(syntax: Syntax, node: Node): string {
  const receiver = node.childForFieldName("receiver");
  return (receiver && /(\w+)(?:\[[^\]]*\])?\s*\)$/.exec(syntax.textOf(receiver).slice(-200))?.[1]) ?? "";
}
