import type { Node } from "web-tree-sitter";
import { cached } from "../../common/collections.js";
import type { Language, Role } from "../languages/language.js";
import type { SourceText } from "./source-text.js";

/** A node with the comments and annotations above it. Each fact costs a call into wasm, so it is read once. */
export interface Item {
  node: Node;
  type: string;
  /** Of the first comment or annotation. */
  start: number;
  /** Where the comments end and the annotations, or else the node, begin. */
  codeStart: number;
  end: number;
}

const NAME_FIELDS = ["name", "declarator", "pattern", "left", "key", "property"];
const NAME_TYPES = /identifier|^(name|constant|string|member_expression|scope_resolution|\w+_name|simple_symbol)$/;

/** One file's syntax tree, read through its language's description. */
export class Syntax {
  private readonly roles = new Map<string, Role>();
  /** Where the comments start that a grammar puts before a body, though they belong to its first statement. */
  private readonly strayComments = new Map<number, number>();
  private readonly items = new Map<number, Item[]>();

  constructor(
    readonly language: Language,
    readonly source: SourceText,
  ) {
    for (const [role, types] of Object.entries(language.declarations))
      for (const type of types ?? []) this.roles.set(type, role as Role);
  }

  roleOf(item: Item): Role | undefined {
    return this.roles.get(item.type);
  }

  textOf(node: Node): string {
    return this.source.text.slice(node.startIndex, node.endIndex);
  }

  /** The named children. A comment that no node follows closely is an item of its own. */
  children(parent: Node): Item[] {
    return cached(this.items, parent.id, () => this.readChildren(parent));
  }

  /** The node that holds a declaration's name, however deep in declarators and patterns it is. */
  nameOf({ node, type }: Item): Node | undefined {
    const isScope = this.roles.get(type) === "scope";
    let current = (isScope ? node.childForFieldName("type") : fieldOf(node)) ?? undefined;
    if (!current && (this.roles.get(type) === "namespace" || /class|_specifier/.test(type))) return undefined;
    current ??= node.childForFieldName("type") ?? node.firstNamedChild ?? node;
    for (let depth = 0; depth < 8; depth++) {
      const currentType: string = current.type;
      if (
        /^(object|array|tuple|list)_pattern$|^(pattern_list|computed_property_name|subscript\w*|attribute)$/.test(
          currentType,
        )
      )
        return undefined;
      if (currentType !== "variable_name" && NAME_TYPES.test(currentType)) return current;
      const inner: Node | null = fieldOf(current) ?? current.firstNamedChild;
      if (!inner) return undefined;
      current = inner;
    }
    return undefined;
  }

  private readChildren(parent: Node): Item[] {
    const { source, language } = this;
    const items: Item[] = [];
    let lead: Item | undefined;
    for (const node of parent.namedChildren) {
      const { type, startIndex: start, endIndex: end } = node;
      const isComment = type.endsWith("comment");
      const previous = lead ?? items.at(-1);
      if (isComment && !source.opensLine(start)) {
        if (previous) previous.end = end;
        continue;
      }
      const hasAnnotation = lead !== undefined && lead.codeStart < lead.end;
      if (lead && !hasAnnotation && source.rowAt(start) - source.rowAt(lead.end - 1) > 1) {
        items.push(lead);
        lead = undefined;
      }
      const codeStart = lead && hasAnnotation ? lead.codeStart : isComment ? end : start;
      lead = { node, type, start: lead?.start ?? start, codeStart, end };
      if (type === "body_statement") this.strayComments.set(node.id, lead.start);
      if (isComment || language.annotations?.includes(type)) continue;
      items.push(lead);
      lead = undefined;
    }
    if (lead) items.push(lead);
    if (items[0]) items[0].start = this.strayComments.get(parent.id) ?? items[0].start;
    return items;
  }
}

function fieldOf(node: Node): Node | null {
  for (const field of NAME_FIELDS) {
    const child = node.childForFieldName(field);
    if (child) return child;
  }
  return null;
}
