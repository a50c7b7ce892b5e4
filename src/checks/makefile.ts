import { join, type Tree } from "../docs/tree.js";
import { matchFiles } from "../repos/files.js";

export interface Makefile {
  file: string;
  targets: string[];
  /** False when a target can only be known by running make. */
  isComplete: boolean;
}

/** The targets of a folder's Makefile and of all that it includes. */
export function readMakefile(tree: Tree, folder: string): Makefile | undefined {
  const file = ["GNUmakefile", "makefile", "Makefile"].map((name) => join(folder, name)).find((one) => tree.has(one));
  if (file === undefined) return undefined;
  const makefile: Makefile = { file, targets: [], isComplete: true };
  const variables = new Map<string, string>();
  // What cannot be expanded may be anything, as in a pattern.
  const expand = (text: string): string =>
    text
      .replace(/\$[({](\w+)[)}]/g, (_, name: string) => variables.get(name) ?? "%")
      .replace(/\$[({].*[)}]/, "%")
      .slice(0, 20_000);
  const files = new Set([file]);
  for (const current of files) {
    for (const line of tree.text(current).replaceAll("\\\n", " ").split("\n")) {
      if (/^(\t|\s*#)/.test(line)) continue;
      const [, variable, operator, value = ""] = /^ *(?:export +|override +)?(\w+)\s*([:?+!]*)=(.*)/.exec(line) ?? [];
      const [, optional, included] = /^ *([-s]?)include +([^#]+)/.exec(line) ?? [];
      if (variable)
        variables.set(
          variable,
          `${operator === "+" ? `${variables.get(variable) ?? "%"} ` : ""}${expand(value.trim())}`,
        );
      else if (included) {
        for (const name of expand(included.replace(/\$\(wildcard ([^()]+)\)/, "$1"))
          .trim()
          .split(/\s+/)) {
          const found = matchFiles(tree.files, join(folder, name));
          for (const one of found) files.add(one);
          if (found.length === 0 && (!optional || name.includes("%"))) makefile.isComplete = false;
        }
      } else if (/\$[({]eval |^\.DEFAULT *:/.test(line)) makefile.isComplete = false;
      else makefile.targets.push(...(expand(/^([^:=#]+)::?(?!:?=)/.exec(line)?.[1] ?? "").match(/\S+/g) ?? []));
    }
  }
  return makefile;
}

export function hasTarget({ targets }: Makefile, name: string): boolean {
  return targets.some((target) => {
    const parts = target.split("%");
    return parts.length === 1 ? target === name : name.startsWith(parts[0] ?? "") && name.endsWith(parts.at(-1) ?? "");
  });
}
