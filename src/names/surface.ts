import { posix } from "node:path";
import { extensionOf } from "../code/languages/index.js";
import { cached } from "../common/collections.js";
import { npmExports } from "./surface-npm.js";
import { rustExports } from "./surface-rust.js";
import { type Exports, NOTHING, nearestFolderWith, type Tree } from "./tree.js";

const NOT_SHIPPED =
  /(^|\/)(examples?|samples?|demos?|bench(es|marks?)?|scripts|docs?|snippets|vendor|third[_-]?party|ci|\.github|migrations)\/|(^|\/)(setup\.py|build\.rs)$/i;
const INTERNAL = /(^|\/)(_?internals?|private|impl|details?)[/.]/i;

/** Languages with no visibility between modules keep their shared plumbing in files like these. */
const UTILITIES = /(^|\/)(utils?|helpers?|compat)\.(py|rb|php)$/i;

/** Examples, tooling and other people's code: nothing in them is the product. */
export function isShipped(path: string): boolean {
  return !NOT_SHIPPED.test(path);
}

/** Answers what a file alone cannot: whether its package lets users reach what it declares as public. */
export class Surface {
  private readonly packages = new Map<string, Map<string, Exports> | undefined>();

  constructor(private readonly tree: Tree) {}

  exportsOf(path: string): Exports {
    const extension = extensionOf(path);
    if (extension === "rs") return rustExports(this.tree, path);
    if (/^pyi?$/.test(extension)) return this.pythonExports(path);
    if (/^[cm]?[jt]sx?$/.test(extension)) {
      const folder = nearestFolderWith(this.tree, path, "package.json");
      const exported =
        folder === undefined ? undefined : cached(this.packages, folder, () => npmExports(this.tree, folder));
      if (exported) return exported.get(path) ?? NOTHING;
    }
    if (INTERNAL.test(path) || UTILITIES.test(path) || /^(c|cc|cpp|cxx)$/.test(extension)) return NOTHING;
    return extension === "go" && /^package main\b/m.test(this.tree.read(path) ?? "") ? NOTHING : "all";
  }

  /** What the `__init__.py` files above a module import. Python hides nothing else from users, but offers only this. */
  offeredBy(path: string): Set<string> {
    const names = new Set<string>();
    for (let folder = posix.dirname(path); ; folder = posix.dirname(folder)) {
      const init = posix.join(folder, "__init__.py");
      if (!this.tree.paths.has(init)) return names;
      const text = isPrivateModule(folder) ? "" : (this.tree.read(init) ?? "");
      const listed = /^__all__[^=\n]{0,40}=\s*[[(]([^\])]*)/m.exec(text)?.[1];
      const imported = listed ?? text.match(/^from \S+ import (\([^)]{0,20000}\)|.*)/gm)?.join();
      for (const name of imported?.match(/\w+/g) ?? []) names.add(name);
      if (folder === ".") return names;
    }
  }

  private pythonExports(path: string): Exports {
    return isPrivateModule(path) || UTILITIES.test(path) ? this.offeredBy(path) : "all";
  }
}

function isPrivateModule(path: string): boolean {
  return /(^|\/)_(?!_init__)/.test(path) || INTERNAL.test(path);
}
