import type { Language } from "./language.js";

const ALL = /^__all__[^=\n]{0,40}=\s*[[(]([^\])]{0,50000})/gm;

export const python: Language = {
  grammar: "python",
  extensions: ["py", "pyi"],
  declarations: {
    function: ["function_definition"],
    type: ["class_definition", "type_alias_statement"],
    constant: ["assignment"],
    parameter: ["default_parameter", "typed_default_parameter"],
  },
  wrappers: ["decorated_definition", "expression_statement"],
  containers: ["block", "parameters"],
  hasDocstrings: true,
  test: /\bdef test_/,
  exports(text) {
    const names = [...text.matchAll(ALL)].flatMap((match) => match[1]?.match(/\w+/g) ?? []);
    return names.length > 0 ? new Set(names) : undefined;
  },
  isPublic: ({ name, prefix, parent }, exported) =>
    (!name.startsWith("_") || name === "__init__") &&
    !/@\w*(validator|serializer|fixture)\b/.test(prefix) &&
    (parent !== undefined || (exported?.has(name) ?? true)),
  keyOf: ({ name, role, parent }) =>
    role === "field" && !name.startsWith("_") && /\bBase(Settings|Model)\b/.test(parent?.suffix ?? "")
      ? name
      : undefined,
  roleOf({ role, name, suffix, parent }) {
    if (role !== "constant") return role;
    if (parent) return /(Enum|Flag|Choices)\b/.test(parent.suffix) ? "member" : "field";
    return /^[A-Z]\w*[a-z]/.test(name) && /\bLiteral\[/.test(suffix) ? "type" : role;
  },
};
