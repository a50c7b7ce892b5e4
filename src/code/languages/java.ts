import type { Declared, Language } from "./language.js";

export const java: Language = {
  grammar: "java",
  extensions: ["java"],
  declarations: {
    function: ["method_declaration", "constructor_declaration"],
    type: [
      ...["class_declaration", "interface_declaration", "enum_declaration"],
      ...["record_declaration", "annotation_type_declaration"],
    ],
    field: ["field_declaration", "annotation_type_element_declaration", "formal_parameter"],
    member: ["enum_constant"],
    constant: ["constant_declaration"],
  },
  wrappers: [],
  containers: [
    ...["class_body", "interface_body", "annotation_type_body"],
    ...["enum_body", "enum_body_declarations", "formal_parameters"],
  ],
  test: /@(Parameterized|Repeated)?Test\b/,
  isPublic({ role, type, prefix, parent }) {
    if (/@Override\b|\b(private|protected)\s/.test(prefix)) return false;
    if (role === "member" || type === "formal_parameter") return true;
    return /\bpublic\s/.test(prefix) || /interface|annotation/.test(parent?.type ?? "");
  },
  keyOf(declaration) {
    const { name, role, prefix } = declaration;
    const isBound = role === "field" && !/\b(static|final|transient)\s/.test(prefix) && bindsSettings(declaration);
    return isBound ? name : /@(?:JsonProperty|SerializedName)\(\s*(?:value\s*=\s*)?"([^"]+)"/.exec(prefix)?.[1];
  },
  roleOf({ role, type, prefix, parent }) {
    // Only a record's parameters have names that callers use.
    if (type === "formal_parameter") return parent?.role === "type" ? role : undefined;
    return role === "field" && /\bstatic final\b/.test(prefix) ? "constant" : role;
  },
};

/** Spring, Micronaut and Quarkus fill such a class, and those in it, from the application's settings. */
function bindsSettings({ parent }: Pick<Declared, "parent">): boolean {
  return (
    parent !== undefined &&
    (/@(ConfigurationProperties|EachProperty|ConfigRoot)\b/.test(parent.prefix) || bindsSettings(parent))
  );
}
