import { cached, groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { countLineEnds } from "../../docs/lines.js";
import { type KeptDeclaration as Declaration, declarationsOf } from "../declared.js";
import type { Language } from "../languages/language.js";
import { aliasesIn } from "./literal-sets.js";
import type { CodeSet, Kind, Member } from "./set.js";
import { is, itemsOf, tokenize } from "./tokens.js";
import { parameterDoc, withdrawalIn } from "./withdrawal.js";

const CONSTRUCTORS = new Set(["constructor", "__init__", "initialize", "__construct"]);
const CARRIER = /(Options|Opts|Config|Configuration|Settings|Params|Parameters|Args|Props|Properties)(Base)?$/;
const ACCESSOR = /\b[gs]et\s+$|@(cached_)?property\b/;
const POSITIONAL = "is passed by position";
const SETTER = /^(?:[sS]et|[wW]ith)(?:_|(?=[A-Z]))/;
/** In an attribute or a struct tag: `default_value = "a"`, `default:"a"`, `[DefaultValue(1)]`. */
const ANNOTATED_DEFAULT =
  /\b(?:default_value(?:_t)? *= *|(?:env)?[dD]efault:|DefaultValue\(|defaultValue *= *)("[^"]*"|[\w.-]+)/;
/** pydantic and traitlets take the default first. */
const TYPED_FIELD = /^(?:Field|Int|Integer|Bool|Float|Unicode)\(\s*([^,()=]+)[,)]/;
/** `A("a")` and `A = "a"`: an enum's value as users write it. */
const SPELLING = /^\s*[(=]\s*["']([\w.-]+)["']/;
const INITIALIZER = /^[^=]*?(?:\{[^{}=]*\}\s*)?=(?!>)\s*([\s\S]*?)[\s;,]*(?:(?:\/\/|#) .*)?$/;

/** The sets that a grammar shows: the members of each type, the parameters of each function, and the file's top level. */
export async function declaredSets(language: Language, text: string): Promise<CodeSet[]> {
  const declarations = (await declarationsOf(language, text)) ?? [];
  const exported = language.exports?.(text);
  const memberOf = (declaration: Declaration): Member => {
    const key = language.keyOf?.(declaration);
    const isPublic = key === undefined ? language.isPublic(declaration, exported) : key !== "-";
    const member = describe(declaration, key === "-" ? undefined : key, declaration.rows.name + 1);
    const { parent } = declaration;
    const isOfPrivate = parent?.role === "function" && !isConstructor(parent) && !language.isPublic(parent, exported);
    return isPublic && !isOfPrivate ? member : { ...member, hidden: "is not public" };
  };
  const holders = new Map<string | Declaration, Declaration[]>();
  for (const declaration of declarations) {
    if (declaration.role === "scope" || declaration.role === "namespace" || isConstructor(declaration)) continue;
    const { parent, role } = declaration;
    // The methods of a type may stand in several blocks, while each overload has parameters of its own.
    const isOwn = parent && parent.role !== "scope" && parent.role !== "namespace" && role !== "function";
    const holder = isOwn && parent.role !== "type" ? parent : ownerOf(declaration);
    cached(holders, holder, () => []).push(declaration);
  }
  return [...holders.values()].flatMap((siblings) => {
    const { parent } = siblings[0] as Declaration;
    const owner = ownerOf(siblings[0] as Declaration);
    const members = siblings.map(memberOf);
    const further = [
      ...siblings.flatMap((declaration, at) => sharingType(declaration, members[at] as Member)),
      ...(siblings[0]?.role === "parameter" && !language.isPositional ? requiredParameters(parent, members) : []),
    ];
    // An object in a variable is a value like any other, unless it is a schema.
    const isPositional = language.isPositional && siblings.every(({ role }) => role === "parameter");
    const isDeclared = (parent?.role !== "constant" && !isPositional) || members.some(({ kind }) => kind === "key");
    // Callers never write the names of such parameters.
    if (isPositional) for (const member of members) member.kind = "field";
    const isOpen = parent?.role === "function" && /\*\*\w/.test(parent.suffix);
    const properties = owner ? propertiesOf(members, siblings) : [];
    return [
      {
        owner,
        isDeclared,
        isOpen,
        members: withoutOverloads([...members, ...further].sort((a, b) => a.line - b.line)),
      },
      ...(properties.length > 1 ? [{ owner, isDeclared, members: properties }] : []),
    ];
  });
}

function describe(declaration: Declaration, key: string | undefined, line: number): Member {
  const { name, role, prefix, suffix, parent } = declaration;
  const holdsValue = role !== "function" && role !== "type";
  const trailer = holdsValue && !/\{\s*\n/.test(suffix) ? suffix : "";
  const doc =
    declaration.doc ||
    declaration.docAfter ||
    (holdsValue ? parameterDoc(`${parent?.doc}\n${parent?.parent?.doc}`, name) : "");
  const isOverride =
    /@Override\b|\boverride\s/.test(prefix) || (parent?.role === "scope" && /\bfor\s/.test(parent.prefix));
  const initial = INITIALIZER.exec(trailer)?.[1];
  return {
    name: key ?? name,
    ...(key && { field: name }),
    kind: kindOf(declaration, key),
    line,
    aliases: [
      ...aliasesIn(prefix + trailer),
      ...(role === "member" ? (SPELLING.exec(suffix)?.slice(1) ?? []) : []),
      ...(key ? (trailer.match(/(?<=\b(?:cfg|env|json|yaml|toml):")[\w.-]+/g) ?? []) : []),
    ],
    value:
      ANNOTATED_DEFAULT.exec(prefix + trailer)?.[1] ??
      /\bdefault ?[=(] ?([^,()]+)/.exec(initial ?? "")?.[1] ??
      TYPED_FIELD.exec(initial ?? "")?.[1] ??
      initial,
    hidden:
      isOverride && role === "function" && !SETTER.test(name)
        ? "is inherited"
        : role === "parameter" && !initial && !/keyword|optional/.test(declaration.type)
          ? POSITIONAL
          : withdrawalIn(prefix + trailer, doc),
    traits: [
      ...(doc ? ["commented"] : []),
      ...(/\bstatic\s|@(static|class)method/.test(prefix) ? [] : ["not static"]),
      ...(/\b(internal|private) set\b|\{ get; \}|^\s*=>/.test(trailer) ? [] : ["writable"]),
      ...(holdsValue ? ["stored"] : []),
      ...(/^\??:/.test(suffix) ? ["typed"] : []),
    ],
    types: holdsValue ? typesIn(`${prefix.slice(prefix.lastIndexOf("\n") + 1)} ${trailer}`) : [],
  };
}

/** Some grammars declare only the optional parameters, but a page lists the others with them. */
function requiredParameters(routine: Declaration | undefined, declared: Member[]): Member[] {
  const list = tokenize("", routine?.suffix ?? "").find((token) => is(token, "("));
  const names = itemsOf(list?.inner ?? []).flatMap(([name, next]) =>
    name?.kind === "word" && (!next || is(next, ":")) ? name.text : [],
  );
  return names
    .filter((name) => !/^(self|cls|\$.*)$/.test(name) && !declared.some((member) => member.name === name))
    .map((name) => ({ name, kind: "option", line: declared[0]?.line ?? 1, hidden: POSITIONAL }));
}

/** The fields after the first in `a, b, c int`. */
function sharingType({ role, suffix }: Declaration, first: Member): Member[] {
  const names = role === "field" && first.kind !== "key" ? (/^(?:,\s*\w+)+/.exec(suffix)?.[0] ?? "") : "";
  return [...names.matchAll(/\w+/g)].map(({ 0: name, index }) => ({
    ...first,
    name,
    line: first.line + countLineEnds(names.slice(0, index)),
  }));
}

/** What setters set: each under the key that it has, or else the name of its field, and with that field's initial value. */
function propertiesOf(members: Member[], declarations: Declaration[]): Member[] {
  // What takes two arguments is no setter.
  const declared = declarations.map(({ name, role, suffix }, at) => ({
    name,
    role: /^\s*\([^()<]*,/.test(suffix) ? undefined : role,
    member: members[at] as Member,
  }));
  if (!declared.some(({ name, role }) => role === "function" && SETTER.test(name))) return [];
  const byName = groupBy(declared, ({ name }) => squash(name.replace(SETTER, "").replace(/^(get|is)(?=[A-Z])/, "")));
  return [...byName.values()].flatMap((twins): Member[] => {
    const setter = twins.find(({ name, role }) => role === "function" && SETTER.test(name));
    const keyed = twins.find(({ member }) => member.kind === "key")?.member;
    const field = twins.find(({ role }) => role === "field")?.member;
    const outer = setter?.member ?? keyed;
    if (!outer) return [];
    const name =
      keyed?.name ?? field?.name ?? outer.name.replace(SETTER, "").replace(/^./, (first) => first.toLowerCase());
    const hidden =
      outer.hidden ?? twins.map(({ member }) => member.hidden).find((why) => /^is (dep|hid)/.test(why ?? ""));
    return [{ ...(field ?? outer), name, kind: "key", hidden, traits: [] }];
  });
}

/** A name is public when one of its declarations is. */
function withoutOverloads(members: Member[]): Member[] {
  return [...groupBy(members, ({ name }) => name).values()].map(
    (twins) => twins.find(({ hidden }) => !hidden) ?? (twins[0] as Member),
  );
}

function kindOf(declaration: Declaration, key: string | undefined): Kind {
  const { role, prefix, parent } = declaration;
  if (role === "member") return "value";
  if (key !== undefined) return key.startsWith("--") ? "flag" : "key";
  if (role === "type") return "type";
  if (role === "function" && ACCESSOR.test(prefix)) return CARRIER.test(ownerOf(declaration)) ? "option" : "field";
  if (role === "function") return ownerOf(declaration) ? "method" : "function";
  if (role === "constant") return prefix.includes("prototype.") ? "method" : "constant";
  const isOption = role === "parameter" || parent?.role === "function" || CARRIER.test(ownerOf(declaration));
  return isOption ? "option" : "field";
}

function isConstructor({ name, role, parent, receiver }: Declaration): boolean {
  const type = receiver || (parent?.role === "type" ? parent.name : "");
  return role === "function" && (CONSTRUCTORS.has(name) || name === type);
}

function ownerOf({ receiver, parent }: Declaration): string {
  if (receiver || !parent || parent.role === "namespace") return receiver;
  // The keys of an options parameter belong to the function, and a constructor's parameters to its class.
  const isPassedOver = parent.role === "parameter" || isConstructor(parent);
  return isPassedOver ? ownerOf(parent) : parent.name === "exports" ? "" : parent.name;
}

function typesIn(head: string): string[] {
  return [...new Set(head.replace(/`[^`]*`|\/\/.*|=.*/g, "").match(/\b[A-Z]\w+/g))];
}
