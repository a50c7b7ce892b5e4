import { posix } from "node:path";
import { isShipped } from "../code/file-kinds.js";
import { is, itemsOf, tokenize } from "../code/sets/tokens.js";
import { cached } from "../common/collections.js";
import { dig, isTable, parseData, stringAt } from "../docs/data.js";
import { countLineEnds } from "../docs/lines.js";
import type { Snapshot } from "./input.js";
import type { Import } from "./lists/imports.js";
import type { SourceFile, SourceIndex } from "./source-index.js";

/** Names that a reader is meant to replace. */
const PLACEHOLDER = /(^|[./\\])(my|your|some|foo|bar|example(?!\.)|custom|xxx)/i;
/** A Python module that makes or takes names that it does not spell out. */
const OPEN_MODULE = /import \*|^def __getattr__|\bglobals\(\)|\bsys\.modules\b|\b__path__\b|lazy/m;

/** What an import names that its package lacks, and a file of that package. */
interface Lack {
  owner: string;
  name: string;
  file: SourceFile;
}

interface Signature {
  file: SourceFile;
  line: number;
  /** Undefined when it may take any keyword. */
  parameters: string[] | undefined;
}

/** The packages that the repositories publish. Whatever is unclear about an import counts as present. */
export class OwnPackages {
  private readonly manifests = new Map<string, SourceFile[]>();
  private readonly pythonRoots = new Map<string, SourceFile | undefined>();

  constructor(
    private readonly code: SourceIndex,
    private readonly trees: Snapshot[],
  ) {}

  lacks(wanted: Import): Lack | undefined {
    if (PLACEHOLDER.test(wanted.module) || PLACEHOLDER.test(wanted.name ?? "")) return undefined;
    return this[wanted.language](wanted);
  }

  /** Another package may add classes to a namespace of the project. */
  isAnotherInstalledBy(page: string): boolean {
    const installed = page.match(/(?<=composer require (?:--dev )?)[\w-]+\/[\w-]+/g) ?? [];
    return installed.some(
      (name) => !this.named("composer.json").some(({ text }) => text.includes(`"name": "${name}"`)),
    );
  }

