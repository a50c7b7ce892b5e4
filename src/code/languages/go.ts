import type { Language } from "./language.js";

const KEY_TAG = /\b(?:yaml|toml|mapstructure|koanf|hcl|json|env|envconfig):"([^",]*)(,inline|,squash)?/;

export const go: Language = {
  grammar: "go",
  extensions: ["go"],
  declarations: {
    function: ["function_declaration", "method_declaration", "method_elem"],
    type: ["type_spec", "type_alias"],
    field: ["field_declaration"],
    constant: ["const_spec", "var_spec"],
  },
  wrappers: ["type_declaration", "const_declaration", "var_declaration"],
  containers: [
    "struct_type",
    "slice_type",
    "pointer_type",
    "interface_type",
    "field_declaration_list",
    "var_spec_list",
  ],
  test: /^func (Test|Benchmark|Fuzz|Example)([A-Z_]|$)/,
  isPublic: ({ name }) => /^\p{Lu}/u.test(name),
  keyOf({ role, suffix }) {
    if (role !== "field") return undefined;
    // A nested struct's own tag comes after those of its fields.
    const tags = /^\s*struct\b/.test(suffix) ? suffix.slice(suffix.lastIndexOf("}")) : suffix;
    const [tag, flag] = [KEY_TAG.exec(tags), /\b(?:flag|long):"(\w[\w.-]*)/.exec(tags)?.[1]];
    if (flag) return `--${flag}`;
    const isEmbedded = /^\s*(`|$)/.test(suffix);
    return tag?.[2] || (isEmbedded && !tag?.[1]) ? "-" : tag?.[1] || undefined;
  },
};
