import type { Declared, Language } from "./language.js";

/** `export { a }`, `export default a`, `export = a`, `module.exports = …` and `exports.a = a`. */
const EXPORT =
  /^[ \t]*(?:export[ \t]+(?:type[ \t]+)?|export default |export ?= ?|(?:module\.)?exports(?:\.[\w$]+)? ?= ?)(\{[^{}]{0,20000}\}(?![ \t]*from)|[\w$]+)/gm;

/** A value built with zod, Joi or Yup. */
const SCHEMA = /^\s*[:=]\s*(z|Joi|yup)\s*\./;

function isPublic({ name, role, type, prefix, receiver, parent }: Declared, exported?: Set<string>): boolean {
  if (/^[_#]/.test(name) || /\b(private|protected)\b/.test(prefix)) return false;
  if (type === "assignment_expression") return receiver !== "" || /\bexports\.$/.test(prefix) || name === "exports";
  if (parent && parent.role !== "namespace") return true;
  if (role === "namespace" || /\bexport\b/.test(prefix) || exported?.has(name)) return true;
  // All that an ambient namespace declares is exported.
  return parent !== undefined && /\bdeclare\b/.test(parent.prefix);
}

export const javascript: Language = {
  grammar: "javascript",
  extensions: ["js", "mjs", "cjs", "jsx"],
  declarations: {
    function: ["function_declaration", "generator_function_declaration", "method_definition"],
    type: ["class_declaration", "class"],
    field: ["field_definition", "pair", "object_assignment_pattern", "shorthand_property_identifier_pattern"],
    constant: ["variable_declarator", "assignment_expression"],
    parameter: ["assignment_pattern"],
  },
  wrappers: ["export_statement", "lexical_declaration", "variable_declaration", "expression_statement"],
  containers: [
    "class_body",
    "formal_parameters",
    "object",
    "object_pattern",
    "call_expression",
    "member_expression",
    "arguments",
  ],
  lambdas: ["arrow_function", "function_expression", "generator_function"],
  annotations: ["decorator"],
  isPositional: true,
  keyOf: ({ name, type, suffix }) => (type === "pair" && SCHEMA.test(suffix) ? name : undefined),
  exports: (text) => new Set([...text.matchAll(EXPORT)].flatMap((match) => match[1]?.match(/[\w$]+/g) ?? [])),
  isPublic,
  roleOf({ role, type, suffix, parent }) {
    if (role === "constant") return /^\s*=\s*require\(/.test(suffix) ? undefined : role;
    if (role === "member") return parent?.type === "enum_declaration" ? role : undefined;
    // The keys of an argument are not those of the call's result, unless the call builds a schema.
    const isArgument =
      parent?.role === "constant" && /^[^{]{0,200}=\s*(?!Object\.)[\w$.\s]{1,80}\(/.test(parent.suffix);
    return isArgument && !(type === "pair" && SCHEMA.test(parent.suffix)) ? undefined : role;
  },
};
