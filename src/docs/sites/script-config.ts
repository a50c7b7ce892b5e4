import { createRequire } from "node:module";
import type * as t from "@babel/types";
import { cached, sum } from "../../common/collections.js";
import { dig, isTable, type Table } from "../data.js";
import { folderOf, join, type Tree } from "../tree.js";

/** A value that only running the config would give. */
export const UNKNOWN = Symbol("unknown");

const EXTENSIONS = ["", ".js", ".ts", ".mjs", ".mts", ".cjs", ".json", "/index.js", "/index.ts"];
const MAX_STEPS = 500_000;
const MAX_DEPTH = 200;
const MAX_SIZE = 200_000;

/** A call of something that a package exports, such as a plugin. */
export class Call {
  constructor(
    readonly source: string,
    readonly args: unknown[],
  ) {}
}

interface Scope {
  file: string;
  names: Map<string, () => unknown>;
  parent?: Scope;
}

/** Marks what is imported from a package. */
class Imported {
  constructor(readonly source: string) {}
}

class Closure {
  constructor(
    readonly node: t.Function,
    readonly scope: Scope,
  ) {}
}

/** Whether a value is plain data all through. */
export function isKnown(value: unknown): boolean {
  if (value === UNKNOWN || value instanceof Call || value instanceof Imported || value instanceof Closure) return false;
  return typeof value !== "object" || value === null || Object.values(value).every(isKnown);
}

/**
 * Reads JavaScript and TypeScript configs as data: literals, constants, local imports and functions that only return
 * such values. Nothing is run.
 */
export class ScriptReader {
  private readonly modules = new Map<string, Map<string, () => unknown>>();
  private readonly places = new Map<string, { file: string; line: number }[]>();
  private readonly sizes = new Map<unknown, number>();
  private steps = 0;
  private depth = 0;

  constructor(private readonly tree: Tree) {}

  /** What a file exports by default, or else under `name`. */
  read(file: string, name = "default"): unknown {
    const exports = this.exportsOf(file);
    const value = (exports.get("default") ?? exports.get(name) ?? (() => UNKNOWN))();
    return value instanceof Closure ? this.call(value, []) : value;
  }

  /** Where a string, or a key and its colon, is written: in `file` if it is there. */
  placeOf(text: string, file: string): { file: string; line: number } {
    const places = this.places.get(text) ?? [];
    return places.find((place) => place.file === file) ?? places[0] ?? { file, line: 1 };
  }

  private notePlace(text: string, node: t.Node, { file }: Scope): void {
    cached(this.places, text, () => []).push({ file, line: node.loc?.start.line ?? 1 });
  }

  private exportsOf(file: string): Map<string, () => unknown> {
    return cached(this.modules, file, () => {
      const exports = new Map<string, () => unknown>();
      if (file.endsWith(".json")) return exports.set("default", () => this.tree.data(file) ?? UNKNOWN);
      const scope: Scope = { file, names: new Map() };
      for (const statement of parseScript(file, this.tree.text(file))) {
        const declared = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
        if (declared) this.declare(declared, scope);
        if (statement.type === "ExportDefaultDeclaration")
          exports.set("default", () => this.value(statement.declaration, scope));
        const assigned = statement.type === "ExpressionStatement" ? statement.expression : undefined;
        if (assigned?.type === "AssignmentExpression" && dottedName(assigned.left) === "module.exports")
          exports.set("default", () => this.value(assigned.right, scope));
      }
      return new Map([...scope.names, ...exports]);
    });
  }

  private declare(node: t.Node, scope: Scope): void {
    if (node.type === "FunctionDeclaration" && node.id) scope.names.set(node.id.name, () => new Closure(node, scope));
    for (const { id, init } of node.type === "VariableDeclaration" ? node.declarations : [])
      if (id.type === "Identifier")
        scope.names.set(
          id.name,
          once(() => this.value(init, scope)),
        );
    if (node.type !== "ImportDeclaration") return;
    for (const specifier of node.specifiers) {
      const name = specifier.type === "ImportSpecifier" ? dottedName(specifier.imported) : "default";
      scope.names.set(
        specifier.local.name,
        once(() => this.load(node.source.value, name, scope)),
      );
    }
  }

