import type { Language } from "./language.js";

const PRIVATE_LIST = /^[ \t]*private(?:_constant|_class_method)?[ (]+(:.{1,500})/gm;

export const ruby: Language = {
  grammar: "ruby",
  extensions: ["rb", "rake", "gemspec"],
  declarations: {
    function: ["method", "singleton_method"],
    type: ["class", "module"],
    field: ["simple_symbol"],
    constant: ["assignment"],
    parameter: ["keyword_parameter"],
  },
  // A call wraps `private def …`, and the symbols of `attr_accessor :a, :b`.
  wrappers: ["call", "argument_list"],
  containers: ["body_statement", "method_parameters", "singleton_class"],
  labels: ["identifier"],
  test: /\bdef test_/,
  // Ruby lists what it hides, not what it exports.
  exports: (text) => new Set([...text.matchAll(PRIVATE_LIST)].flatMap((match) => match[1]?.match(/\w+[?!]?/g) ?? [])),
  isPublic: ({ name, prefix, section }, hidden) =>
    !name.startsWith("_") && !hidden?.has(name) && !/^(private|protected)/.test(section || prefix),
  roleOf({ role, name, prefix }) {
    if (role === "field") return /^attr_(accessor|reader|writer)\b/.test(prefix) ? role : undefined;
    return role === "constant" && !/^[A-Z]/.test(name) ? undefined : role;
  },
};
