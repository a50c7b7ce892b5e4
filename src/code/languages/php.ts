import type { Language } from "./language.js";

export const php: Language = {
  grammar: "php",
  extensions: ["php"],
  declarations: {
    function: ["function_definition", "method_declaration"],
    type: ["class_declaration", "interface_declaration", "trait_declaration", "enum_declaration"],
    field: ["property_element"],
    member: ["enum_case"],
    constant: ["const_element"],
    parameter: ["simple_parameter", "property_promotion_parameter"],
    namespace: ["namespace_definition"],
  },
  wrappers: ["property_declaration", "const_declaration"],
  containers: ["declaration_list", "enum_declaration_list", "formal_parameters", "compound_statement"],
  test: /\bfunction test[A-Z_]|#\[Test\]/,
  isPublic: ({ name, role, prefix }) =>
    role === "parameter" ||
    ((!name.startsWith("_") || name === "__construct") && !/\b(private|protected)\s/.test(prefix)),
};
