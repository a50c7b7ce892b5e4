import type { Language } from "./language.js";

export const csharp: Language = {
  grammar: "c-sharp",
  extensions: ["cs"],
  declarations: {
    function: ["method_declaration", "constructor_declaration"],
    type: [
      ...["class_declaration", "interface_declaration", "struct_declaration"],
      ...["enum_declaration", "record_declaration", "delegate_declaration"],
    ],
    field: ["property_declaration", "variable_declarator"],
    member: ["enum_member_declaration"],
    parameter: ["parameter"],
    namespace: ["namespace_declaration"],
  },
  wrappers: ["field_declaration", "event_field_declaration", "variable_declaration"],
  containers: ["declaration_list", "enum_member_declaration_list", "parameter_list", "preproc_if", "preproc_else"],
  test: /\[(Fact|Theory|Test|TestCase|TestMethod)\b/,
  isPublic({ role, prefix, parent }) {
    if (/\b(override|private|protected|internal)\s/.test(prefix)) return false;
    if (role === "namespace" || role === "member" || role === "parameter") return true;
    return /\bpublic\s/.test(prefix) || parent?.type === "interface_declaration";
  },
  keyOf: ({ prefix }) => /\[JsonProperty(?:Name)?\(\s*"([^"]+)"/.exec(prefix)?.[1],
  roleOf: ({ role, prefix }) => (role === "field" && /\b(const|static readonly)\s/.test(prefix) ? "constant" : role),
};