  /** Every function or class of a name in the Python package that `module` is part of. */
  signaturesOf(module: string, name: string): Signature[] {
    const root = this.pythonRoot(module);
    const definition = new RegExp(String.raw`^(?:async )?(def|class) ${name}\b|^${name} *[=:]| as ${name}\b`, "gm");
    const files = root
      ? this.code.files.filter(
          ({ tree, path }) => tree === root.tree && path.startsWith(`${posix.dirname(root.path)}/`),
        )
      : [];
    return files.flatMap((file) =>
      [...file.text.matchAll(definition)].map(({ 1: keyword, index }) => {
        const [before, rest] = [file.text.slice(0, index), file.text.slice(index)];
        const body = keyword === "class" ? (rest.split(/\n(?=[^\s#)])/, 1)[0] as string) : rest;
        const start = keyword === "class" ? body.search(/\n {1,4}def __init__\(/) : 0;
        // A decorator, a metaclass or `__new__` can change what it takes.
        const isPlain =
          keyword &&
          start >= 0 &&
          !/(^@.*|^\))\n$/m.test(before.slice(-200).replace(/^[\s\S]*\n(?=.*\n$)/, "")) &&
          !/metaclass|def __new__|@overload/.test(keyword === "class" ? body : "");
        return {
          file,
          line: countLineEnds(before + body.slice(0, start + 1)) + 1,
          parameters: isPlain ? parametersIn(body.slice(start, start + 10_000)) : undefined,
        };
      }),
    );
  }

  private python({ module, name }: Import): Lack | undefined {
    const root = this.pythonRoot(module);
    if (!root) return undefined;
    const [top = "", ...parts] = module.split(".");
    let [file, owner, path] = [root, top, posix.dirname(root.path)];
    for (const part of name ? [...parts, name] : parts) {
      path = `${path}/${part}`;
      const inside = root.tree.paths.filter((other) => other.startsWith(`${path}/`) || other.startsWith(`${path}.`));
      if (inside.length === 0) {
        const isThere =
          OPEN_MODULE.test(file.text) || new RegExp(String.raw`\b${part}\b`).test(file.text) || /^_|_pb2/.test(part);
        return isThere ? undefined : { owner, name: part, file };
      }
      const next = inside.find((other) => other === `${path}.py` || other === `${path}/__init__.py`);
      const text = next && root.tree.read(next);
      if (!next || text === undefined) return undefined;
      [file, owner] = [{ tree: root.tree, path: next, text }, `${owner}.${part}`];
    }
    return undefined;
  }

  private javascript({ module, name }: Import): Lack | undefined {
    const [, owner = "", subpath] = /^((?:@[^/]+\/)?[^/]+)(\/.*)?/.exec(module) ?? [];
    const file = this.named("package.json").find(
      ({ text }) => text.includes(`"${owner}"`) && stringAt(parseData("json", text).value, "name") === owner,
    );
    if (!file) return undefined;
    const manifest = parseData("json", file.text).value;
    const exported = dig(manifest, "exports");
    const subpaths =
      isTable(exported) && !dig(manifest, "publishConfig") && !dig(manifest, "private") ? Object.keys(exported) : [];
    if (subpath && subpaths.includes(".") && !subpaths.some((key) => key === `.${subpath}` || /\*|.\/$/.test(key)))
      return { owner, name: module, file };
    const passesOn = this.filesBeside(file).some(({ text }) =>
      /^export (type )?\* from ["'][^.]|\.\.\.require\(["'][^.]|exports = require\(["'][^.]/m.test(text),
    );
    return name && !passesOn ? this.lackOf(name, owner, file) : undefined;
  }

  private go({ module }: Import): Lack | undefined {
    const owners = this.named("go.mod").map((file) => ({ file, owner: /^module (\S+)/m.exec(file.text)?.[1] ?? "" }));
    const [found] = owners
      .filter(({ owner }) => `${module}/`.startsWith(`${owner}/`))
      .sort((a, b) => b.owner.length - a.owner.length);
    const inner = found && module.slice(found.owner.length + 1);
    if (!found || !inner || /^v\d+\b/.test(inner)) return undefined;
    const folder = `${posix.join(posix.dirname(found.file.path), inner)}/`;
    return found.file.tree.paths.some((path) => path.startsWith(folder)) ? undefined : { ...found, name: module };
  }

  private rust({ module, name = "" }: Import): Lack | undefined {
    const [owner = "", ...parts] = module.split("::");
    const file = this.named("Cargo.toml").find(
      ({ text }) => /^name *= *"(.*)"/m.exec(text)?.[1]?.replaceAll("-", "_") === owner,
    );
    if (
      !file ||
      this.filesBeside(file).some(({ text }) =>
        /^\s*pub (use (?!crate|self|super)\w+(::\*|;| as)|extern crate)/m.test(text),
      )
    )
      return undefined;
    return [...parts, name].map((part) => this.lackOf(part, owner, file)).find(Boolean);
  }

  private qualified({ module, name = "" }: Import): Lack | undefined {
    const declaration = `${module.includes("\\") ? "namespace" : "package"} ${module}`;
    const file = this.code.files.find(
      ({ text }) => text.includes(`${declaration};`) || text.includes(`${declaration}\n`),
    );
    return file && this.lackOf(name, module, file);
  }

  private lackOf(name: string, owner: string, file: SourceFile): Lack | undefined {
    return this.filesBeside(file).length > 0 && !this.code.hasAnywhere(name) ? { owner, name, file } : undefined;
  }

  private pythonRoot(module: string): SourceFile | undefined {
    const name = module.split(".")[0] as string;
    return cached(this.pythonRoots, name, () => {
      const roots = this.code.files.filter(({ tree, path }) => {
        const above = posix.join(path, "../../__init__.py");
        return `/${path}`.endsWith(`/${name}/__init__.py`) && !tree.paths.includes(above);
      });
      // `app` or `tests` in a sample is the reader's own, unless the project publishes it.
      const isPublished = ["pyproject.toml", "setup.py", "setup.cfg"]
        .flatMap((manifest) => this.named(manifest))
        .some(({ text }) =>
          new RegExp(String.raw`\bname *= *["']?[\w-]*${name.replaceAll("_", "[-_]")}`, "i").test(text),
        );
      return roots.length === 1 && isPublished ? roots[0] : undefined;
    });
  }

  private named(name: string): SourceFile[] {
    return cached(this.manifests, name, () =>
      this.trees.flatMap((tree) =>
        tree.paths
          .filter((path) => posix.basename(path) === name && isShipped(path.slice(0, -name.length)))
          .map((path) => ({ tree, path, text: tree.read(path) ?? "" })),
      ),
    );
  }

  private filesBeside({ tree, path }: SourceFile): SourceFile[] {
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    return this.code.files.filter(
      (file) => file.tree === tree && file.path.startsWith(folder) && !/\.(json|toml)$/.test(file.path),
    );
  }
}

function parametersIn(definition: string): string[] | undefined {
  const items = itemsOf(tokenize("definition.py", definition).find((token) => is(token, "("))?.inner ?? []);
  if (items.some(([first, second]) => is(first, "*") && is(second, "*"))) return undefined;
  return items.flatMap(([first]) => (first?.kind === "word" ? first.text : []));
}