  private load(source: string, name: string, scope: Scope): unknown {
    if (!source.startsWith(".")) return new Imported(source);
    const base = join(folderOf(scope.file), source);
    const file = [base, base.replace(/\.m?js$/, "")]
      .flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))
      .find((candidate) => this.tree.has(candidate));
    const exports = file === undefined ? undefined : this.exportsOf(file);
    return exports?.get(name)?.() ?? dig(exports?.get("default")?.(), name) ?? UNKNOWN;
  }

  private value(node: t.Node | null | undefined, scope: Scope): unknown {
    if (!node || ++this.steps > MAX_STEPS || this.depth > MAX_DEPTH) return UNKNOWN;
    this.depth++;
    const value = this.evaluate(node, scope);
    this.depth--;
    return this.sizeOf(value) > MAX_SIZE ? UNKNOWN : value;
  }

  /** Written out in full. Constants that each use the last one twice are short, but no reader could walk them. */
  private sizeOf(value: unknown): number {
    if (typeof value !== "object" || value === null || value instanceof Closure) return 1;
    return cached(this.sizes, value, () => 1 + sum(Object.values(value), (inner) => this.sizeOf(inner)));
  }

  /** A copy costs a step for each thing in it. */
  private spread({ argument }: t.SpreadElement, scope: Scope): unknown {
    const value = this.value(argument, scope);
    this.steps += this.sizeOf(value);
    return value;
  }

  private evaluate(node: t.Node, scope: Scope): unknown {
    switch (node.type) {
      case "StringLiteral":
        this.notePlace(node.value, node, scope);
        return node.value;
      case "NumericLiteral":
      case "BooleanLiteral":
        return node.value;
      case "NullLiteral":
        return null;
      case "TemplateLiteral":
        return concat(
          node.quasis.flatMap((quasi, at) => [
            quasi.value.cooked,
            quasi.tail ? "" : this.value(node.expressions[at], scope),
          ]),
        );
      case "BinaryExpression":
        return node.operator === "+" ? concat([this.value(node.left, scope), this.value(node.right, scope)]) : UNKNOWN;
      case "TSAsExpression":
      case "TSSatisfiesExpression":
      case "TSNonNullExpression":
        return this.value(node.expression, scope);
      case "AwaitExpression":
        return this.value(node.argument, scope);
      case "Identifier":
        for (let at: Scope | undefined = scope; at; at = at.parent)
          if (at.names.has(node.name)) return at.names.get(node.name)?.();
        return node.name === "undefined" ? undefined : UNKNOWN;
      case "MemberExpression":
        return node.computed ? UNKNOWN : (dig(this.value(node.object, scope), dottedName(node.property)) ?? UNKNOWN);
      case "ArrayExpression":
        return node.elements.flatMap((item) =>
          item?.type === "SpreadElement" ? this.spread(item, scope) : [this.value(item, scope)],
        );
      case "ObjectExpression":
        return this.object(node, scope);
      case "ArrowFunctionExpression":
      case "FunctionExpression":
      case "FunctionDeclaration":
        return new Closure(node, scope);
      case "CallExpression":
        return this.callExpression(node, scope);
      default:
        return UNKNOWN;
    }
  }

  private object(node: t.ObjectExpression, scope: Scope): Table {
    const table: Table = Object.create(null);
    for (const property of node.properties) {
      if (property.type === "SpreadElement") {
        const spread = this.spread(property, scope);
        Object.assign(table, isTable(spread) ? spread : { "...": UNKNOWN });
        continue;
      }
      const key = property.computed ? this.value(property.key, scope) : dottedName(property.key);
      if (typeof key === "string" && !property.computed) this.notePlace(`${key}:`, property, scope);
      const value = property.type === "ObjectProperty" ? this.value(property.value, scope) : UNKNOWN;
      table[typeof key === "string" ? key : "..."] = typeof key === "string" ? value : UNKNOWN;
    }
    return table;
  }

  private callExpression(node: t.CallExpression, scope: Scope): unknown {
    const name = dottedName(node.callee);
    if (
      node.callee.type === "MemberExpression" &&
      name.endsWith(".filter") &&
      dottedName(node.arguments[0]) === "Boolean"
    )
      return this.value(node.callee.object, scope);
    const args = node.arguments.map((argument) => this.value(argument, scope));
    const [first] = args;
    if (name === "require" && typeof first === "string") return this.load(first, "default", scope);
    // Helpers such as `defineConfig` and `withMermaid` return the config that they are given.
    if (name === "require.resolve" || /^(define|with)[A-Z]/.test(name)) return first;
    const callee = this.value(node.callee, scope);
    if (callee instanceof Closure) return this.call(callee, args);
    return callee instanceof Imported ? new Call(callee.source, args) : UNKNOWN;
  }

  private call({ node, scope: parent }: Closure, args: unknown[]): unknown {
    const scope: Scope = { file: parent.file, names: new Map(), parent };
    node.params.forEach((param, at) => {
      if (param.type === "Identifier") scope.names.set(param.name, () => args[at]);
    });
    if (node.body.type !== "BlockStatement") return this.value(node.body, scope);
    for (const statement of node.body.body) {
      if (statement.type === "ReturnStatement") return this.value(statement.argument, scope);
      if (!statement.type.endsWith("Declaration")) return UNKNOWN;
      this.declare(statement, scope);
    }
    return UNKNOWN;
  }
}

function parseScript(file: string, text: string): t.Statement[] {
  // Loaded here, as only some generators need it.
  const { parse } = createRequire(import.meta.url)("@babel/parser") as typeof import("@babel/parser");
  try {
    return parse(text, {
      sourceType: "module",
      plugins: /\.[cm]?ts$/.test(file) ? ["typescript"] : ["typescript", "jsx"],
      errorRecovery: true,
    }).program.body;
  } catch {
    return [];
  }
}

function dottedName(node: t.Node | undefined): string {
  if (node?.type === "MemberExpression") return `${dottedName(node.object)}.${dottedName(node.property)}`;
  if (node?.type === "StringLiteral" || node?.type === "NumericLiteral") return String(node.value);
  return node?.type === "Identifier" ? node.name : "";
}

function concat(parts: unknown[]): unknown {
  return parts.every((part) => typeof part === "string" && part.length < 10_000) ? parts.join("") : UNKNOWN;
}

/** A value that is asked for while it is being worked out is part of a cycle. */
function once(make: () => unknown): () => unknown {
  let result: { value: unknown } | undefined;
  return () => {
    if (!result) {
      result = { value: UNKNOWN };
      result.value = make();
    }
    return result.value;
  };
}
