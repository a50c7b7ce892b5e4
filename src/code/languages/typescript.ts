import { javascript } from "./javascript.js";
import type { Language } from "./language.js";

const { function: functions = [], type: types = [], field: fields = [], constant } = javascript.declarations;

export const typescript: Language = {
  ...javascript,
  grammar: "typescript",
  extensions: ["ts", "mts", "cts"],
  declarations: {
    function: [...functions, "function_signature", "method_signature", "abstract_method_signature"],
    type: [
      ...types,
      "abstract_class_declaration",
      "interface_declaration",
      "type_alias_declaration",
      "enum_declaration",
    ],
    field: [...fields, "public_field_definition", "property_signature"],
    member: ["enum_assignment", "property_identifier"],
    constant,
    parameter: ["required_parameter", "optional_parameter"],
    namespace: ["internal_module", "module"],
  },
  wrappers: [...javascript.wrappers, "ambient_declaration"],
  containers: [
    ...javascript.containers,
    ...["interface_body", "enum_body", "statement_block", "object_type", "type_annotation"],
    ...["intersection_type", "union_type", "parenthesized_type", "generic_type", "type_arguments"],
  ],
};

export const tsx: Language = { ...typescript, grammar: "tsx", extensions: ["tsx"] };
