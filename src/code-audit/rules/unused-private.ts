import { quoted } from "../../checks/rule.js";
import type { Member, Module } from "../../code/facts/module.js";
import type { Rule } from "../rule.js";

/** The runtime or a framework calls these by name. */
const CALLED_BY_NAME =
  /^(main|init|constructor|(read|write)(Object\w*|Resolve|Replace)|On[A-Z]\w+|Awake|(Late|Fixed)Update|ShouldSerialize\w+|_\w+_)$/;
/** An annotation may hand the function to a framework, and a directive may excuse it. */
const ANNOTATED = /[@[]|\bextern\b|\bpartial\b|\bnative\b/;
const EXCUSED = /nolint|lint:ignore|go:linkname|^export |noqa|unused|SuppressWarnings|[-:]ignore|-disable|@api/i;

/** A file that finds its own functions by a computed name may call any of them. */
const REFLECTS =
  /\b(globals|locals|vars)\(\)|\bgetattr\([^,()]+, *[^"' ]|\bgetDeclaredMethods?\(|\bGetMethods?\(|\$this->\{?\$|\bthis\[/;

const isDeclaredPrivate = ({ prefix }: Member): boolean => /\bprivate\s/.test(prefix);

/** By language, whether nothing outside the repository can call a function. Rust's compiler says so itself. */
const IS_PRIVATE: Record<string, (member: Member, module: Module) => boolean> = {
  go: ({ isPublic, type }) => !isPublic && type !== "method_elem",
  java: isDeclaredPrivate,
  "c-sharp": isDeclaredPrivate,
  php: isDeclaredPrivate,
  // A method may override one of a library's class, or be there for subclasses.
  // Other programs look for their hooks in a package's `__init__`.
  python: ({ name, parent }, { path }) =>
    name.startsWith("_") && (parent ? !parent.parent && /^\s*:/.test(parent.suffix) : !path.endsWith("__init__.py")),
  javascript: (member, { code }) =>
    member.parent
      ? member.name.startsWith("#") || isDeclaredPrivate(member)
      : /^(async )?(function|const|let|var)\b/.test(member.prefix) &&
        // A script's functions are global.
        code.some((line) => /^(import|export|module\.exports)\b/.test(line)),
};

export const unusedPrivate: Rule = {
  id: "unused-private",
  domain: "quality",
  severity: "low",
  tier: "list",
  effort: "small",
  summary: "A private function's name stands nowhere else in the repository.",
  fix: "Delete it.",
  async *checkAll(project) {
    const words = await project.words();
    // Such as `"_handle_" + kind`.
    const isComposed = (name: string): boolean =>
      [...name.matchAll(/(?<=\w{2})_/g)].some(({ index }) => words.has(name.slice(0, index + 1)));
    for (const module of project.modules.values()) {
      for (const member of module.members) {
        const { name, role, hasBody, prefix, comment, line } = member;
        if (role !== "function" || !hasBody || words.get(name.replace("#", "")) !== 1) continue;
        if (!IS_PRIVATE[module.family]?.(member, module) || CALLED_BY_NAME.test(name) || isComposed(name)) continue;
        if (module.code.some((text) => REFLECTS.test(text))) continue;
        if (
          ANNOTATED.test(prefix) ||
          [module.lines[line - 1] ?? "", ...(comment?.lines ?? [])].some((text) => EXCUSED.test(text))
        )
          continue;
        const place = { path: module.path, line };
        yield {
          ...place,
          subject: name,
          names: [name],
          message: `Nothing uses the private ${quoted(name)}.`,
          cites: [place],
        };
      }
    }
  },
};
