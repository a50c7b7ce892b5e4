import type { Node } from "web-tree-sitter";
import type { Role } from "../languages/language.js";
import type { UnitKind } from "../unit.js";
import { breaksIn, type Cut, joinSymbol, MAX_DEPTH, MAX_WEIGHT, MIN_WEIGHT } from "./cuts.js";
import { type Declaration, declare, isDocstring } from "./declarations.js";
import { proseBreaks } from "./prose.js";
import type { Item, Syntax } from "./syntax.js";

const KINDS: Record<Role, UnitKind> = {
  function: "signature",
  parameter: "field",
  type: "type",
  scope: "type",
  namespace: "type",
  field: "field",
  member: "enum",
  constant: "constant",
};
/** Grammars name alike the nodes whose children are peers. Other nodes are parts of one expression or statement. */
const LIST =
  /block$|body|list$|^(compound_statement|object|object_type|array|dictionary|set|tuple|arguments|then|else|literal_value|jsx_element|preproc_if\w*)$|parameters$|switch_statement$|_case$|^array_/;
const CLAUSE = /^(else|elif|elsif|except|catch|finally|rescue|ensure|when)(_clause)?$/;
const BRANCH = /^(if|unless|for|foreach|while|switch|match|case|try|with|select)\b/;
const TEST_CALL = /^(?:describe|context|suite|test|it|t\.Run|t\.test)(?:\.\w+)?[( ]\s*(["'`])(.{1,200}?)\1/;
const REQUIRE =
  /^(?:(?:const|let|var) [^=]+= ?)?require(?:_relative)?[( ]["'][^"']+["']\)?[\w.]*;?$|^["']use strict["'];?$/;
const LICENCE = /\b(copyright|spdx-|licensed under|all rights reserved)/i;

interface Scope {
  symbol: string;
  /** Of the plain statements in it. */
  kind: UnitKind;
  depth: number;
}

/** Cuts code into units: each declaration whole if it is light enough, else by its members or statements. */
export function cutCode(syntax: Syntax, root: Node): Cut[] {
  const cutter = new Cutter(syntax);
  cutter.cutList(root, { symbol: "", kind: "chunk", depth: 0 }, true);
  return cutter.cuts;
}

class Cutter {
  readonly cuts: Cut[] = [{ at: 0, kind: "chunk", symbol: "" }];

  constructor(private readonly syntax: Syntax) {}

  /** Unless `cutsFirst`, the first item stays with the line that opens the list, which would say little alone. */
  cutList(list: Node, scope: Scope, cutsFirst: boolean): void {
    const { source } = this.syntax;
    const items = this.syntax.children(list);
    const end = items.at(-1)?.end ?? 0;
    let run: Item[] = [];
    let mustCut = cutsFirst;
    const endRun = (): void => {
      for (const item of breaksIn(source, run)) this.cut(item.start, this.kindOf(item, scope), scope.symbol);
      run = [];
    };
    for (const item of items) {
      // It belongs to the signature or attribute above it.
      if (isDocstring(this.syntax, item.start) && (scope.depth > 0 || !mustCut)) continue;
      const isOmitted = scope.symbol === "" && this.isOmitted(item);
      const declaration = isOmitted ? undefined : this.declarationOf(item, scope);
      const inner = this.scopeIn(item, declaration, scope);
      const weight = source.weight(item.start, item.end);
      const isAlone = isOmitted || weight > MAX_WEIGHT || inner.symbol !== scope.symbol || this.isBranch(item, weight);
      const isBoundary = isAlone || item.start < item.codeStart;
      const isLeftover = isBody(scope) && source.weight(item.start, end) < MIN_WEIGHT;
      if (isBoundary) endRun();
      if (!isLeftover && (mustCut || (isBoundary && (item !== items[0] || declaration)))) {
        const kind = declaration && inner.kind !== "test" ? KINDS[declaration.role] : this.kindOf(item, inner);
        this.cut(item.start, isOmitted ? "omit" : kind, inner.symbol);
      }
      mustCut = isAlone;
      if (!isAlone) run.push(item);
      else if (!isOmitted && weight > MAX_WEIGHT) this.split(item, declaration, inner);
    }
    endRun();
  }

  private split(item: Item, declaration: Declaration | undefined, scope: Scope): void {
    const { source } = this.syntax;
    const { body } = declaration ?? {};
    const headEnd = body?.startIndex ?? item.end;
    if (source.weight(item.start, item.codeStart) > MIN_WEIGHT && source.weight(item.start, headEnd) > MAX_WEIGHT) {
      const kind = declaration && scope.kind !== "test" ? KINDS[declaration.role] : scope.kind;
      this.cut(item.start, "doc", scope.symbol);
      if (item.codeStart < item.end) this.cut(item.codeStart, kind, scope.symbol);
      if (source.weight(item.codeStart, item.end) <= MAX_WEIGHT) return;
    }
    if (!declaration || !body) {
      this.descend(item.node, scope);
      return;
    }
    if (source.weight(item.codeStart, headEnd) > 2 * MAX_WEIGHT)
      this.descend(declaration.node, { ...scope, kind: "signature" }, body);
    const docstring = isDocstring(this.syntax, body.startIndex) ? this.syntax.children(body)[0] : undefined;
    if (docstring && source.weight(item.start, docstring.end) > MAX_WEIGHT) {
      // The summary stays with the signature.
      for (const at of proseBreaks(source, { start: item.start, end: docstring.end }, docstring.start))
        this.cut(at, "doc", scope.symbol);
    }
    if (!LIST.test(body.type)) this.descend(body, scope);
    else if (scope.depth < MAX_DEPTH) this.cutList(this.innermost(body), deeper(scope), true);
  }

  /** Finds the lists and clauses in a heavy expression or statement. */
  private descend(node: Node, scope: Scope, except?: Node): void {
    if (scope.depth >= MAX_DEPTH) return;
    for (const item of this.syntax.children(node)) {
      if (item.node.id === except?.id) continue;
      const weight = this.syntax.source.weight(item.start, item.end);
      if (CLAUSE.test(item.type) && weight >= MIN_WEIGHT) this.cut(item.start, scope.kind, scope.symbol);
      if (weight <= MAX_WEIGHT) continue;
      if (LIST.test(item.type)) this.cutList(this.innermost(item.node), deeper(scope), false);
      else this.descend(item.node, deeper(scope));
    }
  }

  /** Some grammars put a list of statements inside the block. */
  private innermost(list: Node): Node {
    const last = this.syntax.children(list).at(-1);
    return last?.type === "statement_list" && this.syntax.children(list).length === 1 ? last.node : list;
  }

  private cut(at: number, kind: Cut["kind"], symbol: string): void {
    if (this.syntax.source.opensLine(at)) this.cuts.push({ at, kind, symbol });
  }

  /** What an item declares, seen through its wrappers. Local variables declare nothing. */
  private declarationOf(item: Item, scope: Scope): Declaration | undefined {
    const { syntax } = this;
    const isLocal = isBody(scope);
    if (isLocal && syntax.source.weight(item.start, item.end) < 2 * MIN_WEIGHT) return undefined;
    let inner: Item | undefined = item;
    for (let depth = 0; inner && depth < 4 && syntax.language.wrappers.includes(inner.type); depth++) {
      const parts: Item[] = syntax.children(inner.node);
      const declaring = parts.filter((part) => syntax.roleOf(part) || syntax.language.wrappers.includes(part.type));
      inner = declaring.length === 1 ? declaring[0] : undefined;
    }
    const declaration = inner && declare(syntax, inner, inner === item ? undefined : item);
    return isLocal && declaration?.role !== "function" && declaration?.role !== "type" ? undefined : declaration;
  }

  private scopeIn(item: Item, declaration: Declaration | undefined, scope: Scope): Scope {
    const { source, language } = this.syntax;
    if (!declaration) {
      const title = TEST_CALL.exec(source.text.slice(item.codeStart, item.codeStart + 240))?.[2];
      return title === undefined ? scope : { symbol: title, kind: "test", depth: scope.depth };
    }
    const { name, role, receiver, prefix } = declaration;
    const isTest = scope.kind === "test" || language.test?.test(prefix + name);
    const kind = isTest ? "test" : role === "function" ? "branch" : role === "namespace" ? "chunk" : "field";
    const isSmall =
      KINDS[role] !== "signature" && KINDS[role] !== "type" && source.weight(item.start, item.end) <= MAX_WEIGHT;
    const symbol = isSmall || role === "namespace" ? scope.symbol : joinSymbol(scope.symbol || receiver, name);
    return { symbol, kind, depth: scope.depth };
  }

  private kindOf(item: Item, scope: Scope): UnitKind {
    if (item.codeStart >= item.end || isDocstring(this.syntax, item.start)) return "doc";
    const role = isBody(scope) ? undefined : this.syntax.roleOf(item);
    return role ? KINDS[role] : scope.kind;
  }

  private isBranch({ codeStart }: Item, weight: number): boolean {
    return weight >= MIN_WEIGHT && BRANCH.test(this.syntax.source.text.slice(codeStart, codeStart + 8));
  }

  private isOmitted({ type, start, codeStart, end }: Item): boolean {
    const { source, language } = this.syntax;
    const comment = source.text.slice(start, codeStart);
    const isLicence = start < 200 && LICENCE.test(comment);
    if (codeStart >= end || type === "preproc_endregion") return isLicence;
    // A re-export is API, and a comment on a package clause is its documentation.
    const code = source.text.slice(codeStart, end);
    const isImport =
      (language.imports.includes(type) && !code.startsWith("pub ")) || (code.length < 2000 && REQUIRE.test(code));
    return isImport && (isLicence || source.weight(start, codeStart) < MIN_WEIGHT);
  }
}

function deeper({ symbol, kind, depth }: Scope): Scope {
  return { symbol, kind, depth: depth + 1 };
}

function isBody({ kind }: Scope): boolean {
  return kind === "branch" || kind === "test";
}
