import type { Language } from "./language.js";

/** C is read with the C++ grammar. */
export const cpp: Language = {
  grammar: "cpp",
  extensions: ["c", "h", "cc", "cpp", "cxx", "hh", "hpp", "hxx"],
  declarations: {
    function: ["function_definition", "preproc_function_def"],
    type: [
      "class_specifier",
      "struct_specifier",
      "union_specifier",
      "enum_specifier",
      "type_definition",
      "alias_declaration",
    ],
    field: ["field_declaration"],
    member: ["enumerator"],
    constant: ["declaration", "preproc_def"],
    namespace: ["namespace_definition"],
  },
  wrappers: ["template_declaration"],
  containers: [
    ...["declaration_list", "field_declaration_list", "enumerator_list", "linkage_specification"],
    ...["preproc_ifdef", "preproc_if", "preproc_else", "preproc_elif"],
  ],
  labels: ["access_specifier"],
  test: /^TEST(_[A-Z]+)?$/,
  // Macros that stand for a linkage, a qualifier or a namespace's braces.
  unparsable:
    /(?<!#\s{0,8}(?:define|ifn?def|undef|if) {1,8}|defined ?\(?)\b[A-Z][A-Z\d_]{0,40}_(?:API|EXPORT|EXTERN|INLINE|CONSTEXPR\d*|NOEXCEPT|NODISCARD|(?:BEGIN|END)_(?:NAMESPACE|DECLS|EXPORT)|NAMESPACE_(?:BEGIN|END))\b(?!\()/g,
  isPublic({ name, role, prefix, suffix, section, receiver, parent }) {
    if (/^(_|~|operator\b)|_$/.test(name) || receiver !== "" || /\boverride\b|=\s*delete\b/.test(suffix)) return false;
    if (role === "namespace") return !/^(details?|internal|impl|priv)$/.test(name);
    if (parent?.role !== "type") return !/\bstatic\s/.test(prefix) || /\b(inline|constexpr)\s/.test(prefix);
    return section === "public" || (section === "" && !/\bclass\s/.test(parent.prefix)) || role === "member";
  },
  roleOf({ role, type, suffix, hasBody }) {
    // An include guard, or a type that is only named.
    if (type === "preproc_def" ? suffix.trim() === "" : type.endsWith("_specifier") && !hasBody) return undefined;
    return (type === "declaration" || role === "field") && /^\s*\(/.test(suffix) ? "function" : role;
  },
};
