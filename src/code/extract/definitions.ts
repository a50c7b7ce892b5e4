import type { Definition } from "../unit.js";
import type { Declaration } from "./declarations.js";
import {
  isWithdrawnByAnnotation,
  isWithdrawnByComment,
  listedValues,
  parameterDoc,
  summaryOf,
} from "./doc-comments.js";
import type { Syntax } from "./syntax.js";

const CONSTRUCTORS = new Set(["constructor", "__init__", "initialize", "__construct"]);
const REGISTERED = /@[\w.]*register\w*\(\s*["']([\w./-]+)["']/i;
/** Two or more strings joined by bars, or Python's `Literal[…]`. */
const CHOICES = /\bLiteral\[[^\]]{1,2000}\]|["'][\w./-]{1,60}["'](?:\s*\|\s*["'][\w./-]{1,60}["'])+/g;
const MAX_USES = 12;

/** The names that a file's declarations define, and which of them are public as far as the file can tell. */
export function definitionsOf(syntax: Syntax, declarations: Declaration[]): Definition[] {
  const { language, source } = syntax;
  const visible = visibleIn(syntax, declarations);
  const withdrawn = inherited(
    declarations,
    (declaration) => (visible.has(declaration) || declaration.role === "field") && isWithdrawn(declaration),
  );

  return declarations.flatMap((declaration): Definition[] => {
    const { name, role, prefix, parent } = declaration;
    if (role === "scope" || role === "namespace" || (role === "function" && isConstructor(declaration))) return [];
    const key = language.keyOf?.(declaration);
    const definition: Definition = {
      name: key === undefined || key === "-" ? name : key,
      role: key?.startsWith("--") ? "flag" : roleOf(declaration),
      owner: ownerOf(declaration),
      line: source.rowAt(declaration.at) + 1,
      isPublic: (visible.has(declaration) || key !== undefined) && key !== "-" && !withdrawn.has(declaration),
    };
    if (withdrawn.has(declaration)) definition.isWithdrawn = true;
    if (key !== undefined) definition.isKey = true;
    const own =
      role === "parameter" && parent?.role === "function" && !isNamedArgument(declaration) ? [] : [definition];
    if (!definition.isPublic) return own;

    if ((role === "field" || role === "constant") && (parent?.role === "type" || declaration.receiver))
      definition.form = "field";
    if (role === "parameter" && language.isPositional) definition.form = "positional";
    const doc = docOf(declaration);
    const about = summaryOf(doc);
    if (about) definition.about = about;
    const uses = typesIn(headOf(declaration));
    if (uses.length > 0) definition.uses = uses;

    // Users know a plugin by the name that it is registered under.
    const registered = REGISTERED.exec(prefix)?.[1];
    if (registered) {
      const plugin: Definition = { ...definition, name: registered, role: "value", owner: "", isKey: true };
      return [plugin, { ...definition, isPublic: false }];
    }
    const values = [...choicesOf(declaration), ...(definition.role === "option" ? listedValues(doc) : [])];
    const { line } = definition;
    return [
      ...own,
      ...values.map((value): Definition => ({ name: value, role: "value", owner: name, line, isPublic: true })),
    ];
  });
}

function choicesOf({ role, suffix }: Declaration): string[] {
  const choices = role === "function" || suffix.includes("{") ? null : suffix.match(CHOICES);
  return choices?.join().match(/(?<=["'])[\w./-]+(?=["'])/g) ?? [];
}

/** The declarations that pass `test`, and all that is inside them. */
function inherited(declarations: Declaration[], test: (declaration: Declaration) => boolean): Set<Declaration> {
  const passed = new Set<Declaration>();
  for (const declaration of declarations)
    if ((declaration.parent && passed.has(declaration.parent)) || test(declaration)) passed.add(declaration);
  return passed;
}

function visibleIn({ language, source }: Syntax, declarations: Declaration[]): Set<Declaration> {
  const exported = language.exports?.(source.text);
  const own = new Set(declarations.filter((declaration) => language.isPublic(declaration, exported)));
  const holders = declarations.filter(
    ({ role, parent, receiver }) => !receiver && role !== "scope" && parent?.role !== "type",
  );
  const hiddenNow = (): Set<Declaration> => {
    const hiddenTypes = new Set(holders.filter((holder) => !own.has(holder)).map(({ name }) => name));
    for (const holder of holders) if (own.has(holder) && !holder.parent) hiddenTypes.delete(holder.name);
    return inherited(
      declarations,
      (declaration) =>
        !own.has(declaration) ||
        hiddenTypes.has(declaration.role === "scope" ? declaration.name : declaration.receiver),
    );
  };
  let hidden = hiddenNow();
  // Two rounds reach the options of an exported function and the types of those options.
  for (let round = 0; language.leaksTypes && round < 2; round++) {
    const used = new Set(declarations.flatMap((each) => (hidden.has(each) ? [] : typesIn(each.suffix))));
    const leaked = holders.filter((holder) => holder.role === "type" && !own.has(holder) && used.has(holder.name));
    if (leaked.length === 0) break;
    for (const holder of leaked) own.add(holder);
    hidden = hiddenNow();
  }
  return new Set(declarations.filter((declaration) => !hidden.has(declaration)));
}

function isWithdrawn(declaration: Declaration): boolean {
  const { role, prefix, suffix } = declaration;
  const trailer = role === "field" || role === "parameter" || role === "member" ? suffix : "";
  return (
    isWithdrawnByAnnotation(prefix, trailer) ||
    isWithdrawnByComment(docOf(declaration), role === "function" || role === "type")
  );
}

/** A parameter or field without a comment of its own may have an entry in its parent's. */
function docOf({ name, role, doc, parent }: Declaration): string {
  if (doc !== "" || !parent || (role !== "parameter" && role !== "field")) return doc;
  const classDoc = parent.role === "function" && isConstructor(parent) ? parent.parent?.doc : undefined;
  return parameterDoc(parent.doc, name) || parameterDoc(classDoc ?? "", name);
}

function roleOf({ role }: Declaration): Definition["role"] {
  if (role === "function" || role === "type") return role;
  return role === "field" || role === "parameter" ? "option" : "value";
}

function isConstructor({ name, parent, receiver }: Declaration): boolean {
  return CONSTRUCTORS.has(name) || name === (receiver || (parent?.role === "type" ? parent.name : ""));
}

/** Callers must learn of an optional or keyword parameter by name; the others, and the first, they pass by position. */
function isNamedArgument({ name, type, suffix, parent }: Declaration): boolean {
  const first = /^[^(]{0,200}\(\s*(?:(?:self|cls),\s*)?(\w+)/.exec(parent?.suffix ?? "")?.[1];
  if (first === name && parent && !isConstructor(parent) && !type.startsWith("keyword")) return false;
  return /default|optional|keyword/.test(type) || /(^|[^=])=[^>]/.test(suffix.replace(/\{[^}]*\}/g, ""));
}

function ownerOf({ receiver, parent }: Declaration): string {
  if (receiver || !parent || parent.role === "namespace") return receiver;
  // The keys of an options parameter belong to the function, and a constructor's parameters to its class.
  const isPassedOver = parent.role === "parameter" || (parent.role === "function" && isConstructor(parent));
  return isPassedOver ? ownerOf(parent) : parent.name === "exports" ? "" : parent.name;
}

/** In C-like languages the type comes before the name, on its line. */
function headOf({ role, prefix, suffix }: Declaration): string {
  return `${prefix.slice(prefix.lastIndexOf("\n") + 1)} ${role === "type" ? suffix.split("{", 1)[0] : suffix}`;
}

function typesIn(head: string): string[] {
  const code = head.replace(/`[^`]*`|\/\/.*|\/\*[^/]*\//g, "");
  return [...new Set(code.match(/\b[A-Z]\w+/g))].slice(0, MAX_USES);
}
