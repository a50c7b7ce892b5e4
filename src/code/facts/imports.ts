import path from "node:path";
import type { Node } from "web-tree-sitter";

/** A module that is loaded when the importing one is. Types, and imports inside functions, load nothing then. */
export interface Import {
  /** As written. For `from a import b` both `a.b` and `a`, since `b` may be a module. */
  specifiers: string[];
  line: number;
}

const SCRIPT_ENDINGS = ["", ".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];
const REQUIRE = /^(?:const|let|var) [^=;]{1,500}= ?require\(["'](\.[^"']*)["']\)/;

/** The relative imports of JavaScript or TypeScript. `export … from` is left out: it only passes names on. */
export function scriptImports(root: Node, text: string): Import[] {
  return root.namedChildren.flatMap((node) => {
    const line = node.startPosition.row + 1;
    const required = REQUIRE.exec(text.slice(node.startIndex, node.startIndex + 700))?.[1];
    if (required) return { specifiers: [required], line };
    const specifier = node.type === "import_statement" ? node.childForFieldName("source")?.text.slice(1, -1) : "";
    if (!specifier?.startsWith(".")) return [];
    const clause = /^import\s+([^"']*?)\s*from\s*["']/.exec(node.text)?.[1];
    if (clause !== undefined && /^type[\s{]/.test(clause)) return [];
    const names = clause?.replace(/\btype\s+[\w$]+(\s+as\s+[\w$]+)?|[\w$*]+\s+as\s/g, "").match(/[\w$]+/g) ?? [];
    const isLoaded = clause === undefined || names.some((name) => isUsedAsValue(root, text, name, node.endIndex));
    return isLoaded ? { specifiers: [specifier], line } : [];
  });
}

/** TypeScript drops an import whose names are only used as types. */
function isUsedAsValue(root: Node, text: string, name: string, from: number): boolean {
  for (let at = text.indexOf(name, from); at >= 0; at = text.indexOf(name, at + name.length)) {
    const node = root.descendantForIndex(at, at + name.length);
    if (node?.text !== name || !/^(shorthand_property_)?identifier$/.test(node.type)) continue;
    if (!/^(type_query|nested_type_identifier|export_specifier)$/.test(node.parent?.type ?? "")) return true;
  }
  return false;
}

/** The imports at the top level of a Python module, where nothing guards them. */
export function pythonImports(root: Node): Import[] {
  return root.namedChildren.flatMap((node) => {
    if (!/^import(_from)?_statement$/.test(node.type)) return [];
    const line = node.startPosition.row + 1;
    const from = node.childForFieldName("module_name")?.text;
    const names = node.childrenForFieldName("name").map((name) => name.text.split(/\s/)[0] as string);
    if (from === undefined) return names.map((name) => ({ specifiers: [name], line }));
    const inside = (name: string): string => (from.endsWith(".") ? from + name : `${from}.${name}`);
    return (names.length > 0 ? names : ["*"]).map((name) => ({ specifiers: [inside(name), from], line }));
  });
}

/** The file that an import in `importer` loads, if it is one for which `has` holds. */
export function resolveImport(
  importer: string,
  { specifiers }: Import,
  has: (file: string) => boolean,
): string | undefined {
  const candidates = importer.endsWith(".py") ? pythonFiles : scriptFiles;
  return specifiers.flatMap((specifier) => candidates(importer, specifier, has)).find(has);
}

function scriptFiles(importer: string, specifier: string): string[] {
  const target = path.posix.join(path.posix.dirname(importer), specifier);
  const stems = [target, target.replace(/\.[cm]?jsx?$/, ""), path.posix.join(target, "index")];
  return stems.flatMap((stem) => SCRIPT_ENDINGS.map((ending) => stem + ending));
}

function pythonFiles(importer: string, specifier: string, has: (file: string) => boolean): string[] {
  const dots = specifier.search(/[^.]|$/);
  let folder = path.posix.join(path.posix.dirname(importer), "../".repeat(Math.max(0, dots - 1)), ".");
  while (dots === 0 && folder !== "." && has(`${folder}/__init__.py`)) folder = path.posix.dirname(folder);
  const stem = path.posix.join(folder, specifier.slice(dots).replaceAll(".", "/"));
  return [`${stem}.py`, path.posix.join(stem, "__init__.py")];
}
