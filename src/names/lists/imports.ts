import type { Sample } from "./outline.js";

/** One thing that a sample imports. */
export interface Import {
  language: "python" | "javascript" | "go" | "rust" | "qualified";
  module: string;
  /** Undefined when the module itself is imported. */
  name?: string | undefined;
  /** What the sample calls it. */
  local: string;
  /** Its offset in the sample. */
  at: number;
}

/** Each has the module in its first group and the names, if any, in its second. */
const STATEMENTS: [Import["language"], RegExp][] = [
  ["python", /^[ \t]*(?:>>> )?from (?<module>\w[\w.]*) import (?<names>\([^)]*\)|[\w, ]+)/gm],
  ["python", /^[ \t]*(?:>>> )?import (?<module>[a-z_][\w.]*)(?: as (?<local>\w+))?[ \t]*$/gm],
  ["javascript", /^[ \t]*import (?:type )?(?:\w+, *)?\{(?<names>[^{}]*)\} from ["'](?<module>[^"'\n]+)["']/gm],
  ["javascript", /^[ \t]*(?:const|let|var) \{(?<names>[^{}]*)\} = require\(["'](?<module>[^"'\n]+)["']\)(?![.(])/gm],
  ["javascript", /(?:^[ \t]*import (?:[\w* ]+ from )?|= require\()["'](?<module>[^"'\n]+)["']/gm],
  ["go", /^(?:import |[ \t]+)(?:\w+ )?"(?<module>\w+\.[\w./-]+)"$/gm],
  ["rust", /^[ \t]*use (?<module>\w+(?:::\w+)*)::(?<names>\w+|\{[^{}]*\});/gm],
  // Java, Kotlin and PHP
  ["qualified", /^[ \t]*(?:import|use) (?<module>\w+(?:[.\\]\w+)+)[.\\](?<names>[A-Z]\w*);?$/gm],
];

export function importsIn({ language: fence, text }: Sample): Import[] {
  if (fence === "diff" || !/\b(import|use|require)\b/.test(text)) return [];
  return STATEMENTS.flatMap(([language, statement]) =>
    [...text.matchAll(statement)].flatMap(
      ({ 0: whole, groups: { module = "", names, local } = {}, index }): Import[] => {
        if (names === undefined) return [{ language, module, local: local ?? module, at: index }];
        const items = names.replace(/(\/\/|#).*/g, "").matchAll(/(?:type )?([A-Za-z_$][\w$]*)(?:(?: as |: *)(\w+))?/g);
        return [...items].map(({ 1: name = "", 2: alias }) => ({
          language,
          module,
          name,
          local: alias ?? name,
          at: index + whole.lastIndexOf(name),
        }));
      },
    ),
  );
}
