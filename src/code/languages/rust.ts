import type { Declared, Language } from "./language.js";

/** The case style is left alone: names are compared without it. */
function keyOf({ name, role, prefix, parent }: Declared): string | undefined {
  if (role !== "field" && role !== "member") return undefined;
  if (/\b(serde|arg|clap|command|structopt)\([^\]]*\b(skip|skip_deserializing|flatten|subcommand)\s*[,)]/.test(prefix))
    return "-";
  const flag = /\b(?:arg|clap|structopt)\([^\]]*?\blong\b(?:\s*=\s*"([\w-]+)")?/.exec(prefix);
  if (flag) return `--${flag[1] ?? name.replaceAll("_", "-")}`;
  const renamed = /\bserde\([^\]]*?\brename\s*=\s*"([^"]+)"/.exec(prefix)?.[1];
  return renamed ?? (parent && /\bDeserialize\b/.test(parent.prefix) ? name : undefined);
}

export const rust: Language = {
  grammar: "rust",
  extensions: ["rs"],
  declarations: {
    function: ["function_item", "function_signature_item", "macro_definition"],
    type: ["struct_item", "enum_item", "union_item", "trait_item", "type_item"],
    field: ["field_declaration"],
    member: ["enum_variant"],
    constant: ["const_item", "static_item"],
    scope: ["impl_item"],
    namespace: ["mod_item"],
  },
  wrappers: [],
  containers: ["declaration_list", "field_declaration_list", "enum_variant_list"],
  annotations: ["attribute_item"],
  test: /#\[(cfg\((all\()?test\b|(\w+::)?\w*test\b)/,
  isPublic({ role, prefix, parent }) {
    // Glue for another language's bindings: users see the wrapper written in that language.
    if (/#\[(napi|pyclass|pymethods|pyfunction|pymodule|wasm_bindgen|no_mangle)\b/.test(prefix)) return false;
    if (role === "scope" || role === "member" || parent?.role === "member" || parent?.type === "trait_item")
      return true;
    return /(^|[\s\]])pub\s|#\[macro_export/.test(prefix);
  },
  keyOf,
};
