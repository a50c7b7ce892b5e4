import type { Node } from "web-tree-sitter";

export interface Parameter {
  /** Empty where it has no name of its own: it is destructured, unnamed, or takes the rest. */
  name: string;
  /** The source text of its default. */
  value?: string;
}

const NOT_PARAMETERS = /comment|_separator$|^(self_parameter|attribute_item|attribute_list|receiver_parameter)$/;
const NAME_FIELDS = ["name", "pattern", "left", "declarator"];

/** The parameters of a function's node. Undefined if it has no list of them. */
export function parametersOf(node: Node): Parameter[] | undefined {
  let holder: Node | null = node;
  while (holder && !holder.childForFieldName("parameters")) holder = holder.childForFieldName("declarator");
  const list = holder?.childForFieldName("parameters");
  return list?.namedChildren.flatMap((child) => {
    if (NOT_PARAMETERS.test(child.type)) return [];
    const value = ["value", "right", "default_value"].map((field) => child.childForFieldName(field)).find(Boolean);
    return { name: nameIn(child), value: value?.text };
  });
}

function nameIn(node: Node): string {
  if (/^(identifier|variable_name)$/.test(node.type)) return node.text.replace(/^\$/, "");
  const isWrapper = /^(typed_parameter|reference_declarator|by_ref)$/.test(node.type);
  const inner = NAME_FIELDS.map((field) => node.childForFieldName(field)).find(Boolean);
  const next = inner ?? (isWrapper ? node.firstNamedChild : null);
  return next && !/splat|variadic/.test(node.type) ? nameIn(next) : "";
}
